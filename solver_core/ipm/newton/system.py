"""The Newton system (3.13) at one iterate, for any right-hand side.

    A(ΔX) = r,    AᵀΔy + ΔS = Z,    D_X + D_S = R,
    where ΔX = √μ G D_X Gᵀ and D_S = GᵀΔS G/√μ.

With M_ij = A_i•(P A_j P), eliminating ΔX and ΔS leaves M Δy = r − A(√μ GRGᵀ − PZP).
"""

import math
from typing import NamedTuple

import numpy as np

from solver_core.ipm.newton.factor import factor_by_qr, factor_schur, is_qr_affordable
from solver_core.ipm.newton.iterates import ScaledIterate, Step, StepKind
from solver_core.linalg import ROUNDOFF, Array, norm
from solver_core.problem import Point

_HARMLESS_MISS = 1e-6  # of r, by A(ΔX)
# Where M has lost a direction to rounding, making up the miss would bend a long step out of the
# neighbourhood. So refinement may change a curved step only by this share of V⁺.
_CURVED_LEEWAY = 0.1
_HARMLESS_DUAL_RESIDUAL = 1e-10  # as a DIMACS error
_MOST_REFINEMENTS = 12
_MOST_IDLE_REFINEMENTS = 3  # that do not halve the miss


class Direction(NamedTuple):
    """A solution of the system, in G's basis. It is linear in the right-hand side."""

    D_X: Array
    D_S: Array
    dy: Array
    r: Array
    Z: Array | None

    def plus(self, weight: float, other: "Direction") -> "Direction":
        def add(own: Array, addend: Array) -> Array:
            total = weight * addend
            total += own
            return total

        Z = self.Z
        if other.Z is not None:
            Z = weight * other.Z if Z is None else add(Z, other.Z)
        D_X, D_S = add(self.D_X, other.D_X), add(self.D_S, other.D_S)
        return Direction(D_X, D_S, add(self.dy, other.dy), add(self.r, other.r), Z)


class Move(NamedTuple):
    """A direction, refined and in the problem's own basis."""

    dX: Array
    dS: Array
    direction: Direction


