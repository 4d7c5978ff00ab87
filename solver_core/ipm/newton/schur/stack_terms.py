"""Formulas that add the share of a whole stack of small blocks to M's lower triangle."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Factor, Stack
from solver_core.ipm.newton.schur.triangles import SCRATCH, upper_form
from solver_core.linalg import Array, Indices, Mask, Sparse, chunks, lapack

_LONG_COLUMN = 16
_DENSE_ENTRY, _DENSE_PRODUCT = 0.9, 0.01  # in multiply-adds of a sparse product


class DenseStack:
    """Add ÃÃᵀ to M, with Ã_i = GᵀA_iG. This suits dense or tiny data."""

    def __init__(self, A: Sparse, stack: Stack) -> None:
        self._A, self._algebra = A.toarray().reshape(-1, *stack.shape), stack.algebra

    def add(self, M: Array, G: Factor) -> None:
        _add_gram(M, self._algebra.scale(G, self._A).reshape(len(M), -1))


def _add_gram(M: Array, rows: Array) -> None:
    if len(M) < 200:
        M += rows.dot(rows.T)
    else:
        lapack.lower_gram(rows, M, adds=True)


class RootStack:
    """Add FFᵀ to M, where F = AT for a stack whose scaling has a sparse root T.

    The columns of F that `is_apart` marks are kept out of a sparse M.
    """

    def __init__(self, A: Sparse, is_apart: Mask) -> None:
        self._A, self._is_apart = sp.csr_array(A), is_apart

    def split(self, T: Sparse) -> tuple[Sparse, Array]:
        """Return the share of the columns of F that stay in M, and the other columns."""
        F = self._A @ T
        apart = _taken_out(F, self._is_apart)
        rows, long = _long_columns(F)
        share = F @ F.T
        if len(rows):
            places = np.repeat(rows, len(rows)), np.tile(rows, len(rows))
            share += sp.csr_array(((long @ long.T).ravel(), places), shape=share.shape)
        return share, apart

    def add(self, M: Array, T: Sparse) -> None:
        rows, long = _long_columns(F := self._A @ T)
        share = (F @ F.T).tocoo()
        M[share.row, share.col] += share.data
        if len(rows) == len(M):
            _add_gram(M, long)
        else:
            M[np.ix_(rows, rows)] += long @ long.T


def _taken_out(F: Sparse, is_taken: Mask) -> Array:
    """Return the marked columns as a dense matrix, and remove their entries from F."""
    columns, is_in = np.zeros((F.shape[0], np.count_nonzero(is_taken))), is_taken[F.indices]
    if is_in.any():
        rows = np.searchsorted(F.indptr, np.flatnonzero(is_in), side="right") - 1
        columns[rows, (np.cumsum(is_taken) - 1)[F.indices[is_in]]] = F.data[is_in]
        F.data[is_in] = 0
        F.eliminate_zeros()
    return columns


def _long_columns(F: Sparse) -> tuple[Indices, Array]:
    """Take the long columns out of F where a dense product is quicker. Return their rows too."""
    counts = np.bincount(F.indices, minlength=F.shape[1])
    is_long = counts >= max(_LONG_COLUMN, counts.max() / 8)
    if is_long.any():
        rows = _rows_with(F, is_long)
        dense = len(rows) ** 2 * (_DENSE_ENTRY + _DENSE_PRODUCT * np.count_nonzero(is_long))
        if dense < np.square(counts[is_long], dtype=float).sum():
            return rows, _taken_out(F, is_long)[rows]
    return np.zeros(0, np.intp), np.zeros((0, 0))


def _rows_with(F: Sparse, is_chosen: Mask) -> Indices:
    """Return the rows that have an entry in one of the marked columns."""
    return np.flatnonzero(np.diff(np.append(0, np.cumsum(is_chosen[F.indices]))[F.indptr]))


class KroneckerStack:
    """Add B K Bᵀ to M, with K = blockdiag(P ⊗ₛ P). This suits sparse data in many small blocks."""

    def __init__(self, A: Sparse, stack: Stack) -> None:
        count, size, _ = stack.shape
        m = A.shape[0]
        constraint, block, i, j, weight = upper_form(A, size)
        # Only the entries that some block uses: an arrow has few.
        used, slot = np.unique(i * size + j, return_inverse=True)
        (self._i, self._j), width = np.divmod(used, size), len(used)
        column = block * width + slot
        self._B = sp.csr_array((weight, (constraint, column)), shape=(m, count * width))
        # One row for each pair of a block and a constraint that meet.
        pairs, pair = np.unique(block.astype(np.int64) * m + constraint, return_inverse=True)
        self._by_pair = sp.csr_array((weight, (pair, column)), shape=(len(pairs), count * width))
        # KBᵀ has a fixed pattern, and its entries are those of (_by_pair @ K) in this order.
        rows = (pairs // m * width)[:, None] + np.arange(width)
        coordinates = rows.ravel(), np.repeat(pairs % m, width)
        self._KBt = sp.csr_array((np.arange(rows.size), coordinates), shape=(count * width, m))

    @cached_property
    def _bands(self) -> list[tuple[slice, Sparse]]:
        m = self._B.shape[0]
        return [(part, self._B[part]) for part in chunks(m, 4 * SCRATCH // max(1, m))]

    def add(self, M: Array, P: Array) -> None:
        KBt = self._right_factor(P)
        for rows, band in self._bands:
            M[rows] += (band @ KBt).toarray()

    def share(self, P: Array) -> Sparse:
        """Return this stack's share of M as a sparse matrix, with both triangles."""
        return self._B @ self._right_factor(P)

    def _right_factor(self, P: Array) -> Sparse:
        P_i, P_j, i, j = P[:, self._i], P[:, self._j], self._i, self._j
        K = P_i[:, :, i] * P_j[:, :, j] + P_i[:, :, j] * P_j[:, :, i]
        values = (self._by_pair @ K.reshape(-1, len(i))).take(self._KBt.data)
        return sp.csr_array((values, self._KBt.indices, self._KBt.indptr), shape=self._KBt.shape)
