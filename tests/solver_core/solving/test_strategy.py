import numpy as np
import pytest

from solver_core import Problem, load, solve
from solver_core.ipm.newton import numerics
from solver_core.ipm.planning import Settings
from solver_core.record import Run, load_run, save_run
from solver_core.solving import Source
from tests.checks import whole, worst_dimacs
from tests.data import FAULTS
from tests.ill_posed import KINDS, ill_posed, is_right
from tests.problems import example, finished, interior_arrays, interior_problem
from tests.transcription import dense

METHODS = ["adaptive", "predictor-corrector"]


def fault(name):
    return load(FAULTS / name)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(16))
def test_a_hidden_face_never_gives_a_wrong_answer(seed, kind):
    problem, planted, side = ill_posed(seed, kind, deepest=4, spread=2)
    result = solve(problem, METHODS[seed % 4 > 0])
    assert result.status.is_conclusive
    assert is_right(result, planted, side)


@pytest.mark.parametrize(("seed", "kind"), [(219, "gap"), (327, "weak"), (1275, "weak")])
def test_an_interior_that_the_iterates_only_feign_hides_no_face(seed, kind):
    problem, planted, side = ill_posed(seed, kind, deepest=4, spread=3)
    assert is_right(solve(problem), planted, side)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
def test_a_rotated_one_is_right_or_said_to_be_unverified(seed, kind):
    problem, planted, side = ill_posed(seed, kind, rotates=True)
    result = solve(problem, "predictor-corrector")
    is_unverified = None in result.bounds and "unverified" in result.message
    assert is_right(result, planted, side) or is_unverified


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(8))
def test_a_healthy_problem_is_not_searched_for_faces(seed, method, monkeypatch):
    monkeypatch.setattr("solver_core.solving.reduction.facial_reduction.CellTable", None)
    result = solve(interior_problem(seed, [4, -3, 2]), method)
    assert (result.status, result.reduced) == ("optimal", False)
    assert "interior" not in result.message


@pytest.mark.parametrize("name", ["moments_5_mixed.dat-s", "gap.dat-s"])
def test_a_reduced_answer_has_the_shapes_and_meets_the_equations_as_given(name):
    result = solve(problem := fault(name), "predictor-corrector")
    C, A, b = dense(problem)
    assert result.reduced
    assert "reduced problem" in result.message
    assert [len(block) for block in result.X] == [abs(size) for size in problem.block_sizes]
    assert np.tensordot(A, whole(result.X)) == pytest.approx(b, abs=1e-6)
    assert C - np.tensordot(result.y, A, 1) == pytest.approx(whole(result.S), abs=1e-6)
    assert b @ result.variables["x"] == pytest.approx(result.objective, abs=1e-12)
    assert max(map(abs, result.dimacs)) <= 1e-7
    is_outside = np.linalg.eigvalsh(whole(result.S))[0] < -1e-6
    assert is_outside == ("not to be attained" in result.message)


def test_variables_are_brought_back_into_the_cone_where_they_can_be(monkeypatch):
    """min x₁ with [x₁ + 1, 1; 1, x₂] ⪰ 0 and x₁ ≥ 0: the reduced problem says nothing of x₂."""
    monkeypatch.setattr(
        "solver_core.solving.inquiry.Answer.rank",
        property(lambda answer: answer.attempt.source is not Source.REDUCED),
    )
    C = [np.array([[1.0, 1], [1, 0]]), np.zeros(1)]
    problem = Problem.from_arrays(
        C, [[np.diag([1.0, 0]), np.ones(1)], [np.diag([0, 1.0]), None]], [1, 0]
    )
    problem.origin = fault("gap.dat-s").origin
    result = solve(problem)
    assert result.reduced
    assert worst_dimacs(problem, result) <= 1e-7


@pytest.mark.parametrize("method", METHODS)
def test_a_single_semidefinite_constraint_costs_no_second_solve(method, monkeypatch):
    n, rng = 12, np.random.default_rng(0)
    weights = np.triu(rng.random((n, n)), 1)
    A = [np.ones((n, n)), *map(np.diag, np.eye(n))]
    problem = Problem.from_arrays(weights + weights.T, A, [0, *[1] * n])
    monkeypatch.setattr("solver_core.solving.strategy._verified", None)
    result = solve(problem, method)
    assert (result.status, result.reduced) == ("optimal", False)
    assert "interior" in result.findings[0].message


