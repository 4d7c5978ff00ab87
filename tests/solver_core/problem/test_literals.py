"""The model's exact numbers, from CVXPY, in derived problems and in an archive."""

import io
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest

from solver_core import InputError, Problem, load
from solver_core.formats import problem_to_arrays
from solver_core.problem.conic import has_root_two
from solver_core.problem.model import Model
from tests.data import ROOT
from tests.solver_core.formats.exact import exact_numbers, listed
from tests.solver_core.formats.samples import CBF, mat, read

P, Q, R, T = (f"{digit}.00000000000000000001" for digit in "1234")
LMI = f"2\n2\n-1 2\n1 {P}\n0 1 1 1 {Q}\n1 1 1 1 1\n0 2 2 2 -{R}\n2 2 1 2 {T}\n"
LONG_CBF = (
    CBF.replace("OBJBCOORD\n2", f"OBJBCOORD\n{P}")
    .replace("1\n0 -1", f"1\n0 -{Q}")
    .replace("0 4\n1 -1", f"0 {T}\n1 -{R}")
)
PATH = f"3 2\n1 2 {P}\n2 3 0.2\n"
p, q, r, t = map(Fraction, (P, Q, R, T))


def literals(problem):
    return listed(problem.origin.map.literals)


def archive(arrays):
    np.savez(stream := io.BytesIO(), **arrays)
    return stream.getvalue()


@pytest.mark.parametrize("corner", [0.7, 0.7 + 0.3j])
def test_cvxpy_lists_each_entry_that_gets_a_root(corner):
    x = cp.Variable()
    B = np.array([[1, corner, 0], [np.conj(corner), 1, 0], [0, 0, 1]])
    model = cp.Problem(cp.Minimize(x), [x * B + 0.11 * np.ones((3, 3)) >> 0, x <= 9])
    problem = Problem.from_cvxpy(model)
    program = problem.origin.conversion.program
    table = np.column_stack([program.G.toarray(), program.h])
    scaled = table * has_root_two(program.row_cones)[:, None]
    found = literals(problem)
    assert sorted(found) == list(zip(*scaled.nonzero(), strict=True))
    assert all(float(number) * np.sqrt(2) == table[place] for place, number in found.items())
    expected = {"0.7", "0.11", "0.3"} if corner.imag else {"0.7", "0.11"}
    assert set(map(abs, found.values())) == set(map(Fraction, expected))
    assert not problem.origin.is_exact


def test_an_imaginary_constant_that_is_only_rounding_stays_in_the_model():
    z = cp.Variable(complex=True)
    problem = Problem.from_cvxpy(cp.Problem(cp.Minimize(0), [cp.real(z) == 2 + 1e-17j]))
    assert [abs(number) for number in literals(problem).values()] == [Fraction("1e-17")]


def test_a_dropped_equation_stays_in_the_model_and_its_cells_are_stored():
    tiny = np.zeros((40, 40))
    tiny[0, 39] = tiny[39, 0] = 1e-17
    problem = Problem.from_arrays(np.eye(40), [tiny, np.eye(40)], [0, 1])
    assert problem.origin.negligible == ("A1",) and not problem.flat_A[[0]].nnz
    assert literals(problem) == {(1, 0, 39): Fraction("1e-17")}
    assert problem.layout.is_stored(np.array([0]), np.array([39])).all()


def test_so_does_a_dropped_pair_of_rows():
    rows = f"1 1 1 1 1\n1 1 2 2 {P}e-17\n1 1 3 3 -1e-17\n"
    problem = read(f"1\n1\n-3\n1\n{rows}")
    assert len(problem.origin.negligible) == 2
    assert exact_numbers(problem) == {
        (1, -1, -1): 1,
        (1, 0, 0): 1,
        (1, 1, 1): p / 10**17,
        (1, 2, 2): Fraction("-1e-17"),
    }


def test_so_does_a_dropped_row_of_a_program_but_without_its_root():
    At = np.array([[1, 0], [0, 3e-17 * np.sqrt(2)], [1, 0]])
    cells = {"blk": [["s", 2.0]], "At": [[At]], "C": [[np.eye(2)]]}
    for name, content in cells.items():
        cells[name] = np.empty((1, len(content[0])), object)
        for column, item in enumerate(content[0]):
            cells[name][0, column] = item
    problem = read(mat(**cells, b=np.array([1.0, 0])))
    assert literals(problem) == {(1, 1): Fraction("3e-17")}


def test_a_variable_in_tiny_units_is_not_dropped():
    problem = load(ROOT / "tests" / "exact" / "tiny_matrix.dat-s")
    assert problem.origin.negligible == () and problem.flat_A[[1]].nnz == 2


