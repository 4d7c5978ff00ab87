"""Certificates of infeasibility.

(P) is infeasible if some y has bᵀy = 1 and Aᵀy ⪯ 0, and (D) is if some X ⪰ 0 has C•X = −1 and
A(X) = 0. A certificate that misses by e only shows that feasible points are larger than 1/e. So
the miss is measured against the size that the data suggests, which no rescaling of C, b or a
constraint changes, and is held against the size of the iterate too.
"""

import math
from typing import NamedTuple

import numpy as np

from solver_core.algebra import ROUNDOFF, Array, largest_entry, norm
from solver_core.newton import ScaledIterate, Workspace
from solver_core.point import Point
from solver_core.trace import Row
from solver_core.verdict.outcome import Status

TOLERANCE = 1e-8
# A feasible problem with a far-off solution passes TOLERANCE on its way there. So the search goes
# on to this level, and settles for less only when the method can get no further.
_BEYOND_DOUBT = 1e-14
_PROMISING = 1e-3


class Certificate(NamedTuple):
    status: Status
    ray: Point
    miss: float  # relative, with the rounding in its own evaluation added
    is_beyond_doubt: bool


class CertificateSearch:
    """Look along the iterates of a method that diverges on an infeasible problem."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.best: Certificate | None = None
        self.is_closing_in = False
        self._least_promise = math.inf

    def look_at(self, iterate: ScaledIterate, row: Row) -> Certificate | None:
        """A certificate that is beyond doubt. One merely within tolerance goes to `best`."""
        workspace, point = self._workspace, iterate.point
        found, promise = None, math.inf
        if row.dual_objective > 0:
            # Aᵀy ⪯ C − R_d bounds the miss without an eigenvalue.
            weights = workspace.problem.units.weights
            bound = norm(weights * (workspace.problem.flat_C - iterate.R_d))
            promise = bound * norm(point.X / weights) / row.dual_objective
            if promise <= _PROMISING:
                found = _primal_certificate(workspace, point.y)
        if found is None and row.primal_objective < 0:
            A_of_X = workspace.problem.b - iterate.r_p
            dual_promise = float(np.abs(point.y) @ np.abs(A_of_X)) / -row.primal_objective
            promise = min(promise, dual_promise)
            if dual_promise <= _PROMISING:
                found = dual_certificate(workspace, point.X)
        self.is_closing_in = promise < 0.5 * self._least_promise
        self._least_promise = min(promise, self._least_promise)
        if found is not None and (self.best is None or found.miss < self.best.miss):
            self.best = found
        return found if found is not None and found.is_beyond_doubt else None


def contradiction_certificate(workspace: Workspace) -> Certificate | None:
    """The certificate of equations that contradict each other, whatever the cone."""
    y = workspace.dependence.contradiction
    return None if y is None else _primal_certificate(workspace, y)


def _checked(status: Status, ray: Point, miss: float, rounding: float) -> Certificate | None:
    if not miss + rounding <= TOLERANCE:
        return None
    return Certificate(status, ray, miss + rounding, miss <= max(_BEYOND_DOUBT, 10 * rounding))


def _primal_certificate(workspace: Workspace, y: Array) -> Certificate | None:
    problem, units = workspace.problem, workspace.problem.units
    y = y / (problem.b @ y)
    S = workspace.adjoint(-y)
    size_of_X = largest_entry(units.per_unit_row(problem.b))
    miss = max(0.0, -float(problem.layout.eigenvalues(units.weights * S).min()))
    rounding = ROUNDOFF * float(np.abs(y) @ units.row_norms)
    ray = Point(problem, np.zeros(len(S)), y, S, is_ray=True)
    return _checked(Status.PRIMAL_INFEASIBLE, ray, miss * size_of_X, rounding * size_of_X)


def dual_certificate(workspace: Workspace, X: Array) -> Certificate | None:
    problem, units = workspace.problem, workspace.problem.units
    X = X / -(problem.flat_C @ X)
    size_of_S = norm(units.weights * problem.flat_C)
    miss = norm(units.per_unit_row(workspace.apply(X)))
    rounding = ROUNDOFF * norm(X / units.weights)
    ray = Point(problem, X, np.zeros(problem.m), np.zeros(len(X)), is_ray=True)
    return _checked(Status.DUAL_INFEASIBLE, ray, miss * size_of_S, rounding * size_of_S)
