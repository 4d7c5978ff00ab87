"""Without an objective, any feasible point is a solution, and the other side's is zero.

The method itself may never get there, since its iterates can grow without bound.
"""

import copy
import math

import numpy as np

from solver_core.ipm import Row
from solver_core.ipm.newton import ScaledIterate
from solver_core.ipm.planning import Plan
from solver_core.linalg import frozen
from solver_core.problem import Point, Problem, Side
from solver_core.solving.bound_search import BoundSearch, Kept
from solver_core.verdict import Source, Status, Verdict, meets_own_constraints, wording


def side_without_cost(problem: Problem) -> Side | None:
    costs = {"primal": problem.flat_C, "dual": problem.b}
    sides: tuple[Side, ...] = (problem.origin.side, "primal", "dual")
    return next((side for side in sides if not costs[side].any()), None)


def without_cost(problem: Problem, side: Side) -> Problem:
    """Return the problem that only asks whether a side is feasible. Its points fit the original."""
    bare = copy.copy(problem)
    if side == "primal":
        bare.flat_C = frozen(np.zeros_like(problem.flat_C))
    else:
        bare.b = frozen(np.zeros_like(problem.b))
    return bare


class FeasiblePoint:
    """The first strictly feasible point of a run, or else the one that misses by least."""

    def __init__(self, plan: Plan, side: Side, proofs: BoundSearch) -> None:
        self._plan, self.side, self._proofs = plan, side, proofs
        self.verdict: Verdict | None = None
        self.is_strict, self._least_error = False, math.inf

    def see(self, iterate: ScaledIterate, row: Row) -> None:
        if self.is_strict:
            return
        plan, point, problem = self._plan, iterate.point, iterate.point.problem
        errors, zero = iterate.relative_errors(), np.zeros(len(point.X))
        if self.side == "primal":
            error = errors.primal_residual if plan.stop == "relative" else iterate.primal_residual
            solution = Point(problem, point.X, np.zeros(problem.m), zero)
            is_inside = error <= plan.eps and self._proofs.proves_interior(
                Kept(row, point), "primal"
            )
        else:
            error = errors.dual_residual if plan.stop == "relative" else iterate.dual_residual
            solution = Point(problem, zero, point.y, point.S)
            if is_inside := self._proofs.prover.lower_bound(point.y) is not None:
                error, solution = (
                    0.0,
                    solution._replace(S=problem.flat_C - point.y @ problem.flat_A),
                )
        is_better = error <= plan.eps and (is_inside or error < self._least_error)
        if is_better and meets_own_constraints(solution, plan.eps):
            self.is_strict, self._least_error = is_inside, error
            reason, source = wording.feasible(iterate.k, is_inside, error), Source.FEASIBLE_POINT
            self.verdict = Verdict(Status.OPTIMAL, iterate.k, solution, reason, source=source)
