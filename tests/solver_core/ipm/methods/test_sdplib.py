"""The accuracy that the README and docs/performance.md state, on the quicker problems."""

import pytest

from solver_core import solve
from tests.checks import worst_dimacs
from tests.data import expected, shared_folder
from tests.problems import sdplib

pytestmark = pytest.mark.shared_data

WELL_POSED = ("arch0", "control2", "gpp100", "hinf4", "mcp124-1", "qap5", "theta2", "truss7")
# The most iterations of an optimal run in the table of docs/performance.md.
MOST_STEPS = {"adaptive": 28, "predictor-corrector": 26}


def csdp_result(name):
    """CSDP's objective and its worst DIMACS error."""
    (row,) = (row for row in expected(shared_folder("sdplib")) if row["name"] == name)
    return float(row["csdp_objective"]), float(row["csdp_worst_dimacs"])


def assert_solved(problem, result, method):
    assert result.status == "optimal"
    assert worst_dimacs(problem, result) <= 1e-7
    assert result.iterations <= MOST_STEPS[method]


@pytest.mark.parametrize("name", WELL_POSED)
@pytest.mark.parametrize("method", MOST_STEPS)
def test_well_posed_problems(name, method):
    result = solve(problem := sdplib(name), method)
    assert_solved(problem, result, method)
    objective, error = csdp_result(name)
    assert result.objective == pytest.approx(objective, rel=1e-7 + 10 * error)


@pytest.mark.parametrize("name", ["hinf1", "hinf9", "qap7"])
@pytest.mark.parametrize("method", MOST_STEPS)
def test_ill_posed_problems_that_csdp_leaves_unfinished(name, method):
    assert_solved(problem := sdplib(name), solve(problem, method), method)


@pytest.mark.parametrize("name", ["hinf7", "hinf13"])
@pytest.mark.parametrize("method", MOST_STEPS)
def test_the_hardest_problems_end_with_a_smaller_error_than_csdps(name, method):
    result = solve(problem := sdplib(name), method)
    _, error = csdp_result(name)
    assert result.status in ("optimal", "near_optimal")
    assert worst_dimacs(problem, result) <= min(error, 1e-4)
