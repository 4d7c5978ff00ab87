"""The search for a certificate of infeasibility.

(P) is infeasible if some y has bᵀy = 1 and Aᵀy ⪯ 0, and (D) is if some X ⪰ 0 has C•X = −1 and
A(X) = 0. On an infeasible problem, the iterates of a damped method diverge along such a ray. So do
they, for a while, on a problem whose solution is merely large. Only a ray of the model itself
tells the two apart.
"""

import copy
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver_core.evidence import Examiner
from solver_core.ipm.newton import ScaledIterate
from solver_core.linalg import ROUNDOFF, Array, largest_entry, norm
from solver_core.problem import Point, Problem, Side
from solver_core.solving.ray_polishing import polished_Xs, polished_ys

# A ray is examined once its miss is small beside the size that the data suggests for a solution, or
# beside the iterate. It is examined again each time that it has become ten times better.
_SMALL_BESIDE_DATA, _SMALL_BESIDE_ITERATE, _GAIN = 1e-5, 1e-3, 10


class Certificate(NamedTuple):
    side: Side  # that is infeasible
    ray: Point


class Exclusion(NamedTuple):
    """A ray that misses shows that no feasible X has a smaller trace, or no y a smaller norm."""

    side: Side
    size: float


class _Ray(NamedTuple):
    side: Side
    miss: float  # times the size that the data suggests
    promise: float  # the miss times the iterate's size, which is at least 1 near a solution


class CertificateSearch:
    def __init__(self, examiner: Examiner) -> None:
        self._examiner = examiner
        self.exclusion: Exclusion | None = None
        self.is_closing_in = False
        self._least_promise = math.inf
        self._next_miss = {"primal": math.inf, "dual": math.inf}

    def look_at(self, iterate: ScaledIterate) -> Certificate | None:
        rays = _rays(iterate)
        promise = min((ray.promise for ray in rays), default=math.inf)
        self.is_closing_in = promise < 0.5 * self._least_promise
        self._least_promise = min(promise, self._least_promise)
        for side, miss, promise in rays:
            is_promising = promise <= _SMALL_BESIDE_ITERATE and iterate.k > 0  # a start has y = 0
            if miss > _SMALL_BESIDE_DATA and not is_promising:
                continue
            point = iterate.point
            self._exclude(side, point)
            if promise < 0.5 and miss <= self._next_miss[side]:
                self._next_miss[side] = miss / _GAIN
                if found := certificate_near(self._examiner, side, point):
                    return found
        return None

    def _exclude(self, side: Side, point: Point) -> None:
        problem, A, ray = point.problem, point.problem.flat_A, _normalised(side, point)
        if side == "primal":
            miss = max(0.0, float(problem.layout.eigenvalues(ray @ A).max()))
            miss += ROUNDOFF * largest_entry(np.abs(ray) @ abs(A))
        else:
            miss = norm(np.abs(A @ ray) + ROUNDOFF * (abs(A) @ np.abs(ray)))
        if miss > 0 and (self.exclusion is None or 1 / miss > self.exclusion.size):
            self.exclusion = Exclusion(side, 1 / miss)


def _rays(iterate: ScaledIterate) -> list[_Ray]:
    point, rays = iterate.point, []
    problem, units = point.problem, point.problem.units
    primal, dual = iterate.primal_objective, iterate.dual_objective
    if problem.log_terms is not None:
        primal, dual = point.as_ray().objectives()
    if dual > 0:
        # Aᵀy ⪯ C − R_d bounds the miss without an eigenvalue.
        miss = norm(units.weights * (problem.flat_C - iterate.R_d)) / dual
        size = largest_entry(units.per_unit_row(problem.b))
        rays.append(_Ray("primal", miss * size, miss * norm(point.X / units.weights)))
    if primal < 0:
        misses = np.abs(problem.b - iterate.r_p) / -primal
        miss = norm(units.per_unit_row(misses)) * norm(units.weights * problem.flat_C)
        rays.append(_Ray("dual", miss, float(np.abs(point.y) @ misses)))
    return rays


def _normalised(side: Side, point: Point) -> Array:
    """Return the y with bᵀy = 1 that speaks against (P), or the X with C•X = −1 against (D)."""
    if side == "primal":
        return point.y / float(point.problem.b @ point.y)
    return point.X / -float(point.problem.flat_C @ point.X)


def certificate_near(examiner: Examiner, side: Side, point: Point) -> Certificate | None:
    """Return a ray that shows this side to be infeasible, if the model confirms one."""
    rays = _polished(side, point, point.problem)
    confirmed = (ray for ray in rays if examiner.proves_infeasible(side, ray))
    return next((Certificate(side, ray) for ray in confirmed), None)


def level_ray_near(examiner: Examiner, side: Side, point: Point) -> Certificate | None:
    """Return a ray which shows that this side's logarithms have no value at any feasible point.

    It has C•X = 0 or bᵀy = 0, and is scaled to a trace of 1 in the blocks that have a weight.
    """
    problem, tilted = point.problem, copy.copy(point.problem)
    assert problem.log_terms is not None
    tilted.flat_C = -problem.layout.diagonal_matrix(np.sign(problem.log_terms.weights))
    tilted.b = problem.flat_A @ tilted.flat_C
    if side == "primal" and not tilted.b @ point.y > 0:
        return None
    rays = _polished(side, point, tilted)
    confirmed = (ray for ray in rays if examiner.proves_outside_logarithms(side, ray))
    return next((Certificate(side, ray) for ray in confirmed if ray.is_level_ray), None)


def _polished(side: Side, point: Point, improved: Problem) -> Iterator[Point]:
    """Yield rays near the point that improve the objective of a problem with the same A."""
    problem, zero = point.problem, np.zeros(len(point.X))
    start = _normalised(side, point._replace(problem=improved))
    if side == "primal":
        for y in polished_ys(improved, start):
            yield Point(problem, zero, y, -y @ problem.flat_A, is_ray=True)
    else:
        for X in polished_Xs(improved, start):
            yield Point(problem, X, 0 * point.y, zero, is_ray=True)
