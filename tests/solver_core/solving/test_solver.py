import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver_core import Problem, solve
from solver_core.ipm.methods import METHODS
from solver_core.ipm.planning import Plan, Settings, modest_zeta
from solver_core.record import Run
from solver_core.solving.restarts import MOST_RESTARTS
from tests.checks import worst_dimacs
from tests.problems import (
    advanced,
    case,
    example,
    finished,
    interior_arrays,
    interior_problem,
    sdplib,
    seeds,
)
from tests.transcription import dense

DEGENERATE = {
    "dependent": 6.25,
    "empty_constraint": 6.25,
    "no_constraints": 0,
    "scalar": 6,
    "equality_as_pair": 6.25,
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", DEGENERATE)
def test_degenerate_problems_get_an_answer(name, method):
    result = solve(case(name), method)
    assert result.status in ("optimal", "near_optimal")
    assert result.objective == pytest.approx(DEGENERATE[name], abs=1e-4)


def test_a_block_that_no_constraint_uses():
    problem = Problem.from_arrays([np.eye(2), np.eye(30)], [[np.eye(2), None]], [3])
    assert solve(problem).objective == pytest.approx(3, rel=1e-6)


@given(
    seeds,
    st.integers(-6, 6),
    st.integers(-6, 6),
    st.sampled_from(["adaptive", "predictor-corrector"]),
)
def test_badly_scaled_data(seed, cost, right_side, method):
    C, A, b = interior_arrays(seed, [4])
    rows = 10.0 ** np.random.default_rng(seed).integers(-4, 5, len(b))
    problem = Problem.from_arrays(
        C[0] * 10.0**cost, np.array(A)[:, 0] * rows[:, None, None], b * rows * 10.0**right_side
    )
    result = solve(problem, method)
    assert result.status in ("optimal", "near_optimal")
    assert worst_dimacs(problem, result) <= (1e-7 if result.status == "optimal" else 1e-4)


@pytest.mark.parametrize("method", ["certified", "adaptive", "centering"])
@pytest.mark.parametrize(
    "f", [10, 30]
)  # Lemma 4.10 breaks first, or the first step leaves the cone
def test_an_automatic_zeta_that_is_too_small_restarts_visibly(method, f):
    chain = [np.diag(np.eye(4)[i] - f * np.eye(4, k=-1)[i]) for i in range(4)]  # x = 1, f, f², f³
    result = solve(Problem.from_arrays(np.eye(4), chain, [1, 0, 0, 0]), method)
    assert (result.status, result.objective) == (
        "optimal",
        pytest.approx(1 + f + f**2 + f**3, rel=1e-6),
    )
    assert 1 <= result.restarts <= MOST_RESTARTS
    assert "restarted" in result.warnings[0]


def test_curved_steps_raise_zeta_once_without_a_diagnostic_run():
    """The least X₁₁ with X₁₂ = 1 is not attained, so X₂₂ outgrows the first ζ."""
    problem = Problem.from_arrays(np.diag([1.0, 0]), [1 - np.eye(2)], [2])
    run = Run(problem, Settings("adaptive", eps=1e-4))
    while len(run.trace.starts) < 2:
        run.advance()
        assert not run.is_looking_further
    run.finish()
    assert len(run.trace.starts) == 2
    assert run.verdict.solution.objective() == pytest.approx(0, abs=1e-3)


def test_only_curved_steps_on_a_sizeable_problem_start_from_a_generous_zeta():
    def generosity(problem, **settings):
        return Plan.of(problem, Settings(**settings)).zeta / modest_zeta(problem)

    sizeable = interior_problem(0, [30], m=5)
    max_cut = Problem.from_arrays(np.ones((30, 30)), list(map(np.diag, np.eye(30))), np.ones(30))
    assert generosity(sizeable) == pytest.approx(300)
    assert generosity(sizeable, order=1) == generosity(sizeable, method="certified") == 1
    assert generosity(max_cut) == generosity(interior_problem(0, [5])) == 1


def test_a_users_zeta_is_respected_and_a_sufficient_one_offered():
    run = finished(example(), zeta=0.05)
    assert set(run.trace.column("zeta")) == {0.05}
    assert "guarantee is void" in run.warnings[0]
    assert finished(example(), zeta=run.suggested_zeta).warnings == ()


@pytest.mark.parametrize(
    ("settings", "cause"),
    [({"zeta": 0.01}, "ζ = 0.01 is"), ({"zeta": 5, "theta": 0.7}, "θ = 0.7 is")],
)
def test_leaving_the_cone_names_the_likely_cause_and_keeps_the_history(settings, cause):
    result = solve(example(), "certified", **settings)
    assert result.status == "stalled"
    assert "left the positive semidefinite cone" in result.message
    assert cause in result.message
    assert len(result.trace["k"]) == result.iterations + 1


def test_when_accuracy_runs_out_the_best_iterate_is_returned():
    result = solve(example(), eps=1e-30)
    assert result.status == "near_optimal"
    assert "beyond double precision" in result.message
    assert max(map(abs, result.dimacs)) <= result.trace["worst_dimacs"].min() + 1e-15


def beyond_reduction(problem):
    """In another basis, and with the constraints mixed."""
    (C, A, b), rng = dense(problem), np.random.default_rng(0)
    Q, T = (np.linalg.qr(rng.standard_normal((size, size)))[0] for size in (len(C), len(b)))
    return Problem.from_arrays(Q @ C @ Q.T, list(np.tensordot(T, Q @ A @ Q.T, 1)), T @ b)


def test_a_problem_without_an_interior_is_diagnosed():
    result = solve(beyond_reduction(example("touching_discs")), "predictor-corrector", eps=1e-15)
    assert result.status == "near_optimal"
    assert "Tr X diverges" in result.message
    assert "Schur matrix" in result.message


@pytest.mark.parametrize("method", ["certified", "adaptive", "predictor-corrector"])
def test_a_weakly_infeasible_problem_is_proved_so_or_else_diagnosed(method):
    A = [np.diag([1, 0]), np.eye(2)[::-1]]  # X₁₁ = 0 and X₁₂ = 1
    problem = Problem.from_arrays(np.eye(2), A, [0, 2])
    assert solve(problem, method).status == "primal_infeasible"
    assert "diverge" in solve(beyond_reduction(problem), method).message


@pytest.mark.parametrize("method", ["adaptive", "predictor-corrector"])
def test_so_is_a_duality_gap(method):
    A = [np.diag([1, 0, 0]), np.eye(3)[::-1]]  # (P) has the optimum 1, and (D) has 0
    problem = Problem.from_arrays(np.diag([0, 1, 0]), A, [0, 1])
    assert solve(problem, method).objective == pytest.approx(1, rel=1e-6)
    assert "diverge" in solve(beyond_reduction(problem), method).message


def test_an_optimum_without_an_interior_comes_with_a_caution():
    message = solve(beyond_reduction(example("touching_discs")), "certified", zeta=5).message
    assert message.startswith("Optimal")
    assert "still differ by 0.00016" in message
    assert "less accurate" not in solve(example(), "certified", zeta=5).message


def test_the_iteration_limit():
    result = solve(case("base"), "certified", max_iter=7)
    assert (result.status, result.iterations) == ("iteration_limit", 7)


def test_the_forecast_is_called_a_bound_only_under_the_theorem():
    runs = [
        Run(example(), Settings("certified", **chosen))
        for chosen in ({"zeta": 5}, {"zeta": 5, "theta": 0.1}, {"zeta": 0.05})
    ]
    for run in runs:
        advanced(run, 20)
    bound = runs[0].forecast().last_k
    assert [run.forecast().is_bound for run in runs] == [True, False, False]
    runs[0].finish()
    assert 0.98 * bound <= runs[0].last_k <= bound


@pytest.mark.shared_data
def test_a_run_whose_steps_stay_long_is_not_restarted_near_its_end(monkeypatch):
    monkeypatch.setattr("solver_core.ipm.planning.plan.curved_zeta", lambda problem: 1.5e4)
    result = solve(sdplib("control2"))
    assert (result.status, result.restarts) == ("optimal", 0) and result.iterations <= 17
    assert any("guarantee is void" in warning for warning in result.warnings)
