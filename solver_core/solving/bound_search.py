"""The search among a run's iterates for points that prove bounds on the optimum.

Iterates near the path lie well inside the cone, so one mostly stays inside when its residual is
removed. If rounding prevents a proof from the last one, an earlier one is used.
"""

import math
from collections import deque
from collections.abc import Iterator
from copy import copy
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from solver_core.errors import STEP_FAILURES
from solver_core.evidence import Bounds, Prover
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
    def __init__(self, workspace: Workspace, plan: Plan, trace: Trace) -> None:
        self._workspace, self._plan, self._trace = workspace, plan, trace
        self.prover = Prover(workspace.problem, dependence=workspace.dependence)
        room = _KEPT_BYTES // (16 * workspace.layout.length)
        self._kept: deque[Kept] = deque(maxlen=min(max(room, _LEAST_KEPT), _MOST_KEPT))
        self._kept_y: deque[Kept] = deque(maxlen=_MOST_KEPT)  # without X and S, which are large

    def see(self, row: Row, point: Point) -> None:
        if not self._kept or _SPACING * row.worst_dimacs <= self._kept[-1].row.worst_dimacs:
            self._kept.append(Kept(row, point))
            self._kept_y.append(Kept(row, point._replace(X=np.empty(0), S=np.empty(0))))

    def proves_interior(self, kept: Kept, side: Side) -> bool:
        return any(self._prove(side, x) is not None for x in self._rescaled(kept, side))

    def has_interior_of_kept_equations(self, *latest: Kept) -> bool:
        """Whether (P) has an interior, if the dependent equations are taken to follow exactly."""
        dependence, search = self._workspace.dependence, copy(self)
        if len(dependence.dropped) == 0:
            return False
        kept = dependence._replace(dropped=dependence.dropped[:0])
        search.prover = Prover(self._workspace.problem, dependence=kept)
        return search.bounds(*latest).proves_feasible("primal")

    def bounds(self, *latest: Kept) -> Bounds:
        by_k = {each.row.k: each for each in (*self._kept, *latest)}
        kept = sorted(by_k.values(), key=lambda each: each.row.worst_dimacs)
        corrected = cache(lambda k: self._corrected(by_k[k]))

        def candidates(side: Side) -> Iterator[tuple[Kept, Array]]:
            split = self._workspace.split_constraints
            if side == "primal" and split and split.excludes_interior(self._workspace.problem.b):
                return
            good = _ABOUT_AS_GOOD * kept[0].row.worst_dimacs
            for each in kept:
                if each.row.worst_dimacs <= good:
                    yield from ((each, x) for x in self._rescaled(each, side))
            hopeless = math.inf  # half the residual per gap at which a correction left the cone
            for number, each in enumerate(kept):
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
                if each.row.k not in by_k:
                    yield from ((each, y) for y in self._rescaled(each, side))

        return Bounds(*(self._first_proved(side, candidates(side)) for side in ("dual", "primal")))

    def _first_proved(self, side: Side, candidates: Iterator[tuple[Kept, Array]]) -> float | None:
        """A point that is much less accurate than the first is mixed with that one."""
        best: tuple[float, Array] | None = None
        for kept, x in candidates:
            error = kept.row.worst_dimacs
            least_error, nearest = best = best or (error, x)
            if (bound := self._prove(side, x)) is None:
                continue
            if error > _ABOUT_AS_GOOD * least_error:
                share = math.sqrt(least_error / error)
                if (mixed := self._prove(side, nearest + share * (x - nearest))) is not None:
                    return min(bound, mixed) if side == "primal" else max(bound, mixed)
            return bound
        return None

    def _prove(self, side: Side, x: Array) -> float | None:
        return self.prover.upper_bound(x) if side == "primal" else self.prover.lower_bound(x)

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
