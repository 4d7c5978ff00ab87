"""The Taylor series in θ of the path that leaves an iterate, from one factorisation of M.

In G's basis, with A∘B = (AB + BA)/2, the path X(θ) = V + Σ θʲD_Xʲ, S(θ) = V + Σ θʲD_Sʲ has

    X(θ)∘S(θ) = (1 − θ)(V² + θg),    g = (I − V²)/θ₀,

so it is back at the centre when θ is θ₀, the last step's. Each power of θ is one Newton system:

    V∘(D_X¹ + D_S¹) = g − V²,
    V∘(D_Xʲ + D_Sʲ) = −Σᵢ D_Xⁱ∘D_Sʲ⁻ⁱ, and for j = 2 also −g.

Only the first term moves the residuals.
"""

import numpy as np

from solver_core.algebra import Array
from solver_core.newton import Direction, NewtonSystem, ScaledIterate, StepKind

_LEAST_THETA_0, _FIRST_THETA_0 = 0.05, 0.5


def centring_theta(iterate: ScaledIterate) -> float:
    """θ₀."""
    last = iterate.point.step
    is_start = last.kind in (StepKind.START, StepKind.RESTART)
    return _FIRST_THETA_0 if is_start else max(_LEAST_THETA_0, last.theta)


class TaylorSeries:
    """Row j − 1 of `D` holds D_Xʲ and D_Sʲ, and that of `dy` holds Δyʲ."""

    def __init__(self, system: NewtonSystem, order: int) -> None:
        self.iterate = iterate = system.iterate
        self._workspace, homotopy = iterate.homotopy.workspace, iterate.homotopy
        layout, v, nu = self._workspace.layout, iterate.v, iterate.point.nu
        self.D, self.dy = np.empty((order, 2, layout.length)), np.empty((order, len(iterate.r_p)))

        theta_0 = centring_theta(iterate)
        g = (1 - v * v) / theta_0
        r, Z = system.residual_targets(nu)  # what rounding has left
        self._r, self._Z = nu * homotopy.r_p0 + r / theta_0, nu * homotopy.R_d0 + Z / theta_0
        self._keep(1, system.solve(g / v - v, self._r, self._Z))
        v_sums = layout.join([w[:, :, None] + w[:, None, :] for w in layout.split_values(v)])
        for j in range(2, order + 1):
            R = self._cross_terms(j)
            R /= -v_sums
            if j == 2:
                R[layout.diagonal] -= g / v
            self._keep(j, system.solve(R, np.zeros_like(r), None))

    def _keep(self, j: int, term: Direction) -> None:
        self.D[j - 1, 0], self.D[j - 1, 1], self.dy[j - 1] = term.D_X, term.D_S, term.dy

    def _cross_terms(self, j: int) -> Array:
        """2 Σᵢ D_Xⁱ∘D_Sʲ⁻ⁱ."""
        layout, parts = self._workspace.layout, []
        for algebra, stack in zip(self._workspace.algebras, layout.stacks, strict=True):
            D = self.D[: j - 1, :, stack.entries].reshape(j - 1, 2, *stack.shape)
            half = algebra.product_sum(D[:, 0], D[::-1, 1])
            parts.append(half + half.mT)
        return layout.join(parts)

    def matrices(self, weights: Array) -> Array:
        """Σ weightsⱼ·(D_Xʲ, D_Sʲ), over as many terms as there are weights."""
        return (weights @ self.D[: len(weights)].reshape(len(weights), -1)).reshape(2, -1)

    def direction(self, weights: Array) -> Direction:
        D_X, D_S = self.matrices(weights)
        dy = weights @ self.dy[: len(weights)]
        return Direction(D_X, D_S, dy, weights[0] * self._r, weights[0] * self._Z)

    def gram(self, order: int) -> Array:
        """The inner products of the terms 2 to `order`."""
        terms = self.D[1:order].reshape(order - 1, -1)
        return terms @ terms.T
