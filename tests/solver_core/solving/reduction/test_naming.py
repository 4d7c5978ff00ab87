"""The reduced problem has the user's variables, with the values of the problem as given."""

import cvxpy as cp
import numpy as np
import pytest

from solver_core import Problem, load, solve
from solver_core.formats.writers import write_problem
from solver_core.problem.model import Model
from solver_core.progress import never_cancelled
from solver_core.solving.reduction import named_reduction, naming


def chain(length):
    x, u = cp.Variable(length, name="x"), cp.Variable(length - 1, name="u")
    rules = [x[1:] == 0.999 * x[:-1] + u, x[0] == 5, cp.abs(u) <= 1, u[0] >= 1]
    return cp.Problem(cp.Minimize(x[-1]), rules)


def with_a_null_vector():
    Q = cp.Variable((4, 4), PSD=True, name="Q")
    cost = np.random.default_rng(0).normal(size=(4, 4))
    return cp.Problem(cp.Minimize(cp.trace(cost @ Q)), [cp.sum(Q) == 0, cp.trace(Q) == 3])


def with_a_row_that_costs_nothing():
    Q = cp.Variable((4, 4), PSD=True, name="Q")
    rules = [Q[0, 1] + Q[1, 1] == 3, Q[1, 1] + 2 * Q[2, 2] + Q[3, 3] == 2]
    return cp.Problem(cp.Minimize(Q[1, 2] + Q[2, 3]), rules)


def with_complex_and_real_variables():
    z, t = cp.Variable(name="z", complex=True), cp.Variable(name="t")
    return cp.Problem(cp.Minimize(cp.imag(z)), [cp.abs(z - 1) <= t, t <= 2, t >= 2])


@pytest.mark.parametrize(
    "written",
    [
        chain(4),
        chain(400),
        with_a_null_vector(),
        with_a_row_that_costs_nothing(),
        with_complex_and_real_variables(),
    ],
)
def test_the_variables_keep_their_names_and_values(written, tmp_path):
    problem = Problem.from_cvxpy(written)
    write_problem(tmp_path / "reduced.npz", named_reduction(problem, never_cancelled))
    result, model = solve(reduced := load(tmp_path / "reduced.npz")), Model(reduced)
    for variable in written.variables():
        value = result.variables[variable.name()]
        assert np.iscomplexobj(value) == variable.is_complex()
        number = list(model.variables).index(variable.name())
        np.testing.assert_array_equal(model.variable_value(number, result._point), value)
        size = model.variable_summaries(result._point)[number]
        assert abs(size) == pytest.approx(np.linalg.norm(value))
        variable.save_value(value.reshape(variable.shape))
    assert written.objective.value == pytest.approx(solve(problem).objective, rel=1e-5)
    assert max(np.max(each.violation()) for each in written.constraints) < 1e-6


def test_variables_that_need_too_much_memory_are_left_out(monkeypatch):
    monkeypatch.setattr(naming, "_MOST_WEIGHTS", 5)
    assert named_reduction(Problem.from_cvxpy(chain(4)), never_cancelled).origin.variables == ()
