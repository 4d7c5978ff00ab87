"""The Taylor series in θ of the path that leaves an iterate, from one factorisation of M.

In G's basis, with A∘B = (AB + BA)/2, the path X(θ) = V + Σ θʲD_Xʲ, S(θ) = V + Σ θʲD_Sʲ has

    X(θ)∘S(θ) = (1 − θ)(V² + θg),    g = (I − V²)/θ₀,

so it is back at the centre when θ is θ₀, the last step's. Each power of θ is one Newton system:

    V∘(D_X¹ + D_S¹) = g − V²,
    V∘(D_Xʲ + D_Sʲ) = −Σᵢ D_Xⁱ∘D_Sʲ⁻ⁱ, and for j = 2 also −g.

Only the first term moves the residuals. The terms are kept as Rʲ = D_Xʲ + D_Sʲ and
Eʲ = D_Xʲ − D_Sʲ, since 4 Σᵢ D_Xⁱ∘D_Sʲ⁻ⁱ = Σᵢ (RⁱRʲ⁻ⁱ − EⁱEʲ⁻ⁱ) and R¹ is diagonal.

A block with W = w/μ adds θW to the path's product, and has I + W in the place of I in g.
"""

import numpy as np

from solver_core.ipm.newton import Direction, NewtonSystem, ScaledIterate, StepKind
from solver_core.linalg import Array, chunks

_LEAST_THETA_0, _FIRST_THETA_0 = 0.05, 0.5
_FROM_SUM_AND_DIFFERENCE = np.array([[1, 1], [1, -1]]) / 2
_CACHED = 2**13  # entries of each term that are widened to double precision at once


def centring_theta(iterate: ScaledIterate) -> float:
    """Return θ₀, the θ at which the path is back at the centre."""
    last = iterate.step
    is_start = last.kind in (StepKind.START, StepKind.RESTART)
    return _FIRST_THETA_0 if is_start else max(_LEAST_THETA_0, last.theta)


class TaylorSeries:
    """The first `length` terms, and the right-hand side R of the next.

    They may be in single precision. A right-hand side is rounded before it is solved for, and a
    step is made from the right-hand sides and the Δyʲ alone, so its equations hold in full.
    """

    _forms_next_term = True

    def __init__(self, system: NewtonSystem, length: int) -> None:
        self._system, self.iterate = system, system.iterate
        iterate, homotopy = system.iterate, system.iterate.homotopy
        self._workspace, self._layout = homotopy.workspace, homotopy.workspace.layout
        v, nu, theta_0 = iterate.v, iterate.nu, centring_theta(iterate)
        self._g = g = (1 + iterate.W - v * v) / theta_0
        r, Z = system.residual_targets(nu)  # what rounding has left
        self._r, self._Z = nu * homotopy.r_p0 + r / theta_0, nu * homotopy.R_d0 + Z / theta_0
        self._compute_terms((g + iterate.W) / v - v, length)

    def _compute_terms(self, R_1: Array, length: int) -> None:
        rough, count = self._workspace.rough_type, length + self._forms_next_term
        self._terms = np.zeros((count, 2, self._layout.length), rough)  # Rʲ, Eʲ in row j − 1
        self._dy = np.empty((length, len(self._r)))
        v, R_1 = self.iterate.v, R_1.astype(rough)
        self._terms[0, 0, self._layout.diagonal] = R_1
        self._solve_for(1, R_1, self._r, self._Z)

        v_sums, R_1_sums = self._pair_sums(v.astype(rough)), self._pair_sums(R_1)
        for j in range(2, count + 1):
            R = self._terms[j - 1, 0]
            np.divide(self._cross_terms(j, R_1_sums), -2 * v_sums, out=R)
            if j == 2:
                R[self._layout.diagonal] -= self._g / v
            if j <= length:
                self._solve_for(j, R, np.zeros_like(self._r), None)

    def _pair_sums(self, d: Array) -> Array:
        """Return dᵢ + dₖ at each entry (i, k). Entry by entry times T, that is 2 diag(d)∘T."""
        return self._layout.pairwise(np.add, d)

    def _solve_for(self, j: int, R: Array, r: Array, Z: Array | None) -> Array:
        """Store Eʲ and Δyʲ, and return D_Sʲ."""
        term = self._system.solve(R, r, Z)
        np.subtract(term.D_X, term.D_S, out=self._terms[j - 1, 1], casting="same_kind")
        self._dy[j - 1] = term.dy
        return term.D_S

    def _cross_terms(self, j: int, R_1_sums: Array) -> Array:
        """Return 4 Σᵢ D_Xⁱ∘D_Sʲ⁻ⁱ."""
        total = R_1_sums * self._terms[j - 2, 0]  # R¹Rʲ⁻¹ + Rʲ⁻¹R¹
        if j == 2:
            total /= 2
        for algebra, stack in zip(self._workspace.algebras, self._layout.stacks, strict=True):
            R, E = (
                self._terms[: j - 1, i, stack.entries].reshape(-1, *stack.shape) for i in (0, 1)
            )
            total[stack.entries] -= algebra.convolution(E).ravel()
            if j > 3:
                total[stack.entries] += algebra.convolution(R[1:-1]).ravel()
        return total

    def matrices(self, weights: Array) -> Array:
        """Return Σ weightsⱼ·(D_Xʲ, D_Sʲ) in the terms' own precision."""
        terms = self._terms[: len(weights)].reshape(2 * len(weights), -1)
        mixing = np.multiply.outer(weights, _FROM_SUM_AND_DIFFERENCE).swapaxes(0, 1).reshape(2, -1)
        return mixing.astype(terms.dtype) @ terms

    def direction(self, weights: Array) -> Direction:
        R = np.einsum("j,jk->k", weights, self._terms[: len(weights), 0])
        dy = weights @ self._dy[: len(weights)]
        return self._system.direction_with(dy, R, weights[0] * self._r, weights[0] * self._Z)

    def gram(self, order: int) -> Array:
        """Return the inner products of R², …, Rᵖ."""
        terms = self._terms[1:order, 0]
        parts = (terms[:, part].astype(float) for part in chunks(terms.shape[1], _CACHED))
        return np.sum([part @ part.T for part in parts], axis=0)
