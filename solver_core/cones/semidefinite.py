"""Positive semidefinite matrices, with all their entries. Those of order 1 are nonnegative."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular

from solver_core.cones.cone_stack import Automorphism, ConeStack, ToFractions
from solver_core.linalg import (
    Array,
    Indices,
    Mask,
    RationalMatrix,
    Rationals,
    TooLargeToSolveExactly,
    is_definite,
    is_definite_exactly,
    lapack,
)

_MOST_ENTRIES = 200_000  # of the matrix of a change of basis


class SemidefiniteCones(ConeStack):
    """A stack has the shape (count, order, order)."""

    def diagonal(self, stack: NDArray[Any]) -> NDArray[Any]:
        return stack.diagonal(axis1=1, axis2=2)

    def outer(self, d: NDArray[Any]) -> NDArray[Any]:
        return d[:, :, None] * d[:, None, :]

    def largest_beside_diagonal(self, sizes: Array) -> Array:
        return sizes.max(axis=2)

    def mirrored(self, stack: NDArray[Any]) -> NDArray[Any]:
        return stack.mT

    def negative_part(self, stack: Array) -> Array:
        if self.shape[1] == 1:
            return np.maximum(-stack, 0)
        with suppress(np.linalg.LinAlgError):
            np.linalg.cholesky(stack)
            return np.zeros(stack.shape)
        eigenvalues, Q = np.linalg.eigh(stack)
        return (Q * np.maximum(-eigenvalues, 0)[:, None, :]) @ Q.mT

    def is_inside(self, stack: Array, errors: Array | None, margin: Array | float) -> bool:
        return is_definite(stack, errors, margin)

    def is_inside_exactly(self, stack: Rationals, digits: int) -> bool:
        return all(is_definite_exactly(matrix, digits) for matrix in stack)

    def within(self, is_kept: Mask) -> Iterator[ConeStack]:
        counts, coordinates = is_kept.sum(axis=1), self.coordinates
        for order in np.unique(counts[counts > 0]).tolist():
            is_chosen = counts == order
            own = coordinates[is_chosen][self.outer(is_kept[is_chosen])]
            yield SemidefiniteCones(own, (int(is_chosen.sum()), order, order))

    def straightening(
        self, stack: Array, d: Array, tolerance: float, fractions: ToFractions
    ) -> Iterator[tuple[int, Automorphism, Mask]]:
        """With a basis of the kernel among the columns of U, UᵀMU is zero in those."""
        for number in np.flatnonzero(np.count_nonzero(d, axis=1) > 1).tolist():
            used = np.flatnonzero(d[number])
            units = d[number, used]
            factor = stack[number][np.ix_(used, used)] / np.outer(units, units)
            order, rank = lapack.pivoted_cholesky(factor, tolerance)
            if not 0 < rank < len(used):
                continue
            L, pivots, others = np.tril(factor[:, :rank]), order[:rank], order[rank:]
            kernel = -solve_triangular(L[:rank], L[rank:].T, lower=True, trans="T")
            kernel[np.abs(kernel) < tolerance] = 0
            kernel *= units[others] / units[pivots, None]
            i, j = kernel.nonzero()
            size = self.shape[1]
            shear = RationalMatrix.of(
                used[others[j]], used[pivots[i]], fractions(kernel[i, j]), (size, size)
            )
            identity = RationalMatrix.of_doubles(np.eye(size))
            change = Automorphism(_congruence(identity + shear), _congruence(identity - shear))
            yield number, change, np.isin(np.arange(size), used[pivots])


def _congruence(F: RationalMatrix) -> RationalMatrix:
    """Return the matrix of the map from M to FMFᵀ."""
    size, count = F.shape[0], len(F.values)
    if count**2 > _MOST_ENTRIES:
        raise TooLargeToSolveExactly
    first, second = np.divmod(np.arange(count**2), count)

    def flat(index: Indices) -> Indices:
        return index[first] * size + index[second]

    values = F.values[first] * F.values[second]
    return RationalMatrix.of(flat(F.rows), flat(F.columns), values, (size**2, size**2))
