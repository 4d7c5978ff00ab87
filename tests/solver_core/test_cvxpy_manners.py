"""FullNT behaves as CVXPY's users expect a solver to: in its options, refusals and warnings."""

import numpy as np
import pytest

from solver_core import InputError, Problem

cp = pytest.importorskip("cvxpy")
from solver_core.cvxpy import FullNT, latest_result  # noqa: E402


def disc(radius=1):
    x = cp.Variable(2, name="x")
    return cp.Problem(cp.Maximize(x[0] + 5), [cp.norm(x) <= radius])


def test_other_solvers_options_are_mapped():
    problem = disc()
    problem.solve(solver=FullNT(eps_abs=1e-3), eps_rel=1e-4, tol_feas=0.01)
    assert "ε = 0.0001" in problem.solver_stats.extra_stats.message
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=FullNT(), max_iters=2)
    assert (problem.status, problem.solver_stats.num_iters) == ("user_limit", 2)


def test_an_option_without_a_counterpart_is_refused_by_name():
    for attempt in (lambda: FullNT(rho=1), lambda: disc().solve(solver=FullNT(), rho=1)):
        with pytest.raises(cp.SolverError, match=r"no setting 'rho'.*max_iter") as caught:
            attempt()
        assert isinstance(caught.value, InputError) and isinstance(caught.value, TypeError)


@pytest.mark.parametrize(
    "objective, cause",
    [
        (lambda X: cp.exp(X[0, 0]), "exp needs an exponential cone.$"),
        (lambda X: cp.pos(-cp.log_det(X)), "log_det needs an exponential cone.*only as terms"),
        (lambda X: cp.exp(X[0, 0]) - cp.log_det(X), "but exp needs an exponential cone.$"),
        (lambda X: cp.exp(X[0, 0]) - cp.entr(X[1, 1]), "exp and entr each need an [a-z ]*.$"),
        (lambda X: cp.Variable(integer=True, name="count"), "count is an integer variable"),
        (
            lambda X: cp.lambda_max(X + 1e200 * np.eye(2)) + 1e200 * X[0, 1] + 1e-200 * X[1, 1],
            "at most 1e",
        ),
    ],
)
def test_every_refusal_is_a_solver_error_that_names_the_cause(objective, cause):
    problem = cp.Problem(cp.Minimize(objective(cp.Variable((2, 2), PSD=True))))
    for attempt in (lambda: problem.solve(solver=FullNT()), lambda: Problem.from_cvxpy(problem)):
        with pytest.raises(cp.SolverError, match=cause) as caught:
            attempt()
        assert isinstance(caught.value, InputError)


def test_the_way_round_log_det_has_the_same_solution():
    X, L = cp.Variable((2, 2), symmetric=True), cp.Variable((2, 2))
    rules = [cp.bmat([[X, L], [L.T, cp.diag(cp.diag(L))]]) >> 0, L[0, 1] == 0]
    C = np.array([[2.0, 1], [1, 3]])
    problem = cp.Problem(cp.Maximize(cp.geo_mean(cp.diag(L))), [*rules, cp.trace(C @ X) == 2])
    problem.solve(solver=FullNT())
    assert X.value == pytest.approx(np.linalg.inv(C), abs=1e-5)


def test_the_perspective_of_a_matrix_function():
    X, s = cp.Variable((2, 2), symmetric=True), cp.Variable(nonneg=True)
    rules = [np.array([[2.0, 1], [1, 2]]) == X, s == 2]
    problem = cp.Problem(cp.Minimize(cp.perspective(cp.lambda_max(X) + 1, s)), rules)
    problem.solve(solver=FullNT())
    assert problem.solution.opt_val == pytest.approx(5)


def test_a_reduced_and_unverified_answer_raises_one_warning_at_the_callers_line():
    x = cp.Variable(2)
    gap = cp.bmat([[0, x[0], 0], [x[0], x[1], 0], [0, 0, x[0] + np.pi]]) >> 0  # computed data
    with pytest.warns(UserWarning, match="reduced problem's.*unverified") as caught:
        cp.Problem(cp.Minimize(x[0]), [gap]).solve(solver=FullNT())
    assert [each.filename for each in caught] == [__file__]


def test_a_dropped_equation_raises_one_warning():
    x = cp.Variable(2)
    rules = [x >= 0, cp.sum(x) == 1, (1e-18 * (x[0] - x[1]) == 0).set_label("noise")]
    with pytest.warns(UserWarning, match="noise were dropped") as caught:
        cp.Problem(cp.Minimize(x[0]), rules).solve(solver=FullNT())
    assert len(caught) == 1


def test_the_result_is_in_the_models_terms_after_unpack_results():
    problem = disc(radius := cp.Parameter(nonneg=True))
    for radius.value in (1, 2):  # the second compilation comes from CVXPY's cache
        data, chain, inverse_data = problem.get_problem_data(FullNT())
        problem.unpack_results(chain.solve_via_data(problem, data), chain, inverse_data)
        result = problem.solver_stats.extra_stats
        assert result.objective == pytest.approx(5 + radius.value) == problem.value
        assert result.variables["x"] == pytest.approx([radius.value, 0], abs=1e-6)


def test_the_latest_result_is_forgotten_when_a_parameter_changes():
    problem = disc(radius := cp.Parameter(nonneg=True, value=1))
    assert latest_result(problem) is None
    problem.solve(solver=FullNT())
    assert latest_result(problem) is problem.solver_stats.extra_stats
    radius.value = 2
    assert latest_result(problem) is None


def test_the_message_of_an_infeasible_model_begins_with_the_model():
    x = cp.Variable(name="x")
    model = cp.Problem(cp.Minimize(x), [x >= 1, x <= 0])
    model.solve(solver=FullNT())
    first, second, *_ = model.solver_stats.extra_stats.message.split(". ")
    assert first.startswith("Infeasible: the problem") and first.endswith("no feasible point")
    assert second.startswith("In the standard form, (")
