"""Positive semidefinite matrices, with all their entries: their algebra, and their membership."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.linalg import solve_triangular

from solver_core.cones.algebra import Algebra, Shape, positive_roots
from solver_core.cones.cone_stack import Automorphism, ConeStack, ToFractions
from solver_core.linalg import (
    Array,
    Indices,
    Mask,
    RationalMatrix,
    Rationals,
    Sparse,
    TooLargeToSolveExactly,
    is_definite,
    is_definite_exactly,
    lapack,
)

_MOST_ENTRIES = 200_000  # of the matrix of a change of basis


class SmallBlocks(Algebra):
    """The algebra of small blocks, batched by NumPy. Subclasses compute the same things faster."""

    def diagonal(self, B: Array) -> Array:
        return np.einsum("...ii->...i", B)

    def transposed(self, B: Array) -> Array:
        return B.mT

    def pairs(self, d: Array, shape: Shape) -> tuple[Array, Array]:
        return d[:, :, None], d[:, None, :]

    def in_plane(self, B: Array) -> Array:
        return B

    def pencil(self, B: Array) -> Array:
        return B

    def membership(self, entries: slice, shape: Shape) -> ConeStack:
        return SemidefiniteCones(entries, shape)

    def product(self, A: Array, B: Array) -> Array:
        return A @ B

    def left_product(self, F: Array, columns: Array) -> Array:
        return (F @ columns.reshape(*columns.shape[:-2], -1)).reshape(columns.shape)

    def right_product(self, columns: Array, F: Array) -> Array:
        return F.mT[:, None] @ columns

    def quadratic(self, F: Array, Z: Array) -> Array:
        half = F @ Z @ F / 2
        return half + half.mT

    def square_distances(self, X: Array, S: Array, target: Array | float) -> Array:
        K = self.product(X, S)
        K.reshape(len(K), -1)[:, :: K.shape[1] + 1] -= target
        return np.einsum("kij,kji->ki", K, K).sum(axis=1, dtype=float)

    def cholesky(self, B: Array) -> Array:
        return np.asarray(np.linalg.cholesky(B), float)

    def inverse(self, B: Array) -> Array:
        return np.asarray(np.linalg.inv(B), float)

    def eigenvalues(self, B: Array) -> Array:
        return np.asarray(np.linalg.eigvalsh(B), float)

    def function(self, f: Callable[[Array], Array], B: Array) -> Array:
        values, Q = np.linalg.eigh(B)
        return (Q * f(values)[..., None, :]) @ Q.mT

    def nt_factor(self, X: Array, S: Array) -> tuple[Array, Array]:
        L = np.linalg.cholesky(X)
        eigenvalues, Q = np.linalg.eigh(L.mT @ S @ L)
        sigma = positive_roots(eigenvalues)
        return L @ Q / np.sqrt(sigma)[:, None, :], sigma

    def factor_as_blocks(self, G: Array) -> Array:
        return G

    def scale(self, G: Array, Z: Array) -> Array:
        return G.mT @ Z @ G

    def unscale(self, G: Array, W: Array) -> Array:
        half = G @ W @ G.mT
        half *= 0.5
        return half + half.mT

    def newton_image(self, G: Array, R: Array, Z: Array | None, P: Array | None = None) -> Array:
        image = G * R[:, None, :] if R.ndim == 2 else G @ R
        if Z is not None:
            image -= G @ (G.mT @ Z @ G)
        return image @ G.mT

    def schur_operand(self, G: Array) -> Array:
        return self.gram(G)

    def schur_terms(self, shape: Shape) -> int:
        return shape[0]

    def schur_pattern(self, A: Sparse, shape: Shape) -> tuple[Sparse, Indices]:
        """Each block is a term, whose rank is at most the entries in use in its upper triangle."""
        count, size, _ = shape
        marks = np.ones(A.nnz, bool), A.indices // size**2, A.indptr.copy()
        meets = sp.csr_array(marks, shape=(A.shape[0], count))
        meets.sum_duplicates()
        twice = np.zeros(shape, np.int8)
        twice.ravel()[A.indices] = 1
        np.einsum("kii->ki", twice)[:] *= 2
        return meets, (twice.sum(axis=(1, 2), dtype=np.intp) // 2).clip(1)

    def scaled_rows(self, G: Array, rows: Array) -> Array:
        size = G.shape[1]
        i, j = np.triu_indices(size)
        scaled = (G.mT @ rows @ G).reshape(*rows.shape[:2], -1).take(i * size + j, axis=2)
        scaled *= np.where(i == j, 1.0, math.sqrt(2))
        return scaled.reshape(len(rows), -1)

    def product_flops(self, shape: Shape) -> int:
        return 2 * shape[0] * shape[1] ** 3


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