class NewtonSystem:
    def __init__(self, iterate: ScaledIterate) -> None:
        self.iterate = iterate
        self._workspace, self._scaling = iterate.homotopy.workspace, iterate.scaling
        self._root_mu = math.sqrt(iterate.mu)
        self.factor = factor_schur(self._workspace, self._scaling)
        self.was_refined = False

    def switch_to_qr(self) -> None:
        """Solve with the QR factor from here on, unless it costs too much or is singular."""
        if not self.factor.is_by_qr and is_qr_affordable(self._workspace, self.iterate.k):
            self.factor = factor_by_qr(self._workspace, self._scaling) or self.factor

    def residual_targets(self, nu: float) -> tuple[Array, Array]:
        """Return the r and Z that lead from the actual residuals to (P_ν) and (D_ν)."""
        iterate, homotopy = self.iterate, self.iterate.homotopy
        return iterate.r_p - nu * homotopy.r_p0, iterate.R_d - nu * homotopy.R_d0

    def unless_rounding(self, Z: Array) -> Array | None:
        """Return Z, or None if it is mere rounding in S and so not worth any product."""
        in_S = 8 * ROUNDOFF * norm(self.iterate.point.S)
        # Beside a huge S, a Z of the size of its rounding can still matter.
        rounding = min(in_S, _HARMLESS_DUAL_RESIDUAL * self._workspace.C_scale)
        return Z if norm(Z) > rounding else None

    def solve(self, R: Array, r: Array, Z: Array | None) -> Direction:
        """R is a flat matrix or, with length n, a diagonal. None stands for Z = 0."""
        workspace, scaling = self._workspace, self._scaling
        split, sized_R = workspace.split_constraints, np.multiply(self._root_mu, R, dtype=float)
        if split and Z is None and len(R) > workspace.layout.n:
            image = split.apply_unscaled(scaling.G, sized_R)
        else:
            image = workspace.apply(scaling.newton_image(sized_R, Z))
        return self.direction_with(self.factor.solve(r - image), R, r, Z)

    def solve_affine(self, Z: Array | None) -> Direction:
        """Solve for R = −V and r = r_p. Then √μ GRGᵀ = −X, so without Z, MΔy is just b."""
        R, r = -self.iterate.v, self.iterate.r_p
        if Z is not None:
            return self.solve(R, r, Z)
        return self.direction_with(self.factor.solve(self._workspace.problem.b), R, r, None)

    def direction_with(self, dy: Array, R: Array, r: Array, Z: Array | None) -> Direction:
        """Complete a solution whose Δy is known."""
        layout = self._workspace.layout
        if Z is None:
            D_S = self._scaled_adjoint(dy / -self._root_mu)
        else:
            D_S = self._scaling.scale(self._dual_step(dy, Z))
            D_S /= self._root_mu
        if len(R) == layout.n:
            D_X = -D_S
            D_X[layout.diagonal] += R
        else:
            D_X = R - D_S
        return Direction(D_X, D_S, dy, r, Z)

    def _scaled_adjoint(self, y: Array) -> Array:
        """Return Gᵀ(Aᵀy)G."""
        if split := self._workspace.split_constraints:
            return split.scaled_adjoint(self._scaling.G, y)
        return self._scaling.scale(self._workspace.adjoint(y))

    def _dual_step(self, dy: Array, Z: Array | None) -> Array:
        dS = self._workspace.adjoint(-dy)
        if Z is not None:
            dS += Z
        return dS

    def move(self, direction: Direction, leeway: float = math.inf) -> Move:
        """Refinement may change D_X by up to `leeway`."""
        dX = self._scaling.unscale(direction.D_X)
        dX *= self._root_mu
        miss = direction.r - self._workspace.apply(dX)
        if norm(miss) > _HARMLESS_MISS * norm(direction.r):
            dX, direction = self._mend(dX, direction, miss, leeway)
        return Move(dX, self._dual_step(direction.dy, direction.Z), direction)

    def _mend(
        self, dX: Array, direction: Direction, miss: Array, leeway: float
    ) -> tuple[Array, Direction]:
        tolerance = self._tolerance(direction.r)
        if norm(miss) > tolerance:
            self.was_refined = True
            dX, direction, miss = self._refine(dX, direction, miss, tolerance, leeway)
        if norm(miss) > tolerance and self._spoils_the_answer(miss) and not self.factor.is_by_qr:
            self.switch_to_qr()
            dX, direction, miss = self._refine(dX, direction, miss, tolerance, leeway)
        return dX, direction

    def _tolerance(self, r: Array) -> float:
        """A(ΔX) may miss r by too little to show in ‖r_p‖ or, through yᵀr_p, in the gap."""
        iterate = self.iterate
        relative_gap = min(1e-3, iterate.relative_errors().complementarity)
        unseen = min(
            self._workspace.b_scale * relative_gap, iterate.gap / (1e-300 + norm(iterate.point.y))
        )
        return max(1e-3 * unseen, _HARMLESS_MISS * norm(r))

    def _spoils_the_answer(self, miss: Array) -> bool:
        """Whether a miss costs enough digits to justify a QR factorisation."""
        iterate = self.iterate
        size = 1 + abs(iterate.primal_objective) + abs(iterate.dual_objective)
        shift_in_gap = abs(float(iterate.point.y @ miss))
        return norm(miss) > 3e-7 * self._workspace.b_scale or shift_in_gap > 1e-5 * size

    def _refine(
        self, dX: Array, direction: Direction, miss: Array, tolerance: float, leeway: float
    ) -> tuple[Array, Direction, Array]:
        """Run conjugate gradients on the true operator, with M's factor as the preconditioner.

        Corrections are added to ΔX itself, so each has the small rounding error of a small matrix.
        """
        workspace, scaling = self._workspace, self._scaling
        D_X, dy = direction.D_X, direction.dy
        best, least_miss = (dX, D_X, dy, miss), norm(miss)
        search, previous, failures = np.zeros(len(dy)), 1.0, 0
        for _ in range(_MOST_REFINEMENTS):
            preconditioned = self.factor.solve(miss)
            energy = float(miss @ preconditioned)
            search = preconditioned + energy / previous * search
            scaled = self._scaled_adjoint(search)
            curvature, previous = float(scaled @ scaled), energy
            if not (energy > 0 and curvature > 0):
                break
            length = energy / curvature
            scaled *= length
            if leeway < math.inf and norm(D_X - direction.D_X + scaled / self._root_mu) > leeway:
                break
            dX, dy = dX + scaling.unscale(scaled), dy + length * search
            D_X = D_X + scaled / self._root_mu
            miss = direction.r - workspace.apply(dX)
            failures += norm(miss) > 0.5 * least_miss
            if norm(miss) < least_miss:
                best, least_miss = (dX, D_X, dy, miss), norm(miss)
            if least_miss <= tolerance or failures == _MOST_IDLE_REFINEMENTS:
                break
        dX, D_X, dy, miss = best
        D_S = direction.D_S - (D_X - direction.D_X)
        return dX, direction._replace(D_X=D_X, D_S=D_S, dy=dy), miss

    def full_step(
        self, direction: Direction, theta: float, kind: StepKind = StepKind.MAIN, order: int = 1
    ) -> ScaledIterate:
        """Take the whole step (3.14), and shrink μ and ν by 1 − θ."""
        iterate, point = self.iterate, self.iterate.point
        dX, dS, direction = self.move(
            direction, math.inf if order == 1 else _CURVED_LEEWAY * (1 - theta)
        )
        step = Step(kind, theta, 1.0, 1.0, step_size(direction), order)
        dX += point.X
        dS += point.S
        after, shrink = Point(point.problem, dX, point.y + direction.dy, dS), 1 - theta
        mu, nu = shrink * iterate.mu, shrink * iterate.nu
        return iterate.homotopy.measure(after, iterate.k + 1, mu, nu, step)

    def direction_towards(self, R: Array, theta: float) -> Direction:
        """Solve for the step with D_X + D_S = R onto the perturbed problems of ν⁺ = (1 − θ)ν."""
        return self.solve(R, *self.residual_targets((1 - theta) * self.iterate.nu))

    def step_towards(self, R: Array, theta: float, kind: StepKind = StepKind.MAIN) -> ScaledIterate:
        return self.full_step(self.direction_towards(R, theta), theta, kind)


def step_size(direction: Direction) -> float:
    """Return ‖D_X‖² + ‖D_S‖², the quantity that the paper's analysis bounds."""
    return float(direction.D_X.dot(direction.D_X) + direction.D_S.dot(direction.D_S))
