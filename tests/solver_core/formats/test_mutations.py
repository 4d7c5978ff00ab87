"""Damaged input gives a problem or an error that says where, and never another exception."""

import random
import re

import pytest

from solver_core import InputError
from solver_core.formats import TypingError, parse_problem
from solver_core.record.run_file import load_run
from tests.data import CASES, FAULTS, ROOT
from tests.solver_core.formats.samples import CBF, PENTAGON, SDPA, SDPA_DENSE, TYPED, read

WORDS = (
    "",
    "0",
    "-1",
    "1",
    "3",
    "1.5",
    "1e999",
    "nan",
    "99999999999999999999",
    "x",
    "\n",
    "*",
    "{",
    "]",
    ",",
    "²",
    "\0",
    "-0",
)
ROUNDS = 500


def mutated_text(text, rng):
    parts = re.split(r"(\s+)" if rng.random() < 0.7 else r"(?<=\n)", text)
    for _ in range(rng.randint(1, 3)):
        place = rng.randrange(len(parts))
        parts[place] = rng.choice([rng.choice(WORDS), rng.choice(parts), parts[place] * 2])
    return "".join(parts)[: rng.choice([None] * 9 + [rng.randrange(len(text))])]


def mutated_bytes(data, rng):
    damaged = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        damaged[rng.randrange(len(data))] = rng.choice([0, 1, 255, rng.randrange(256)])
    return bytes(damaged[: rng.choice([None] * 9 + [rng.randrange(len(data))])])


def errors_of(parse, mutate, original, rounds=ROUNDS):
    rng, errors = random.Random(0), []
    for _ in range(rounds):
        try:
            parse(mutate(original, rng))
        except InputError as error:
            errors.append(error)
    assert 0 < len(errors) < rounds
    return errors


@pytest.mark.parametrize(
    ("text", "graph"),
    [(SDPA, None), (SDPA_DENSE, None), (CBF, None), (PENTAGON, "maxcut")],
    ids=["sparse", "dense", "cbf", "graph"],
)
def test_text_files(text, graph):
    messages = {
        str(error) for error in errors_of(lambda data: read(data, graph), mutated_text, text)
    }
    of_the_whole_file = "is empty|binary file|is not a graph|this is a graph"
    assert [
        message
        for message in messages
        if not re.search(rf"^lines? \d|{of_the_whole_file}", message)
    ] == []


@pytest.mark.parametrize(
    "text", [TYPED, "B = eye(2)\nmax x + 2y\ns.t. [1 x; x 1-y] >= -B\ncap: 0 <= [x y] <= 2, x == z"]
)
def test_typed_text(text):
    assert all(
        isinstance(error, TypingError) for error in errors_of(parse_problem, mutated_text, text)
    )


@pytest.mark.parametrize(
    "path",
    [CASES / f"{name}.mat" for name in ("free_variable", "hermitian", "rotated_cone")]
    + [FAULTS / f"{name}.mat" for name in ("sdpt3", "version4", "inside_struct")],
    ids=lambda path: path.name,
)
def test_mat_files(path):
    assert all(map(str, errors_of(read, mutated_bytes, path.read_bytes())))


def test_saved_runs(tmp_path):
    def parse(data):
        (tmp_path / "run.fullnt").write_bytes(data)
        load_run(tmp_path / "run.fullnt")

    errors = errors_of(
        parse, mutated_bytes, (ROOT / "tests/saved/version1.fullnt").read_bytes(), 200
    )
    assert all(str(error).startswith("run.fullnt: ") for error in errors)
