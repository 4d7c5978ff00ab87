"""A SeDuMi file whose standard form is solved long before its own equations hold."""

import numpy as np
import pytest
from scipy.io import savemat

from solver_core import load, solve


@pytest.fixture
def problem(tmp_path):
    """x₁ + x₂ = 1 beside x₃ + x₄ = 10⁹, which sets the scale of the errors."""
    A = np.array([[1.0, 1, 0, 0], [0, 0, 1, 1]])
    savemat(tmp_path / "model.mat", {"A": A, "b": [1, 1e9], "c": [1, 2, 1e9, 2e9], "K": {"l": 4}})
    return load(tmp_path / "model.mat")


@pytest.mark.parametrize("method", ["adaptive", "predictor-corrector"])
def test_an_optimum_meets_the_files_own_equations(problem, method):
    result = solve(problem, method)
    assert result.status == "optimal"
    assert result.variables["x"][:2].sum() == pytest.approx(
        1, abs=100 * 1e-7 * (1 + 2)
    )  # 100ε(1 + terms)


def test_the_run_goes_on_until_it_does(problem):
    assert solve(problem).trace["worst_dimacs"][-2] <= 1e-7


def test_a_fixed_theta_keeps_to_its_rule_and_names_what_is_missed(problem):
    result = solve(problem, "centering", eps=1e-7, stop="relative")
    assert result.trace["worst_dimacs"][-1] <= 1e-7
    assert result.status == "stalled"
    assert "the returned variables miss row 1 by" in result.message
