"""Objectives with terms w·log det and w·log."""

import math
from fractions import Fraction

import cvxpy as cp
import flint
import numpy as np
import pytest

from solver_core import InputError, Problem, iterate, load, solve
from solver_core.cvxpy import FullNT
from solver_core.explain.theory import LEMMA_4_10, THEOREM_4_11, ProofCheck, State
from solver_core.formats import TypingError, parse_problem
from solver_core.formats.writers import typed_text, write_problem
from solver_core.linalg import least_log_det
from solver_core.record import load_run, save_run
from tests import cvxpy_exact

QUICK = ("adaptive", "predictor-corrector")
needs_clarabel = pytest.mark.skipif(
    cp.CLARABEL not in cp.installed_solvers(), reason="Clarabel is not installed"
)
x, y = cp.Variable(name="x"), cp.Variable(name="y")
X = cp.Variable((3, 3), symmetric=True, name="X")


def assert_is_proved(result, optimum):
    lower, upper = result.bounds
    assert result.status == "optimal"
    assert lower <= optimum <= upper <= lower + 1e-5 * (1 + abs(optimum))
    assert result.objective == pytest.approx(optimum, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("method", [*QUICK, "centering"])
@pytest.mark.parametrize("make", cvxpy_exact.LOG_DET)
def test_both_bounds_are_proved(make, method):
    model, optimum = make()
    result = solve(Problem.from_cvxpy(model), method)
    assert_is_proved(result, optimum)
    assert not result.warnings and not result.findings


@pytest.mark.parametrize(
    "settings",
    [
        {"method": "certified"},
        {"method": "certified", "kernel": "log", "proximity": "1 - v^2", "theta": "1/(8*n)"},
        {"order": 1},
    ],
)
@pytest.mark.parametrize("make", [cvxpy_exact.likelihood, cvxpy_exact.fair_shares])
def test_full_steps_stay_near_the_weighted_path(make, settings):
    model, optimum = make()
    result = solve(Problem.from_cvxpy(model), **settings)
    assert_is_proved(result, optimum)
    assert result._run.trace.column("proximity").max() <= 0.2


def test_the_reference_values_of_certified():
    Z = cp.Variable((2, 2), symmetric=True)
    model = cp.Problem(cp.Minimize(Z[0, 1] - cp.log_det(Z)), [cp.diag(Z) == 1])
    program = Problem.from_cvxpy(model).origin.conversion.program
    problem = Problem.of_cvxpy_program(program._replace(side="primal"))
    steps = list(iterate(problem, "certified", zeta=10, eps=1e-6))
    assert steps[-1].k == 486
    assert (steps[1].delta, steps[1].gap) == pytest.approx((0.0234018124, 190.589215), rel=1e-7)
    assert (steps[100].delta, steps[100].gap) == pytest.approx((0.0433987735, 4.16208917), rel=1e-7)
    assert steps[-1].primal_objective == pytest.approx(-0.225987156, abs=1e-5)


def mixture(seed):
    rng = np.random.default_rng(seed)
    n, k = rng.integers(2, 6, 2).tolist()
    M, v = cp.Variable((n, n), symmetric=True), cp.Variable(k)
    weights = 10 ** rng.uniform(-3, 1.7, k + 1)
    cost = cp.trace(rng.standard_normal((n, n)) @ M) + rng.standard_normal(k) @ v
    cost -= weights[0] * cp.log_det(M) + weights[1:] @ cp.log(v + 1)
    rules = [cp.trace(M) + cp.sum(v) <= n, cp.norm(v - 0.1) <= 2 + M[0, 1], M << 3 * np.eye(n)]
    if seed % 2:
        rules = [*rules[:2], cp.upper_tri(M) == 0.01]
    return cp.Problem(cp.Minimize(cost) if seed % 3 else cp.Maximize(-cost), rules)


@needs_clarabel
@pytest.mark.parametrize("seed", range(8))
def test_mixtures_have_the_values_and_the_duals_of_clarabel(seed):
    model = mixture(seed)
    expected = model.solve(solver=cp.CLARABEL)
    duals = [np.copy(each.dual_value) for each in model.constraints]
    for method in QUICK:
        assert model.solve(solver=FullNT(method)) == pytest.approx(expected, rel=1e-6, abs=1e-6)
        assert model.solution.opt_val == pytest.approx(model.value, rel=1e-6, abs=1e-6)
        assert None not in model.solver_stats.extra_stats.bounds
        for constraint, dual in zip(model.constraints, duals, strict=True):
            assert constraint.dual_value == pytest.approx(dual, rel=3e-3, abs=3e-3)


@pytest.mark.parametrize("side", ["primal", "dual"])
@pytest.mark.parametrize("weight, size", [(1, 1e12), (1e-7, 1e-9), (1e8, 3), (1e9, 1e7)])
def test_other_units_keep_the_weights_and_the_constants(weight, size, side):
    model = cp.Problem(cp.Maximize(weight * (cp.log_det(X) + 1)), [cp.trace(X) <= 3 * size])
    program = Problem.from_cvxpy(model).origin.conversion.program
    result = solve(Problem.of_cvxpy_program(program._replace(side=side)))
    optimum = weight * (3 * math.log(size) + 1)
    assert_is_proved(result, optimum)
    assert result.objective == pytest.approx(optimum, rel=1e-5)


def test_a_parameter_may_be_a_weight():
    weight = cp.Parameter(nonneg=True)
    model = cp.Problem(cp.Maximize(weight * cp.log(x) - x))
    for weight.value in (2.0, 5.0):
        model.solve(solver=FullNT())
        assert x.value == pytest.approx(weight.value, rel=1e-4)


def test_a_hermitian_matrix_and_a_concave_argument():
    H = cp.Variable((2, 2), hermitian=True)
    rules = [cp.real(cp.trace(H)) <= 4, H[0, 1] == 1j]
    model = cp.Problem(cp.Maximize(cp.log_det(H) + cp.log(cp.minimum(x, 4 - x))), rules)
    assert_is_proved(solve(Problem.from_cvxpy(model)), math.log(6))


@pytest.mark.parametrize("method", QUICK)
@pytest.mark.parametrize(
    "objective, rules, status, finding",
    [
        (cp.log(x), [], cp.UNBOUNDED, "without bound along x"),
        (1e-6 * cp.log(x) + y, [y <= 1, x >= y], cp.UNBOUNDED, "without bound along x"),
        (cp.log(x) + y, [x <= 1], cp.UNBOUNDED, "without bound along y"),
        (cp.log_det(X) - X[2, 2] - cp.sum(X[:2, :2]), [], cp.UNBOUNDED, "without bound along X"),
        (cp.log(x), [x <= 0], cp.INFEASIBLE, "constraints[0] leaves a logarithm without"),
        (cp.log(x) + y, [x <= 0], cp.INFEASIBLE, "constraints[0] leaves a logarithm without"),
        (cp.log_det(X), [X[2, 2] <= 1, X[:2, :2] == 1], cp.INFEASIBLE, "constraints[1] leaves"),
        (cp.log(x) + cp.log(y), [x <= 5, x + y <= -1], cp.INFEASIBLE, "constraints[1] cannot hold"),
    ],
)
def test_a_model_without_an_optimum_says_why(objective, rules, status, finding, method):
    model = cp.Problem(cp.Maximize(objective), rules)
    model.solve(solver=FullNT(method))
    assert model.status == status
    assert finding in model.solver_stats.extra_stats.findings[0].message


def test_a_logarithm_that_a_tiny_cost_bounds_is_not_called_unbounded():
    result = solve(Problem.from_cvxpy(cp.Problem(cp.Maximize(cp.log(x) - 1e-14 * x))))
    assert_is_proved(result, 14 * math.log(10) - 1)


@pytest.mark.parametrize(
    "objective, rules",
    [
        (cp.log(x), [cp.log(x) >= 0, x <= 3]),
        (cp.minimum(cp.log(x), y), [x <= 3]),
        (cp.log(cp.log(x)), [x <= 3]),
        (cp.log(x) - cp.perspective(-cp.log(y), cp.Variable(nonneg=True)), [x + y <= 3]),
    ],
)
def test_any_other_use_of_a_logarithm_is_refused(objective, rules):
    with pytest.raises(cp.SolverError, match="log needs an exponential cone"):
        cp.Problem(cp.Maximize(objective), rules).solve(solver=FullNT())


@pytest.mark.parametrize("seed", range(5))
def test_the_enclosure_of_a_log_det_is_below_the_exact_one_and_close_to_it(seed):
    rng = np.random.default_rng(seed)
    F = rng.standard_normal((6, 6)) * 10.0 ** rng.integers(-8, 8, (6, 1))
    M = F @ F.T
    entries = [flint.fmpq(*Fraction(entry).as_integer_ratio()) for entry in M.ravel()]
    exact = float(flint.arb(flint.fmpq_mat(6, 6, entries).det()).log())
    assert exact - 1e-7 < least_log_det(M[None], None, 0.0).sum() < exact
    assert least_log_det(M[None], np.abs(M[None]), 0.0) is None


@pytest.mark.parametrize(
    "text, optimum",
    [
        ("minimize x - log(x)", 1),
        ("maximize log(x)/3 + 2*(log(y) - 1)\nx + y <= 7", 2 * math.log(6) - 2),
        ("min -logdet([2 x; x 2]) - log(x)", -math.log(8 / 3 * math.sqrt(4 / 3))),
    ],
)
def test_typed_logarithms(text, optimum):
    assert_is_proved(solve(parse_problem(text)), optimum)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("minimize log(x)\nx >= 1", "convex only if"),
        ("maximize x\nlog(x) <= 1", "only be a term of the objective"),
        ("maximize y*log(x)\nx <= 1", "not linear"),
        ("maximize log([x 0; 0 x])\nx <= 1", "write logdet"),
        ("maximize logdet([x y])\nx <= 1", "square matrix"),
        ("maximize logdet([x y; 0 x])\nx <= 1", "symmetric"),
        ("maximize x + log(2)\nx <= 1", "needs a variable"),
    ],
)
def test_typed_logarithms_that_are_refused(text, cause):
    with pytest.raises(TypingError, match=cause):
        parse_problem(text)


