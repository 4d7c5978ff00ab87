"""Sparse models stay sparse. Their structure is tested here, and their time by a benchmark."""

import numpy as np
import pytest
import scipy.sparse as sp

cp = pytest.importorskip("cvxpy")
from solver_core import InputError, Problem, load, solve  # noqa: E402
from solver_core.cvxpy import FullNT  # noqa: E402
from solver_core.formats.writers import write_problem  # noqa: E402
from solver_core.ipm.newton import Workspace  # noqa: E402
from solver_core.linalg import memory  # noqa: E402
from tests import cvxpy_growth as models  # noqa: E402
from tests.system import clarabel_or_skip  # noqa: E402


def stored_entries(problem):
    """Count the data, the map back to the user's variables, and the factor of M."""
    conversion, plan = problem.origin.conversion, Workspace(problem).sparse_schur
    maps = [conversion.v, conversion.z]
    maps += [each.chain for each in maps if each.chain]
    factor = plan.factor_entries + problem.sparsity.rank * problem.m if plan else problem.m**2 / 2
    return problem.flat_A.nnz + sum(each.weights.nnz for each in maps) + factor


@pytest.mark.parametrize("make", models.MODELS)
def test_the_entries_are_in_proportion_to_the_model(make):
    problem = Problem.from_cvxpy(make(3000))
    assert stored_entries(problem) <= 12 * problem.origin.conversion.program.G.nnz


@pytest.mark.parametrize("make", models.MODELS)
def test_the_value_is_right_and_proved(make):
    model = make(400)
    result = solve(Problem.from_cvxpy(model), "predictor-corrector")
    expected = pytest.approx(model.solve(clarabel_or_skip()), rel=1e-5, abs=1e-5)
    assert (result.status, result.objective) == ("optimal", expected)
    # The equations of a flow are dependent, but only to rounding.
    assert make is models.grid_flow or result.bounds == [expected, expected]


def test_a_long_norm_takes_few_full_steps():
    result = solve(Problem.from_cvxpy(models.long_norm(1000)))
    assert result.objective == pytest.approx(3.4880576, rel=1e-6)
    assert result.iterations <= 20


def test_the_side_with_the_larger_m_is_chosen_for_its_sparse_factor(monkeypatch):
    """The t of the cone is one dense row in (P), but would fill all of M in (D)."""
    x = cp.Variable(1500)
    rules = [cp.SOC(1 - cp.sum(x) / 100, x), x >= -1]
    model = cp.Problem(cp.Maximize(x[0]), rules)
    chosen = Problem.from_cvxpy(model)
    monkeypatch.setattr(
        "solver_core.problem.conic.primal_or_dual._guesses", lambda _: {"dual": (0, 0)}
    )
    other = Problem.from_cvxpy(model)
    assert chosen.m > other.m
    assert (chosen.sparsity.rank, other.sparsity) == (1, None)


@pytest.mark.parametrize("side", ["primal", "dual"])
def test_a_chain_of_variables_is_solved_for_and_saved(side, monkeypatch, tmp_path):
    """Written out, the states of (P) or the multipliers of (D) would be a dense triangle."""
    monkeypatch.setattr(
        "solver_core.problem.conic.primal_or_dual._guesses", lambda _: {side: (0, 0)}
    )
    n = 1000
    x, u, target = cp.Variable(n, name="x"), cp.Variable(n - 1, name="u"), np.cos(np.arange(n))
    rules = [cp.diff(x) == u, x[0] == 0, x[-1] == 5] if side == "primal" else [cp.diff(x) == 1]
    cost = cp.sum_squares(u) if side == "primal" else cp.sum_squares((x - target) / n)
    model = cp.Problem(cp.Minimize(cost), rules)
    write_problem(tmp_path / "chain.npz", Problem.from_cvxpy(model))
    problem = load(tmp_path / "chain.npz")
    conversion = problem.origin.conversion
    assert (conversion.v if side == "primal" else conversion.z).chain is not None

    model.solve(clarabel_or_skip())
    expected = x.value, rules[0].dual_value
    assert solve(problem).variables["x"] == pytest.approx(expected[0], abs=1e-2)
    model.solve(FullNT())
    assert rules[0].dual_value == pytest.approx(expected[1], abs=1e-4)


def test_an_elimination_that_would_not_fit_is_refused(monkeypatch):
    rng, x = np.random.default_rng(0), cp.Variable(1500)
    A, B = (sp.random_array((750, 1500), density=0.005, rng=rng) for _ in "AB")
    model = cp.Problem(cp.Minimize(cp.norm1(B @ x) + cp.norm1(B[:, ::-1] @ x)), [A @ x == 1])
    monkeypatch.setattr(memory, "container_limit", lambda: 10**7)
    with pytest.raises(InputError, match="eliminating the free variables would need about"):
        Problem.from_cvxpy(model)
