"""The Taylor series with fewer and cheaper products, for blocks on which those are the main work.

The terms after the first only steer, so they are solved for in single precision while M allows it.
The step then takes one more solve in double precision, for the sum of their right-hand sides.

The next right-hand side, which only the Padé denominator needs, is never formed. The denominator is
fitted to the sketches Ωᵀ(V∘Rʲ)Ω instead, with a fixed Ω of few columns. These follow from the thin
products of the earlier terms with Ω.
"""

import numpy as np

from solver_core.cones import LARGE, Algebra, Stack
from solver_core.ipm.methods.taylor_series import TaylorSeries
from solver_core.ipm.newton import Direction, NewtonSystem, SingleProjection
from solver_core.linalg import Array, scattered_signs

_SKETCH_COLUMNS = 24


class LargeBlockSeries(TaylorSeries):
    _forms_next_term = False

    def __init__(self, system: NewtonSystem, length: int) -> None:
        single = SingleProjection(system)
        self._single = single if single.is_accurate() else None
        super().__init__(system, length)
        parts = map(self._sketched, self._workspace.algebras, self._layout.stacks)
        self._sketches = np.hstack(list(parts), dtype=float)

    def _solve_for(self, j: int, R: Array, r: Array, Z: Array | None) -> Array:
        if self._single is None:
            return super()._solve_for(j, R, r, Z)
        if j == 1:
            self._first_D_S = super()._solve_for(j, R, r, Z)
            return self._first_D_S
        D_S = self._single.dual_part(R)
        E = np.multiply(D_S, -2, out=self._terms[j - 1, 1])
        E += R
        return D_S

    def direction(self, weights: Array) -> Direction:
        if self._single is None:
            return super().direction(weights)
        first, diagonal = weights[0], self._layout.diagonal
        R = np.zeros_like(self._terms[0, 0])
        for weight, term in zip(weights[1:].tolist(), self._terms[1:, 0], strict=False):
            R += weight * term  # entry by entry, so that R is exactly symmetric
        D_X, D_S, dy, _, _ = self._system.solve(R, np.zeros_like(self._r), None)
        D_S += (first_D_S := first * self._first_D_S)
        D_X -= first_D_S
        D_X[diagonal] += first * self._terms[0, 0, diagonal]
        return Direction(D_X, D_S, dy + first * self._dy[0], first * self._r, first * self._Z)

    def _sketched(self, algebra: Algebra, stack: Stack) -> Array:
        """Return a row for each of V∘R², V∘R³, …, which for small blocks holds every entry."""
        (count, size, _), length = stack.shape, len(self._terms)
        terms = self._terms[:, :, stack.entries].reshape(length, 2, *stack.shape)
        g, ends = self._g[stack.values].reshape(count, size), range(1, length + 1)
        if size < LARGE:
            sums = np.array([[algebra.convolution(terms[:j, i]) for i in (0, 1)] for j in ends])
            rows = (sums[:, 1] - sums[:, 0]) / 4
            algebra.diagonal(rows[0])[:] -= g
            return rows.reshape(length, -1)
        omega = scattered_signs(size * _SKETCH_COLUMNS).reshape(size, -1) / _SKETCH_COLUMNS**0.5
        thin = (terms @ omega.astype(terms.dtype)).astype(float)
        sums = np.array([(thin[:j].mT @ thin[:j][::-1]).sum(axis=0) for j in ends])
        rows = (sums[:, 1] - sums[:, 0]) / 4
        rows[0] -= (omega.mT * g[:, None, :]) @ omega
        np.einsum("jkii->jki", rows)[:] = 0  # there, a term's trace would outweigh the rest
        return rows.reshape(length, -1)

    def gram(self, order: int) -> Array:
        """Return about the inner products of V∘R², …, V∘Rᵖ."""
        sketches = self._sketches[: order - 1]
        return sketches @ sketches.T
