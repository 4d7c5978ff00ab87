"""Files of format version 4, with each thing that it adds."""

import json
from fractions import Fraction

import pytest

from solver_core import load, solve
from solver_core.api import result_of
from solver_core.record import load_run, load_runs
from solver_core.solving import Source
from tests.checks import assert_sample_is_replayed, described
from tests.data import ROOT

SAVED = ROOT / "tests" / "saved" / "version4"
EXPECTED = json.loads((SAVED / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_the_verdicts_and_their_bounds_are_the_stored_ones(name):
    assert list(map(described, load_runs(SAVED / f"{name}.fullnt"))) == EXPECTED[name]


@pytest.mark.parametrize("name", EXPECTED)
def test_the_iterates_are_replayed(name):
    assert_sample_is_replayed(SAVED, name, 1e-3 if name == "digits" else 1e-6)


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("problem.npz", Fraction(2, 7)),
        ("fractions.fullnt", Fraction(2, 7)),
        ("long_decimal.fullnt", Fraction(1, 2**30)),
    ],
)
def test_the_exact_numbers_are_kept(name, optimum):
    problem = load(SAVED / name) if name.endswith(".npz") else load_run(SAVED / name).problem
    assert abs(Fraction(solve(problem, digits=30).objective_digits) - optimum) < optimum / 10**29


def test_bounds_keep_all_their_digits():
    lower, upper = load_run(SAVED / "digits.fullnt").verdict.bounds
    assert lower < Fraction(1, 9) < upper < lower + Fraction(1, 10**30)


def test_an_answer_about_a_new_origin_keeps_its_variables():
    run = load_run(SAVED / "moved_origin.fullnt")
    result = result_of(run, 0)
    assert run.verdict.source is Source.MOVED_ORIGIN
    assert result.objective == pytest.approx(2, rel=1e-6)
    assert result.variables["x"] - 1e12 == pytest.approx([1, 1], abs=1e-3)
