"""The search among a run's iterates for points that prove bounds on the optimum.

Iterates near the path lie well inside the cone, so one mostly stays inside when its residual is
removed. If rounding prevents a proof from the last one, an earlier one is used.
"""

import math
from collections import deque
from collections.abc import Iterator
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from solver_core.errors import STEP_FAILURES
from solver_core.evidence import Examiner
from solver_core.ipm import Row, Trace
from solver_core.ipm.newton import Homotopy, NewtonSystem, ScaledIterate, Workspace
from solver_core.ipm.planning import Plan
from solver_core.linalg import Array
from solver_core.problem import Point, Side

_SPACING = 10  # between the errors of the iterates that are kept
_KEPT_BYTES, _LEAST_KEPT, _MOST_KEPT = 2**22, 2, 24
_ABOUT_AS_GOOD = 100  # times the least error
_ROUNDING = 1e-15
_MOST_SOLVES, _WORTH_A_SOLVE = 3, 1e-2  # the second is a worst DIMACS error


class Kept(NamedTuple):
    row: Row
    point: Point


class _Correction:
    """The shortest step, in an iterate's own metric, that removes both of its residuals."""

    def __init__(self, iterate: ScaledIterate) -> None:
        self._iterate, self._system = iterate, NewtonSystem(iterate)
        self._direction = self._system.solve(0 * iterate.v, iterate.r_p, iterate.R_d)

    def leaves_cone(self, side: Side) -> bool:
        """Whether it plainly does, as it must on a side without an interior."""
        D = self._direction.D_X if side == "primal" else self._direction.D_S
        return not (np.isfinite(D).all() and self._iterate.relative_spectrum(D).lowest > -0.999)

    @cached_property
    def point(self) -> Point:
        point, move = self._iterate.point, self._system.move(self._direction)
        return point._replace(X=point.X + move.dX, y=point.y + move.direction.dy)


class BoundSearch:
    def __init__(self, workspace: Workspace, plan: Plan, trace: Trace, examiner: Examiner) -> None:
        self._workspace, self._plan, self._trace = workspace, plan, trace
        self._examiner = examiner
        self._failed: set[tuple[Side, float]] = set()  # the iterates that proved nothing, by k
        room = _KEPT_BYTES // (16 * workspace.layout.length)
        self._kept: deque[Kept] = deque(maxlen=min(max(room, _LEAST_KEPT), _MOST_KEPT))
        self._kept_y: deque[Kept] = deque(maxlen=_MOST_KEPT)  # without X and S, which are large

    def see(self, row: Row, point: Point) -> None:
        if not self._kept or _SPACING * row.worst_dimacs <= self._kept[-1].row.worst_dimacs:
            self._kept.append(Kept(row, point))
            self._kept_y.append(Kept(row, point._replace(X=np.empty(0), S=np.empty(0))))

    def proves_interior(self, kept: Kept, side: Side) -> bool:
        return any(self._prove(side, x) for x in self._rescaled(kept, side))

    def prove_bounds(self, *latest: Kept) -> None:
        by_k = {each.row.k: each for each in (*self._kept, *latest)}
        kept = sorted(by_k.values(), key=lambda each: each.row.worst_dimacs)
        corrected = cache(lambda k: self._corrected(by_k[k]))

        def candidates(side: Side) -> Iterator[tuple[Kept, Array]]:
            split = self._workspace.split_constraints
            if side == "primal" and split and split.excludes_interior(self._workspace.problem.b):
                return
            good = _ABOUT_AS_GOOD * kept[0].row.worst_dimacs
            untried = [each for each in kept if (side, each.row.k) not in self._failed]
            for each in untried:
                if each.row.worst_dimacs <= good:
                    yield from ((each, x) for x in self._rescaled(each, side))
            hopeless = math.inf  # half the residual per gap at which a correction left the cone
            for number, each in enumerate(untried):
                if each.row.worst_dimacs > good:
                    yield from ((each, x) for x in self._rescaled(each, side))
                is_worth_it = number < _MOST_SOLVES and each.row.worst_dimacs <= _WORTH_A_SOLVE
                residual = each.row.primal_residual if side == "primal" else each.row.dual_residual
                if side == "dual" and residual <= _ROUNDING * each.row.trace_S:
                    continue  # a solve cannot remove it
                if not (is_worth_it and residual <= hopeless * each.row.gap):
                    continue
                if (correction := corrected(each.row.k)) is None:
                    continue
                if correction.leaves_cone(side):
                    hopeless = 0.5 * residual / each.row.gap
                else:
                    yield each, correction.point.X if side == "primal" else correction.point.y
            for each in reversed(self._kept_y if side == "dual" else ()):
                if each.row.k not in by_k and (side, each.row.k) not in self._failed:
                    yield from ((each, y) for y in self._rescaled(each, side))

        for side in ("dual", "primal"):
            self._prove_the_first(side, candidates(side))

    def _prove_the_first(self, side: Side, candidates: Iterator[tuple[Kept, Array]]) -> None:
        """A point that is much less accurate than the first is mixed with that one."""
        best: tuple[float, Array] | None = None
        for kept, x in candidates:
            error = kept.row.worst_dimacs
            least_error, nearest = best = best or (error, x)
            if not self._prove(side, x):
                self._failed.add((side, kept.row.k))
                continue
            self._failed.discard((side, kept.row.k))
            if error > _ABOUT_AS_GOOD * least_error:
                self._prove(side, nearest + math.sqrt(least_error / error) * (x - nearest))
            return

    def _prove(self, side: Side, x: Array) -> bool:
        """x is X or y, and the other side plays no part."""
        problem = self._workspace.problem
        zero = np.broadcast_to(0.0, problem.layout.length)
        X, y = (x, np.zeros(problem.m)) if side == "primal" else (zero, x)
        return self._examiner.proves_interior(side, Point(problem, X, y, zero))

    def _rescaled(self, kept: Kept, side: Side) -> Iterator[Array]:
        """Every method shrinks a residual along its first one, so (X − νX⁰)/(1 − ν) is feasible.

        Likewise y/(1 − ν) has the slack (S − νS⁰)/(1 − ν).
        """
        row, point = kept
        nu_p, nu_d = np.nan_to_num(self._trace.infeasibility_left(int(row.k)))
        if side == "dual":
            yield point.y
            if 1e-15 < nu_d < 0.5:
                yield point.y / (1 - nu_d)
        elif nu_p < 0.5:
            X = point.X.copy()
            X[self._workspace.layout.diagonal] -= nu_p * row.zeta * self._plan.balance
            yield X / (1 - nu_p)

    def _corrected(self, kept: Kept) -> _Correction | None:
        row, point = kept
        try:
            homotopy = Homotopy.of(self._workspace, row.zeta, self._plan.balance)
            return _Correction(row.restored(homotopy, point))
        except STEP_FAILURES:
            return None
