"""With no cost, any feasible point is a solution, and the other side's is zero.

The method itself may never get there: nothing holds its iterates back, and they drift off.
"""

import math

import numpy as np

from solver_core.newton import ScaledIterate, Workspace
from solver_core.planning import Plan
from solver_core.point import Point
from solver_core.problem import Problem, Side
from solver_core.verdict import (
    InteriorEvidence,
    Source,
    Status,
    Verdict,
    inner_slack,
    meets_own_constraints,
    wording,
)


def side_without_cost(problem: Problem) -> Side | None:
    costs = {"primal": problem.flat_C, "dual": problem.b}
    sides: tuple[Side, ...] = (problem.origin.side, "primal", "dual")
    return next((side for side in sides if not costs[side].any()), None)


class FeasiblePoint:
    """The first strictly feasible point of a run, or else the one that misses by least."""

    def __init__(self, workspace: Workspace, plan: Plan, side: Side) -> None:
        self._workspace, self._plan, self.side = workspace, plan, side
        self.verdict: Verdict | None = None
        self.is_strict, self._least_error = False, math.inf

    def see(self, iterate: ScaledIterate, interiors: InteriorEvidence) -> None:
        if self.is_strict:
            return
        workspace, point, plan = self._workspace, iterate.point, self._plan
        if self.side == "primal":
            error, scale = iterate.primal_residual, workspace.b_scale
            X, y, S = point.X, np.zeros(len(point.y)), np.zeros(len(point.S))
        else:
            slack = inner_slack(iterate)
            error, scale = iterate.dual_residual if slack is None else 0.0, workspace.C_scale
            X, y, S = np.zeros(len(point.X)), point.y, point.S if slack is None else slack
        if plan.stop == "relative":
            error /= scale
        is_inside = "primal" not in interiors.unseen if self.side == "primal" else error == 0
        solution = Point(workspace.problem, X, y, S)
        is_better = error <= plan.eps and (is_inside or error < self._least_error)
        if is_better and meets_own_constraints(solution, plan.eps):
            self.is_strict, self._least_error = is_inside, error
            reason, source = wording.feasible(iterate.k, is_inside, error), Source.FEASIBLE_POINT
            self.verdict = Verdict(Status.OPTIMAL, iterate.k, solution, reason, source=source)
