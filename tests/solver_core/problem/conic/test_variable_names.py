"""Under `fullnt debug`, a variable without a name takes the one that it is assigned to."""

import pytest

from solver_core import Problem, solve

cp = pytest.importorskip("cvxpy")


def test_variables_are_named_by_their_assignments():
    from solver_core.cvxpy import recording_source_lines

    construct = cp.Variable.__init__
    with recording_source_lines():
        height, given = cp.Variable(), cp.Variable(name="width")
        parts = [cp.Variable(nonneg=True) for _ in range(2)]
        doubled = 2 * cp.Variable()
    rules = [height <= 1, given <= 2, sum(parts) <= 1, doubled <= 1]
    model = cp.Problem(cp.Maximize(height + given + doubled), rules)
    problem = Problem.from_cvxpy(model)
    anonymous = doubled.variables()[0].name()
    assert set(solve(problem).variables) == {"height", "width", "parts", "parts (2)", anonymous}
    assert "height + width" in str(problem.origin.conversion.program.objective_text)
    assert height.name().startswith("var") and cp.Variable.__init__ is construct
