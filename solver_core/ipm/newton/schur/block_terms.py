"""Formulas that add the share of one block to M's lower triangle; the upper one is scrap.

A block's constraints fall into three classes: rank-one, heavy and light. Each formula covers the
products of its class with itself and with the classes after it. Where each constraint fills a small
square, one formula for such local constraints takes the place of the last two.
"""

import math

import numpy as np
import scipy.sparse as sp

from solver_core.ipm.newton.schur.triangles import SCRATCH, Triangles
from solver_core.linalg import Array, Indices, Sparse, chunks, distinct, lapack


def _is_consecutive(ascending: Indices) -> bool:
    return bool(ascending[-1] - ascending[0] + 1 == len(ascending))


def _add_at(M: Array, rows: Indices, columns: Indices, values: Array) -> None:
    if _is_consecutive(rows) and _is_consecutive(columns):
        M[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1] += values
    else:  # several times as fast as through `np.ix_`
        np.add.at(M.ravel(), (len(M) * rows[:, None] + columns).ravel(), values.ravel())


def _add_both_ways(M: Array, members: Indices, columns: Array) -> None:
    """Add the products of `members` with another class, both above and below the diagonal."""
    M[members] += columns.T
    M[:, members] += columns


class LightConstraints:
    """Add B K Bᵀ to M in bands of rows, with K = P ⊗ₛ P on the entries in use."""

    def __init__(self, A: Sparse, size: int, members: Indices) -> None:
        self._own = own = Triangles(A, size, members)
        self._is_diagonal = bool(np.all(own.i == own.j))
        work = np.cumsum(np.diff(own.B.indptr)[members])
        reuse = own.B.nnz / len(own.i)
        band_of = (work - 1) // (reuse * max(32, 2 * SCRATCH // len(own.i)))
        self._bands = []
        for rows in np.split(members, np.flatnonzero(np.diff(band_of)) + 1):
            columns = members[members <= rows[-1]]
            if _is_consecutive(rows):  # then a few empty columns cost less than scattering
                columns = np.arange(columns[0], columns[-1] + 1)
            band, earlier = own.B[rows], own.B[columns]
            used = distinct(band.indices)
            earlier.resize(earlier.shape[0], earlier.indices.max() + 1)
            self._bands.append((rows, columns, used, band[:, used], earlier))

    def add(self, M: Array, P: Array) -> None:
        for rows, columns, used, band, earlier in self._bands:
            i, j = self._own.i[: earlier.shape[1]], self._own.j[: earlier.shape[1]]
            P_i = P.take(self._own.i[used], axis=1)
            K = P_i.take(i, axis=0)
            if self._is_diagonal:
                K *= 2 * K
            else:
                P_j = P.take(self._own.j[used], axis=1)
                K *= P_j.take(j, axis=0)
                crossed = P_j.take(i, axis=0)
                crossed *= P_i.take(j, axis=0)
                K += crossed
            _add_at(M, rows, columns, band @ (earlier @ K).T)


