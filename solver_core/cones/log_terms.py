"""The terms −w·log det of the standard form's objective.

(P) minimises C•X − Σ wⱼ log det Xⱼ, and (D) maximises bᵀy + Σ wⱼ(log det Sⱼ + nⱼ(1 − log wⱼ)).
On the central path, block j has XⱼSⱼ = (wⱼ + μ)I.
"""

import math

import numpy as np

from solver_core.cones.layout import Layout
from solver_core.linalg import Array, frozen

_LEAST_GAP = 1e-24  # as a share of the weights, so that the gap can stand in for a positive μ


def dual_constant(weights: Array) -> float:
    """Return Σ w(1 − log w) over the rows that have a weight."""
    w = weights[weights > 0]
    return float(w @ (1 - np.log(w)))


class LogTerms:
    """`weights` has a number for each row, in the order of the layout's spectra."""

    def __init__(self, layout: Layout, of_indices: Array) -> None:
        self._layout = layout
        self.weights = frozen(of_indices[layout.indices(layout.diagonal)[0]])
        self._is_weighted = self.weights > 0
        self._dual_constant = dual_constant(self.weights)
        self._stacks = []  # each with the pieces in it that have a weight, and those weights
        for stack, rows in zip(layout.stacks, layout.split_values(self.weights), strict=True):
            if len(pieces := np.flatnonzero(rows[:, 0])):
                self._stacks.append((stack, pieces, rows[pieces, 0]))

    def _log_det(self, flat: Array) -> float:
        """Return Σ wⱼ log det of a matrix's blocks, which is −∞ outside the cone."""
        total = 0.0
        for stack, pieces, weights in self._stacks:
            try:
                L = np.linalg.cholesky(stack.of(flat)[pieces])
            except np.linalg.LinAlgError:
                return -math.inf
            total += 2 * float(weights @ np.log(L.diagonal(axis1=1, axis2=2)).sum(axis=1))
        return total

    def in_objectives(self, X: Array, S: Array) -> tuple[float, float]:
        """Return what is added to C•X and to bᵀy."""
        return -self._log_det(X), self._log_det(S) + self._dual_constant

    def gap(self, products: Array) -> float:
        """Return Σ λ − w − w·log(λ/w) over the eigenvalues λ of XS, which replaces Tr(XS)."""
        w = self.weights[self._is_weighted]
        ratios = products[self._is_weighted] / w
        weighted = w @ np.maximum(ratios - 1 - np.log(ratios), _LEAST_GAP)
        return float(products[~self._is_weighted].sum() + weighted)

    def centre(self, mu: float) -> Array:
        """Return c = √(1 + w/μ), which are the eigenvalues of V at the μ-centre."""
        return np.sqrt(1 + self.weights / mu)

    def trace_allowance(self, delta: float, zeta: float) -> float:
        """Estimate what the weights add to the bound of Lemma 4.10. It only guides restarts."""
        return float(2 * (1 + delta) * np.sqrt(self.weights).sum() + 3 * self.weights.sum() / zeta)
