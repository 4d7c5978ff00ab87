"""Formulas that add the share of a whole stack of small blocks to M's lower triangle."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Stack
from solver_core.ipm.newton.schur.triangles import SCRATCH, upper_form
from solver_core.linalg import Array, Sparse, chunks, lapack


class DenseStack:
    """Add ÃÃᵀ to M, with Ã_i = GᵀA_iG. This suits dense or tiny data."""

    def __init__(self, A: Sparse, stack: Stack) -> None:
        self._A = A.toarray().reshape(-1, *stack.shape)

    def add(self, M: Array, G: Array) -> None:
        scaled = self._A * (G * G) if G.shape[1] == 1 else G.mT @ self._A @ G
        scaled = scaled.reshape(len(M), -1)
        if len(M) < 200:
            M += scaled.dot(scaled.T)
        else:
            lapack.lower_gram(scaled, M, adds=True)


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