class HeavyConstraints:
    """Form T = P A_j P from the rows where A_j has entries, then M_ij = A_i•T."""

    def __init__(self, A: Sparse, size: int, members: Indices, light: Indices) -> None:
        self._own = Triangles(A, size, members)
        self._light = Triangles(A, size, light) if len(light) else None
        self._own_B = self._own.B
        if self._own_B.nnz > self._own_B.shape[0] * self._own_B.shape[1] / 8:
            self._own_B = self._own_B.toarray()
        self._batches = []
        for part in chunks(len(members), 4 * SCRATCH // size**2):
            rows = members[part]
            stacked = A[rows].reshape((len(rows) * size, size)).tocsr()
            is_empty = (np.diff(stacked.indptr) == 0).reshape(len(rows), size)
            width = size - is_empty.sum(axis=1).min()
            support = np.argsort(is_empty, axis=1, kind="stable")[:, :width]
            stacked = stacked[(support + size * np.arange(len(rows))[:, None]).ravel()]
            if stacked.nnz > stacked.shape[0] * size / 8:
                stacked = stacked.toarray()
            self._batches.append((rows, support, math.sqrt(2) * stacked))

    def add(self, M: Array, P: Array) -> None:
        size = len(P)
        for rows, support, stacked in self._batches:
            AP = stacked @ P if sp.issparse(stacked) else lapack.product(stacked, P)
            left, right = P[support].mT, AP.reshape(len(rows), -1, size)
            if left[0].size * size < lapack.BRIEF_PRODUCT:
                T = left @ right
            else:
                T = np.empty((len(rows), size, size))
                for operands in zip(left, right, T, strict=True):
                    lapack.product(*operands)
            by_entry = T.reshape(len(rows), -1).T
            if sp.issparse(self._own_B):
                M[rows] += (self._own_B @ by_entry[self._own.flat]).T
            else:
                stop = rows[-1] + 1
                M[rows, :stop] += lapack.product(by_entry[self._own.flat].T, self._own_B[:stop].T)
            if self._light is not None:
                _add_both_ways(M, rows, self._light.B @ by_entry[self._light.flat])


class LocalConstraints:
    """Sum (A_i P A_j)∘P over the few rows in which A_i and A_j have entries.

    This suits the stiffness matrices of finite elements, and others that fill a small square.
    """

    def __init__(self, A: Sparse, size: int, members: Indices) -> None:
        stacked = A[members].reshape((len(members) * size, size)).tocsr()
        kept = np.flatnonzero(np.diff(stacked.indptr))
        self._members, self._stacked = members, stacked[kept]
        owners, self._support = np.divmod(kept, size)
        starts = np.searchsorted(owners, np.arange(len(members) + 1))
        sums = sp.csr_array((np.ones(len(kept)), np.arange(len(kept)), starts))
        self._bands = []
        for part in chunks(len(members), max(8, 2 * SCRATCH * len(members) // len(kept) ** 2)):
            first, last = part.start, min(part.stop, len(members))
            own, earlier = slice(starts[first], starts[last]), slice(starts[last])
            within = starts[first:last] - own.start
            self._bands.append((part, own, within, self._stacked[earlier], sums[:last, earlier]))

    def add(self, M: Array, P: Array) -> None:
        AP, support, members = self._stacked @ P, self._support, self._members
        for part, own, within, earlier, sums in self._bands:
            terms = earlier @ np.ascontiguousarray(AP[own].T)
            terms *= P.take(support[own], axis=1).take(support[: own.stop], axis=0)
            products = np.add.reduceat(sums @ terms, within, axis=1)
            _add_at(M, members[part], members[: part.stop], products.T)


class RankOneConstraints:
    """A_j = ±aaᵀ, so with w = Pa the product M_ij is ±wᵀA_iw."""

    def __init__(
        self, A: Sparse, members: Indices, vectors: Array, signs: Array, others: Indices
    ) -> None:
        self._members, self._vectors, self._signs = members, vectors, signs
        self._others = Triangles(A, vectors.shape[1], others) if len(others) else None

    def add(self, M: Array, P: Array) -> None:
        members, signs, others = self._members, self._signs, self._others
        W = lapack.product(P, self._vectors.T)
        entry_count = 0 if others is None else len(others.i)
        for part in chunks(len(members), 4 * SCRATCH // max(len(members), entry_count)):
            inner = lapack.product(self._vectors[part], W)
            _add_at(M, members[part], members, inner**2 * np.outer(signs[part], signs))
            if others is not None:
                T = W[others.i, part] * W[others.j, part] * (math.sqrt(2) * signs[part])
                _add_both_ways(M, members[part], others.B @ T)


def rank_one_factor(positions: Indices, values: Array, size: int) -> tuple[Array, float] | None:
    """Return a and the sign if the matrix with these sorted entries is sign·aaᵀ to rounding."""
    width = math.isqrt(len(values))
    support = positions[:width] % size
    if not np.array_equal(positions, (support[:, None] * size + support).ravel()):
        return None
    core = values.reshape(width, width)
    sign = math.copysign(1.0, core[0, 0])
    a = core[0] / math.sqrt(abs(core[0, 0]))
    if not np.allclose(sign * np.outer(a, a), core, rtol=2e-15, atol=0):
        return None
    vector = np.zeros(size)
    vector[support] = a
    return vector, sign