def test_the_blocks_that_are_kept_keep_their_literals():
    model = Model(read(LMI))
    entries = {(0, 1, 1): r, (2, 0, 1): t}
    assert literals(model.keeping(np.array([1]))) == entries | {(2, -1, -1): p}
    assert literals(model.keeping(np.array([1]), with_objective=False)) == entries
    assert literals(model.keeping(np.zeros(2, bool))) == {(2, -1, -1): p}


def test_so_do_the_equations():
    A = [np.diag([1.0, 2]), 1e-17 * np.diag([1.0, -1]), np.eye(2)]
    model = Model(Problem.from_arrays(np.eye(2), A, [1, 0, 1]))
    assert sorted(literals(model.keeping(np.array([1, 2])))) == [(1, 0, 0), (1, 1, 1)]
    without_costs = model.keeping(np.array([1, 2]), with_objective=False)
    assert sorted(literals(without_costs)) == [(1, 0, 0), (1, 1, 1)]
    cut = Model(read(PATH, "maxcut"))
    assert literals(cut.keeping(np.array([2]))) == literals(cut.problem)
    assert literals(cut.keeping(np.array([2]), with_objective=False)) == {}


def test_so_do_the_rows_of_a_program():
    model = Model(read(LONG_CBF))
    kept = {(0, 5): -r, (0, 3): 1, (2, 5): 3, (4, 5): p}
    assert literals(model.keeping(np.array([1, 2]))) == kept | {(4, 0): q}
    assert literals(model.keeping(np.array([1, 2]), with_objective=False)) == kept


def test_a_loosened_program_loses_only_the_literals_that_change():
    model = Model(read(LONG_CBF))
    same = {(1, 3): 1, (5, 3): 1}
    assert literals(model.loosened(1, 0.5)) == same | {(0, 5): t, (3, 5): 3, (6, 0): q, (6, 5): p}
    assert literals(model.loosened(1)) == same | {(0, 6): t, (3, 6): 3, (1, 6): -r, (5, 6): -r}


def test_so_does_a_loosened_standard_form():
    model = Model(read(LMI))
    same = {(0, 0, 0): -q, (2, 1, 2): t}
    assert literals(model.loosened(1, 0.5)) == same | {(2, -1, -1): p}
    assert literals(model.loosened(1)) == same | {(0, 2, 2): r}
    cut = Model(read(PATH, "maxcut"))
    assert literals(cut.loosened(0, 0.5)) == literals(cut.problem)
    assert literals(cut.loosened(0)) == {}


def test_a_model_by_entries_has_the_same_literals():
    X = cp.Variable((2, 2), symmetric=True)
    model = Model(Problem.from_cvxpy(cp.Problem(cp.Minimize(0), [X >> 0.3, cp.diag(X) == 1])))
    assert literals(model.by_entries()[0].problem) == literals(model.problem) != {}


@pytest.mark.parametrize(("text", "graph"), [(LMI, None), (LONG_CBF, None), (PATH, "maxcut")])
def test_an_archive_keeps_the_literals(text, graph):
    problem = read(text, graph)
    opened = read(archive(problem_to_arrays(problem)))
    assert literals(opened) == literals(problem) != {}
    assert opened.origin.is_exact and opened.has_data_of(problem)


def test_problems_that_differ_only_beyond_their_doubles_have_other_data():
    assert not read(LMI).has_data_of(read(LMI.replace(P, "1")))
    assert read(LMI).has_data_of(read(LMI.replace(P, P + "0")))


@pytest.mark.parametrize("text", [LMI, LONG_CBF], ids=["standard form", "converted"])
@pytest.mark.parametrize(
    ("part", "damage"),
    [
        (0, lambda places: places + 9),
        (0, lambda places: places - 9),
        (0, lambda places: places[:, :1]),
        (0, lambda places: places[[0] * len(places)]),
        (1, lambda values: values + 1),
        (1, lambda values: values[1:]),
        *(
            (2, lambda texts, text=text: np.full(len(texts), text))
            for text in (b"1/0", b"1e-999999999", b"nan", b"\xff", b"1" * 5000, "1")
        ),
    ],
)
def test_damaged_literals_are_refused(text, part, damage):
    problem = read(text)
    arrays = problem_to_arrays(problem)
    (key,) = (key for key, array in arrays.items() if array is problem.origin.map.literals[part])
    with pytest.raises(InputError, match="exact numbers do not fit"):
        read(archive(arrays | {key: damage(arrays[key])}))
