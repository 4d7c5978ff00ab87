"""A large solution is no certificate, and a singular certificate is still one."""

import re

import numpy as np
import pytest

from solver_core import Problem, solve
from tests.checks import assert_certificate

cp = pytest.importorskip("cvxpy")
from solver_core.cvxpy import FullNT  # noqa: E402

pytestmark = pytest.mark.parametrize("method", ["adaptive", "predictor-corrector"])


def gramian(coupling, pole=0.9):
    A, X = np.array([[pole, coupling], [0, pole]]), cp.Variable((2, 2), PSD=True)
    optimum = 2 / (1 - pole**2) + coupling**2 * (1 + pole**2) / (1 - pole**2) ** 3
    return cp.Problem(cp.Minimize(cp.trace(X)), [X - A @ X @ A.T >> np.eye(2)]), optimum


@pytest.mark.parametrize("coupling", [1e3, 1e4, 1e5, 3e5])
def test_a_stable_system_has_its_gramian(coupling, method):
    problem, optimum = gramian(coupling)
    problem.solve(solver=FullNT(method))
    assert (problem.status, problem.value) == ("optimal", pytest.approx(optimum, rel=1e-6))


@pytest.mark.parametrize("coupling", [1e7, 1e9, 1e12])
def test_one_beyond_double_precision_is_not_called_infeasible(coupling, method):
    problem, optimum = gramian(coupling)
    result = solve(Problem.from_cvxpy(problem), method)
    assert not result.status.is_infeasible
    assert result.status != "optimal" or result.objective == pytest.approx(optimum, rel=1e-5)


def test_a_stalled_run_says_up_to_which_size_there_is_no_solution(method):
    """X₁₁ = 10⁻⁴⁰ and X₁₂ = 1 need X₂₂ ≥ 10⁴⁰."""
    A = [np.diag([1.0, 0]), np.eye(2)[::-1]]
    result = solve(Problem.from_arrays(np.eye(2), A, [1e-40, 2]), method)
    assert result.status == "stalled"
    size = re.search(r"\(P\) has no feasible point with Tr X below about (\S+)\.", result.message)
    assert 1e6 <= float(size[1]) <= 1e40


@pytest.mark.parametrize("seed", range(12))
def test_an_unstable_system_has_no_lyapunov_function(seed, method):
    """The certificate lives on the unstable modes alone, so it is singular in a rotated basis."""
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 7)
    A, P = rng.normal(size=(n, n)), cp.Variable((n, n), symmetric=True)
    A -= (np.linalg.eigvals(A).real.max() - 10 ** rng.uniform(-2, 0)) * np.eye(n)
    rules = [P >> np.eye(n), A.T @ P + P @ A << -np.eye(n)]
    problem = Problem.from_cvxpy(cp.Problem(cp.Minimize(seed % 2 * cp.trace(P)), rules))
    result = solve(problem, method)
    assert "has no feasible point" in result.message
    assert_certificate(problem, result)


@pytest.mark.parametrize("seed", range(6))
def test_a_model_that_is_infeasible_on_both_sides_is_infeasible(seed, method):
    rng = np.random.default_rng(seed)
    x, X = cp.Variable(2), cp.Variable((2, 2), PSD=True)
    conflicts = [[x[1] >= 1, x[1] <= 0], [X[0, 0] == -1], [cp.norm(X[0]) <= 1, X[0, 1] >= 2]]
    problem = cp.Problem(cp.Maximize(rng.uniform(1, 100) * x[0] + X[1, 1]), conflicts[seed % 3])
    problem.solve(solver=FullNT(method))
    assert problem.status == "infeasible"


def test_an_unbounded_model_is_known_to_be_feasible(method):
    x = cp.Variable(2)
    problem = cp.Problem(cp.Maximize(x[0]), [x[1] >= 1, x[1] <= 1])
    problem.solve(solver=FullNT(method))
    assert problem.status == "unbounded"
    assert "it also has a feasible point" in problem.solver_stats.extra_stats.message
