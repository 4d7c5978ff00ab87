"""Without an objective, any feasible point is a solution, and the other side's is zero.

The method itself may never get there, since its iterates can grow without bound.
"""

import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver_core.evidence import Examiner
from solver_core.ipm import Row
from solver_core.ipm.newton import ScaledIterate
from solver_core.ipm.planning import Plan
from solver_core.linalg import Array, frozen
from solver_core.problem import Point, Problem, Side
from solver_core.problem.exact import ExactModel
from solver_core.solving.bound_search import BoundSearch, Kept
from solver_core.solving.ending import End, RunEnding


def side_without_cost(problem: Problem) -> Side | None:
    if problem.log_terms is not None:
        return None
    costs = {"primal": problem.flat_C, "dual": problem.b}
    sides: tuple[Side, ...] = (problem.origin.side, "primal", "dual")
    return next((side for side in sides if not costs[side].any()), None)


def without_cost(problem: Problem, side: Side) -> Problem:
    """Return the problem that only asks whether a side is feasible. Its points fit the original."""
    bare = copy.copy(problem)
    bare.origin = replace(problem.origin, constant=0.0)
    if problem.log_terms is not None and (conversion := problem.origin.conversion):
        unweighted = conversion._replace(program=conversion.program.with_weights_times(0.0))
        bare.origin, bare.log_terms = replace(bare.origin, conversion=unweighted), None
    if side == "primal":
        bare.flat_C = frozen(np.zeros_like(problem.flat_C))
    else:
        bare.b = frozen(np.zeros_like(problem.b))
    return bare


class _ChartWithoutCost(NamedTuple):
    """Where one side has no objective, the other lacks the offsets that come from it."""

    model: ExactModel
    is_own_side: bool

    def u(self, point: Point) -> Array:
        return self.model.u(point if self.is_own_side else point.as_ray())

    def w(self, point: Point) -> Array:
        return self.model.w(point.as_ray() if self.is_own_side else point)


def examiner_without_cost(model: ExactModel, side: Side) -> Examiner:
    """Return the examiner of what `without_cost` makes of the model's problem."""
    own_side = model.problem.origin.side
    program = model.program.without_objective() if side == own_side else model.program.directions
    return Examiner(program, _ChartWithoutCost(model, side == own_side), own_side)


class FeasiblePoint:
    """The first strictly feasible point of a run, or else the one that misses by least."""

    def __init__(self, plan: Plan, side: Side, proofs: BoundSearch) -> None:
        self._plan, self.side, self._proofs = plan, side, proofs
        self.ending: RunEnding | None = None
        self.is_strict = False

    def see(self, iterate: ScaledIterate, row: Row) -> None:
        if self.is_strict:
            return
        plan, point, problem = self._plan, iterate.point, iterate.point.problem
        errors, zero = iterate.relative_errors(), np.zeros(len(point.X))
        if self.side == "primal":
            error = errors.primal_residual if plan.stop == "relative" else iterate.primal_residual
            solution = Point(problem, point.X, np.zeros(problem.m), zero)
        else:
            error = errors.dual_residual if plan.stop == "relative" else iterate.dual_residual
            solution = Point(problem, zero, point.y, point.S)
            slack = problem.flat_C - point.y @ problem.quick_A
            if problem.layout.cholesky(slack):
                error, solution = 0.0, solution._replace(S=slack)
        if error > plan.eps:
            return
        self.is_strict = self._proofs.proves_interior(Kept(row, point), self.side)
        if self.is_strict or self.ending is None or error < self.ending.rule_error:
            dimacs = solution.dimacs_errors()
            self.ending = RunEnding(End.FEASIBLE, iterate.k, solution, error, dimacs)
