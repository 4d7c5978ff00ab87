from fractions import Fraction

import numpy as np
import pytest

from solver_core import Problem
from solver_core.evidence import Examiner
from solver_core.ipm import Row
from solver_core.ipm.digits import DecimalData, PrecisePath, precise_solution, without_residuals
from solver_core.ipm.newton import Homotopy, Workspace
from solver_core.ipm.planning import Plan, Settings
from solver_core.problem.exact import exact_model_of
from tests.problems import interior_problem

LEAST_EIGENVALUE = Problem.from_arrays([[0.3, 0.1], [0.1, 0.3]], [np.eye(2)], [1.0])  # is 1/5


def stepper(problem):
    plan = Plan.of(problem, Settings())
    return lambda iterate: plan.method.step(iterate, plan.parameters)


def path(workspace, zeta, last_mu):
    data = DecimalData(exact_model_of(workspace.problem), workspace.dependence.kept)
    return PrecisePath(workspace, data, zeta, last_mu)


def proved_interval(iterate):
    problem = iterate.rounded.point.problem
    solution, examiner = precise_solution(iterate), Examiner.of(problem)
    u, w = without_residuals(solution, iterate).in_the_model(exact_model_of(problem))
    examiner.prove_exactly(u, w, 2 * solution.digits)
    return examiner.bounds


def followed(problem, gap, zeta=1e4, last_mu=None):
    iterate, step = path(Workspace(problem), zeta, last_mu or gap).start(0), stepper(problem)
    while iterate.rounded.gap > gap:
        iterate = iterate.after(step)
    return iterate


@pytest.mark.parametrize("sizes", [(4, 3), (26, 3, 3, -4), (-5,)])
def test_the_iterates_are_those_of_the_ordinary_method(sizes):
    problem = interior_problem(1, sizes, m=4)
    plan, workspace = Plan.of(problem, Settings()), Workspace(problem)
    plain, precise = Homotopy.of(workspace, 100).start(), path(workspace, 100, 1e-9).start(0)
    while plain.mu > 1e-3:
        plain = plan.method.step(plain, plan.parameters)
        taken = plain.step
        precise = precise.after(
            lambda at, step=taken: plan.method.repeat(at, plan.parameters, step)
        )
        rounded = precise.rounded
        assert Row.of(rounded, None, 0) == pytest.approx(Row.of(plain, None, 0), rel=1e-3, abs=1e-6)
        for name in ("X", "y", "S"):
            assert getattr(rounded.point, name) == pytest.approx(
                getattr(plain.point, name), abs=1e-4
            )
    assert len(precise.basis.changes) > 1


@pytest.mark.parametrize("zeta", [10, 1e60])
def test_the_bounds_hold_for_the_decimals_and_not_for_their_doubles(zeta):
    interval = proved_interval(followed(LEAST_EIGENVALUE, 1e-70, zeta))
    assert interval.lower < Fraction(1, 5) < interval.upper and interval.width < 2e-70


def test_too_low_a_precision_is_raised_on_the_way():
    iterate = followed(LEAST_EIGENVALUE, 1e-90, last_mu=1e-5)
    assert iterate.basis.precision > iterate.path.start(0).basis.precision
    interval = proved_interval(iterate)
    assert interval.lower < Fraction(1, 5) < interval.upper and interval.width < 2e-90


@pytest.mark.parametrize("sizes", [(4, 3), (26, 3, 3, -4)])
def test_the_solution_meets_the_equations_in_rational_arithmetic(sizes):
    problem = interior_problem(2, sizes, m=3)
    solution = precise_solution(followed(problem, 1e-40))
    exact = np.vectorize(lambda value: Fraction(str(value)), [object])
    A, b, C = exact(problem.flat_A.toarray()), exact(problem.b), exact(problem.flat_C)
    X, y, S = exact(solution.X), exact(solution.y), exact(solution.S)
    assert np.abs(A @ X - b).max() < 1e-40 and np.abs(C - y @ A - S).max() < 1e-40
    assert 0 < C @ X - b @ y < 2e-40 and 0 < solution.errors.worst < 1e-40


@pytest.mark.parametrize(("factor", "is_implied"), [(2.0, True), (2.0000000000000004, False)])
def test_an_equation_that_is_left_out_must_follow_exactly(factor, is_implied):
    problem = Problem.from_arrays(np.diag([1.0, 2.0]), [np.eye(2), 2 * np.eye(2)], [1.0, factor])
    iterate = followed(problem, 1e-30)
    assert (proved_interval(iterate).upper is not None) == is_implied
    assert (precise_solution(iterate).errors.worst < 1e-30) == is_implied
