"""What the iterates show of the two feasible sets' interiors.

Every method shrinks a residual along its first one, so r_p = νr_p⁰, and X − νX⁰ solves
A(X) = (1 − ν)b. If that matrix is positive definite, (P) has an interior point. If only its
diagonal is positive, still no diagonal W exposes a face. So too for (1 − ν)C − Aᵀy and (D).
"""

import math
from enum import IntEnum

import numpy as np

from solver_core.algebra import Array, Layout, largest_entry, norm
from solver_core.errors import Breakdown
from solver_core.newton import NewtonSystem, ScaledIterate, StepKind
from solver_core.problem import Side

SIDES: tuple[Side, Side] = ("primal", "dual")
_FALL_BETWEEN_LOOKS = 0.25  # of a residual
_HALFWAY = 1e-3  # worst DIMACS error
_ROUNDING = 1e-11  # of the terms of a sum
_ROUNDING_OF_AN_ENTRY = 1e-14
_CONDITION_OF_A = 1e5  # up to which a miss in the equations cannot feign an interior


class InteriorSign(IntEnum):
    NOTHING = 0
    POSITIVE_DIAGONAL = 1
    INTERIOR = 2


class InteriorEvidence:
    """A healthy problem shows both interiors within a few looks, and then costs nothing more."""

    def __init__(self) -> None:
        self.signs = dict.fromkeys(SIDES, InteriorSign.NOTHING)
        self._next_look = dict.fromkeys(SIDES, math.inf)
        self._halfway: ScaledIterate | None = None

    def see(self, iterate: ScaledIterate) -> None:
        if iterate.step.kind is StepKind.RESTART:
            self._next_look = dict.fromkeys(SIDES, math.inf)
        for side, residual in zip(
            SIDES, (iterate.primal_residual, iterate.dual_residual), strict=True
        ):
            if self.signs[side] is InteriorSign.INTERIOR or residual > self._next_look[side]:
                continue
            if self._next_look[side] < math.inf or residual == 0:
                candidate = _primal_candidate if side == "primal" else _dual_candidate
                found = _judge(iterate.homotopy.workspace.layout, *candidate(iterate))
                self.signs[side] = max(self.signs[side], found)
                self._keep_if_halfway(iterate)
            self._next_look[side] = _FALL_BETWEEN_LOOKS * residual - 1e-300

    def _keep_if_halfway(self, iterate: ScaledIterate) -> None:
        if not self.unseen:
            self._halfway = None
        elif self._halfway is None and iterate.relative_errors().worst <= _HALFWAY:
            self._halfway = iterate

    def look_harder(self, last: ScaledIterate) -> None:
        """From an iterate that is nearly feasible, but not yet close to the boundary."""
        for side in self.unseen:
            if _reaches_interior(self._halfway or last, side):
                self.signs[side] = InteriorSign.INTERIOR

    def share_with(self, other: "InteriorEvidence") -> None:
        """From now on the two gather evidence on one problem."""
        self.signs.update({side: max(self.signs[side], other.signs[side]) for side in SIDES})
        other.signs = self.signs

    @property
    def unseen(self) -> list[Side]:
        """The sides of which no iterate has shown an interior point."""
        return [side for side in SIDES if self.signs[side] is not InteriorSign.INTERIOR]


def _reaches_interior(iterate: ScaledIterate, side: Side) -> bool:
    """Whether the shortest step that removes a side's residual stays well inside the cone.

    That costs a factorisation, but does not need the start to have outweighed the solution.
    """
    workspace, point, nothing = iterate.homotopy.workspace, iterate.point, 0 * iterate.v
    try:
        system = NewtonSystem(iterate)
        if side == "primal":
            change = system.move(system.solve(nothing, iterate.r_p, None)).dX
            matrix, before = point.X, iterate.primal_residual
            after = norm(workspace.problem.b - workspace.apply(matrix + change))
        else:
            move = system.move(system.solve(nothing, 0 * iterate.r_p, iterate.R_d))
            matrix, before, change = point.S, iterate.dual_residual, move.dS
            y = point.y + move.direction.dy
            after = norm(workspace.problem.flat_C - workspace.adjoint(y) - matrix - change)
    except (Breakdown, np.linalg.LinAlgError):
        return False
    return after * _CONDITION_OF_A < before and exceeds(
        workspace.layout, 0.5 * matrix + change, 0.0
    )


def _primal_candidate(iterate: ScaledIterate) -> tuple[Array, Array | float]:
    homotopy, X = iterate.homotopy, iterate.point.X
    problem, r_p0 = homotopy.workspace.problem, homotopy.r_p0
    units = problem.units
    first, now = units.per_unit_row(r_p0), units.per_unit_row(iterate.r_p)
    nu = float(now @ first) / (float(first @ first) or 1.0)
    miss = _CONDITION_OF_A * largest_entry(now - nu * first)
    miss += _ROUNDING * largest_entry(X[problem.layout.diagonal] / units.squares)
    start = nu * homotopy.zeta * homotopy.balance
    return X, start + miss * units.squares


def _dual_candidate(iterate: ScaledIterate) -> tuple[Array, Array | float]:
    workspace, y = iterate.homotopy.workspace, iterate.point.y
    problem, units = workspace.problem, workspace.problem.units
    nu = min(0.5, iterate.dual_residual / (norm(iterate.homotopy.R_d0) or 1.0))
    terms = float(np.abs(y) @ units.row_norms) + norm(units.weights * problem.flat_C)
    return (1 - nu) * problem.flat_C - workspace.adjoint(y), _ROUNDING * terms / units.squares


def inner_slack(iterate: ScaledIterate) -> Array | None:
    """C − Aᵀy, if that is positive definite beyond its rounding."""
    workspace, y = iterate.homotopy.workspace, iterate.point.y
    problem, layout = workspace.problem, workspace.layout
    slack = problem.flat_C - workspace.adjoint(y)
    if not slack[layout.diagonal].min() > 0:
        return None
    # Gershgorin's bound on the rounding, in the units that give the slack a unit diagonal.
    terms, d = (
        np.abs(problem.flat_C) + np.abs(y) @ abs(problem.flat_A),
        slack[layout.diagonal] ** 0.5,
    )
    parts = zip(layout.split(terms), layout.split_values(1 / d), strict=True)
    margin = d * layout.join([np.einsum("kij,kj->ki", part, weights) for part, weights in parts])
    return slack if exceeds(layout, slack, _ROUNDING_OF_AN_ENTRY * margin) else None


def _judge(layout: Layout, matrix: Array, margin: Array | float) -> InteriorSign:
    if not (matrix[layout.diagonal] > margin).all():
        return InteriorSign.NOTHING
    return (
        InteriorSign.INTERIOR if exceeds(layout, matrix, margin) else InteriorSign.POSITIVE_DIAGONAL
    )


def exceeds(layout: Layout, matrix: Array, diagonal: Array | float) -> bool:
    """Whether the matrix less this diagonal is positive definite."""
    shifted = matrix.copy()
    shifted[layout.diagonal] -= diagonal
    try:
        for part in layout.split(shifted):
            np.linalg.cholesky(part)
    except np.linalg.LinAlgError:
        return False
    return bool(np.isfinite(shifted[layout.diagonal]).all())
