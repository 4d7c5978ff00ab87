import numpy as np
import pytest

from solver_core import Problem, load, solve
from solver_core.formats.writers import write_problem
from tests.data import FAULTS

COST, SUM, TILT = np.diag([1.0, 9]), np.eye(2), np.diag([6.0, -2])


def test_an_equation_that_is_only_rounding_is_dropped_but_keeps_its_place():
    problem = Problem.from_arrays(COST, [1e-17 * TILT, SUM], [0, 1])
    result = solve(problem)
    assert result.objective == pytest.approx(1, abs=1e-6) and problem.m == len(result.y) == 2
    assert problem.origin.negligible == ("A1",) and "A1" in problem.warnings[0]


@pytest.mark.parametrize(
    "A, b",
    [
        ([1e-9 * TILT, SUM], [0, 1]),
        ([1e-17 * TILT, 1e-17 * SUM], [0, 1e-17]),
        ([1e-17 * (TILT + SUM), SUM], [1e-17, 1]),
        ([TILT, 1e17 * SUM], [0, 1e17]),
    ],
    ids=["small", "all tiny", "a right side", "beside a huge one"],
)
def test_one_that_is_meant_stays(A, b):
    problem = Problem.from_arrays(COST, A, b)
    assert problem.warnings == () and problem.flat_A[[0]].nnz == 2


def test_so_does_one_on_a_variable_that_is_tiny_everywhere():
    A = [np.array([0, 1e-15, -1e-15]), np.array([1, 1e-15, 1e-15])]
    assert Problem.from_arrays(np.ones(3), A, [0, 1]).warnings == ()


def test_in_an_sdpa_file_it_is_a_variable(tmp_path):
    write_problem(tmp_path / "a.dat-s", Problem.from_arrays(COST, [1e-9 * TILT, SUM], [0, 1]))
    (tmp_path / "b.dat-s").write_text(
        (tmp_path / "a.dat-s").read_text("utf-8").replace("e-09", "e-17"), "utf-8"
    )
    problem = load(tmp_path / "b.dat-s")
    assert problem.origin.negligible == ("x1",)
    assert solve(problem).objective == pytest.approx(-1, abs=1e-6)


def test_or_a_pair_of_opposite_rows(tmp_path):
    rows = "1 1 1 1 1\n2 1 2 2 1\n0 1 3 3 1\n1 1 3 3 1\n2 1 3 3 1\n"
    pair = "1 1 4 4 6e-17\n2 1 4 4 -2e-17\n1 1 5 5 -6e-17\n2 1 5 5 2e-17\n"
    (tmp_path / "a.dat-s").write_text(f"2\n1\n-5\n1 9\n{rows}{pair}", "utf-8")
    problem = load(tmp_path / "a.dat-s")
    assert problem.origin.negligible == ("block 1, row 4", "block 1, row 5")
    assert solve(problem).objective == pytest.approx(1, abs=1e-6)


def test_what_was_dropped_is_stored_and_nothing_is_dropped_on_opening(tmp_path):
    write_problem(tmp_path / "a.npz", load(FAULTS / "rounding_row.cbf"))
    assert load(tmp_path / "a.npz").origin.negligible == ("row 1",)
    kept = Problem.from_arrays(COST, [TILT, SUM], [0, 1])
    entries = kept.entries()
    entries.values[entries.matrices == 1] *= 1e-17
    write_problem(tmp_path / "b.npz", Problem([2], entries, kept.b))
    assert load(tmp_path / "b.npz").flat_A[[0]].nnz == 2
