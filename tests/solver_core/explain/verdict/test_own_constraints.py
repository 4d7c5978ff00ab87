"""Problems whose DIMACS errors are small long before each of their rows holds."""

import numpy as np
import pytest

from solver_core import Problem, load, solve

METHODS = ["adaptive", "predictor-corrector"]


@pytest.fixture
def problem():
    """x₁ + x₂ = 1 beside x₃ + x₄ = 10⁹, which sets the scale of the errors."""
    A = np.array([[1.0, 1, 0, 0], [0, 0, 1, 1]])
    return Problem.from_arrays(np.array([1, 2, 1e9, 2e9]), list(A), [1, 1e9])


@pytest.mark.parametrize("method", METHODS)
def test_an_optimum_meets_each_equation(problem, method):
    result = solve(problem, method)
    assert result.status == "optimal"
    assert result.X[0][:2].sum() == pytest.approx(1, abs=100 * 1e-7 * (2 + 1))  # 100ε(terms + 1)


@pytest.mark.parametrize("method", METHODS)
def test_an_optimum_meets_a_tiny_inequality_of_an_sdpa_file(tmp_path, method):
    """min x with 10⁻¹²x ≥ 5·10⁻¹² and x ≥ 0."""
    (tmp_path / "a.dat-s").write_text(
        "1\n1\n-2\n1\n0 1 1 1 5e-12\n1 1 1 1 1e-12\n1 1 2 2 1\n", encoding="utf-8"
    )
    result = solve(load(tmp_path / "a.dat-s"), method)
    assert (result.status, result.objective) == ("optimal", pytest.approx(5, rel=1e-5))


def test_the_run_goes_on_until_it_does(problem):
    assert solve(problem).trace["worst_dimacs"][-2] <= 1e-7


def test_a_fixed_theta_keeps_to_its_rule_and_names_what_is_missed(problem):
    result = solve(problem, "centering", eps=1e-7, stop="relative")
    assert result.trace["worst_dimacs"][-1] <= 1e-7
    assert result.status == "stalled"
    assert "the returned variables violate A1 by" in result.message