@pytest.mark.parametrize("method", METHODS)
def test_semidefinite_constraints_are_reduced_in_any_basis(method):
    Q = np.linalg.qr(np.random.default_rng(1).standard_normal((3, 3)))[0]
    _, A, b = dense(fault("weakly_infeasible.npz"))
    result = solve(Problem.from_arrays(np.eye(3), list(Q @ A @ Q.T), b), method)
    assert (result.status, result.reduced) == ("primal_infeasible", True)


@pytest.mark.parametrize("method", METHODS)
def test_a_thin_interior_is_no_face(method):
    """1 ≤ y ≤ 1 + 10⁻⁹, and then [y − 1, z; z, 1] ⪰ 0 lets z reach 3·10⁻⁵."""
    C = [np.array([-1, 1 + 1e-9]), np.diag([-1.0, 1])]
    A = [[np.array([-1.0, 1]), np.diag([-1.0, 0])], [None, np.eye(2)[::-1]]]
    assert not solve(Problem.from_arrays(C, A, [0, 1]), method).reduced


@pytest.mark.parametrize("method", [*METHODS, "centering"])
def test_with_no_cost_a_feasible_point_is_a_solution(method):
    result = solve(problem := fault("stiff_lmi.dat-s"), method)
    C, A, _ = dense(problem)
    assert (result.status, result.objective) == ("optimal", 0)
    assert np.linalg.eigvalsh(C - np.tensordot(result.y, A, 1))[0] > 0


@pytest.mark.parametrize("method", METHODS)
def test_on_the_primal_side_too(method):
    C, A, b = interior_arrays(3, [5])
    result = solve(problem := Problem.from_arrays([0 * C[0]], A, b), method)
    assert (result.status, result.objective, result.y.any()) == ("optimal", 0, False)
    assert worst_dimacs(problem, result) <= 1e-7


def test_the_diagnostic_runs_point_is_returned_where_it_is_better():
    result = solve(problem := fault("gap.npz"))
    assert (result.status, result.reduced) == ("optimal", False)
    assert "a diagnostic run" in result.message and "reach that accuracy: after" in result.message
    assert worst_dimacs(problem, result) <= 1e-7 < result.trace["worst_dimacs"].min()


@pytest.mark.parametrize("settings", [{"theta": 0.7}, {"zeta": 0.01}])
@pytest.mark.parametrize("source", [example, lambda: fault("moments_2.dat-s")])
def test_a_failure_by_the_users_own_settings_is_not_hidden(source, settings):
    assert solve(source(), "certified", **settings).status == "stalled"


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("moments_5.dat-s", Source.REDUCED),
        ("weakly_infeasible.dat-s", Source.REDUCED),
        ("gap.npz", Source.DIAGNOSTIC_RUN),
        ("stiff_lmi.dat-s", Source.FEASIBLE_POINT),
    ],
)
def test_a_point_that_is_no_iterate_is_saved_whole(name, source, tmp_path):
    save_run(tmp_path / "run.fullnt", run := finished(fault(name), "adaptive"))
    saved, original = load_run(tmp_path / "run.fullnt").verdict, run.verdict
    assert saved.source is source
    assert saved._replace(solution=None) == original._replace(solution=None)
    for mine, other in zip(saved.solution[1:5], original.solution[1:5], strict=True):
        np.testing.assert_allclose(mine, other, rtol=1e-14)


def test_no_answer_shows_before_its_review_which_can_be_stopped_and_saved(tmp_path):
    run = Run(fault("moments_5.dat-s"), Settings("predictor-corrector"))
    with numerics(run.problem):
        while not run.is_looking_further:
            run.advance()
    assert run.verdict is None
    run.stop()
    assert run.verdict.status == "stopped"
    save_run(tmp_path / "run.fullnt", run)
    for each in (run, load_run(tmp_path / "run.fullnt")):
        last_k = each.last_k
        each.reopen()
        assert (each.finish().source, each.last_k) == (Source.REDUCED, last_k)
