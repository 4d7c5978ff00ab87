"""Formulas that add the share of a whole stack of small blocks to M's lower triangle."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Factor, Stack
from solver_core.ipm.newton.schur.triangles import SCRATCH, upper_form
from solver_core.linalg import Array, Mask, Sparse, chunks, lapack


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

    The columns of F that `is_dense` marks are multiplied as a dense matrix, or kept out of M.
    """

    def __init__(self, A: Sparse, is_dense: Mask) -> None:
        self._A, self._is_dense = sp.csr_array(A), is_dense
        self._dense_columns = np.flatnonzero(is_dense)

    def split(self, T: Sparse) -> tuple[Sparse, Array]:
        """Return the share of the sparse columns of F, and its dense columns."""
        F = self._A @ T
        if len(self._dense_columns) == F.shape[1]:
            return sp.csr_array((F.shape[0],) * 2), F.toarray()
        dense = np.zeros((F.shape[0], 0))
        if len(self._dense_columns):
            dense = F[:, self._dense_columns].toarray()
            F.data[self._is_dense[F.indices]] = 0
            F.eliminate_zeros()
        return F @ F.T, dense

    def add(self, M: Array, T: Sparse) -> None:
        share, dense = self.split(T)
        share = share.tocoo()
        M[share.row, share.col] += share.data
        if dense.size:
            _add_gram(M, dense)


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