def test_what_cannot_hold_the_terms_refuses_them(tmp_path):
    problem = Problem.from_cvxpy(cvxpy_exact.fair_shares()[0])
    for name in ("problem.dat-s", "problem.mat"):
        with pytest.raises(InputError, match="cannot hold the logarithms"):
            write_problem(tmp_path / name, problem)
    with pytest.raises(InputError, match="digits cannot be used"):
        solve(problem, digits=30)
    assert typed_text(problem) is None and not list(tmp_path.iterdir())


def test_the_weights_are_saved(tmp_path):
    model, optimum = cvxpy_exact.ellipsoid_in_a_box()
    result = solve(problem := Problem.from_cvxpy(model))
    write_problem(tmp_path / "problem.npz", problem)
    assert_is_proved(solve(load(tmp_path / "problem.npz")), optimum)
    save_run(tmp_path / "run.fullnt", result._run)
    run = load_run(tmp_path / "run.fullnt")
    assert run.iterate_at(3).delta == pytest.approx(run.trace.row(3).delta, abs=1e-6)
    assert run.plan.has_logarithms and run.problem.has_data_of(problem)


def test_the_papers_theorem_is_not_claimed():
    cone = cp.Problem(cp.Minimize(cp.norm(cp.hstack([x - 1, y, 2]))))
    for model in (cone, cvxpy_exact.likelihood()[0]):
        run = solve(Problem.from_cvxpy(model), "certified", zeta=0.5, max_iter=100)._run
        states = ProofCheck(run.trace, run.plan, run.problem.n).findings()
        assert states[THEOREM_4_11].state is State.NOT_APPLICABLE
        assert (states[LEMMA_4_10].state is State.NOT_APPLICABLE) == (model is not cone)
        assert not any("Lemma" in text for text in (*run.warnings, run.verdict.message))
