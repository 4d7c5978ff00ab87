"""Whether a matrix like AAᵀ is factored sparsely, decided from its pattern alone.

`meets` marks the rows of A that meet in each column, or in each block of columns. The rows that
meet somewhere fill a square of the matrix. So a column that very many rows meet is kept apart, and
added to the factor as an update of low rank.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import spilu

from solver_core.linalg.arrays import Array, Indices, Mask, Sparse, chunks
from solver_core.linalg.sparse_cholesky import (
    MOST_SPARSE_ENTRIES,
    SYMMETRIC,
    SparseCholesky,
    sparse_cholesky,
)

# Rough nanoseconds; only their ratios matter. An update's cost includes its share of the solves.
_DENSE_FLOP, _DENSE_ENTRY = 0.02, 4.0
_SPARSE_FLOP, _SPARSE_ENTRY, _SPARSE_COLUMN, _SPARSE_CALLS = 0.4, 150.0, 500.0, 500_000.0
_UPDATE_CALLS, _UPDATE_ENTRY, _UPDATE_FLOP = 150_000.0, 100.0, 4.0
_FIRST_SAMPLE, _LARGEST_SAMPLE = 4000, 0.75  # in rows, and as a share of them


def dense_cost(order: int) -> float:
    return _DENSE_FLOP * order**3 / 3 + _DENSE_ENTRY * order**2


def least_sparse_cost(order: int, entries: float) -> float:
    """Return the cost of a sparse factor of a matrix with so many entries, were there no fill."""
    return _SPARSE_CALLS + _SPARSE_COLUMN * order + _SPARSE_ENTRY * entries / 2


class Sparsity(NamedTuple):
    """What is known of a sparse factor before its rows are ordered."""

    meets: Sparse  # without the columns that are kept apart
    is_apart: Mask  # for each column
    rank: int  # of the update
    entries: float  # at least as many as the sparse part has
    update_cost: float

    @property
    def least_cost(self) -> float:
        return least_sparse_cost(self.meets.shape[0], self.entries) + self.update_cost

    def pattern(self) -> Sparse:
        return self.meets @ self.meets.T + sp.eye_array(self.meets.shape[0], dtype=bool)

    def count_entries(self, most: int) -> int:
        """Count the pattern's entries band by band, and stop once they are more than `most`."""
        order, transposed, count = self.meets.shape[0], self.meets.T.tocsr(), 0
        for band in chunks(order, max(1, order // 100)):
            if (count := count + (self.meets[band] @ transposed).nnz) > most:
                break
        return count


def find_sparsity(meets: Sparse, ranks: Indices | int = 1) -> Sparsity | None:
    """Choose the columns to keep apart, or return None if a dense factor is surely cheaper.

    `ranks` bounds the rank of each column's share of the matrix.
    """
    order, width = meets.shape
    if least_sparse_cost(order, order) > dense_cost(order):
        return None
    meets = sp.csr_array(
        (np.ones(meets.nnz, bool), meets.indices.copy(), meets.indptr), meets.shape
    )
    counts, ranks = np.bincount(meets.indices, minlength=width), np.broadcast_to(ranks, width)
    squares = counts**2.0 * (_SPARSE_ENTRY / 2 + _SPARSE_FLOP * counts / 3)
    dense = np.flatnonzero(squares > ranks * (_UPDATE_CALLS + _UPDATE_ENTRY * order))
    dense = dense[np.argsort(-squares[dense] / ranks[dense], kind="stable")]

    def keeping_apart(count: int) -> Sparsity:
        is_apart = np.zeros(width, bool)
        is_apart[dense[:count]] = True
        rest, rank = meets[:, ~is_apart] if count else meets, int(ranks[is_apart].sum())
        entries = float(np.minimum(rest @ counts[~is_apart], order).sum())
        each = _UPDATE_CALLS + order * (_UPDATE_ENTRY + _UPDATE_FLOP * rank)
        cost = rank * each + _SPARSE_COLUMN * order if rank else 0.0
        return Sparsity(rest, is_apart, rank, entries, cost)

    # Columns may fill the same square, so that only keeping all of them apart gains anything.
    tried = {len(dense) >> halvings for halvings in range(len(dense).bit_length() + 1)}
    best = min(map(keeping_apart, sorted(tried)), key=lambda each: each.least_cost)
    return best if best.least_cost < dense_cost(order) else None


class Ordering(NamedTuple):
    order: Indices  # of elimination
    entries: int  # of the triangular factor
    cost: float  # without the update


def sparse_ordering(
    pattern: Sparse, update_cost: float = 0.0, most_entries: float = math.inf
) -> Ordering | None:
    """Order a symmetric pattern with a full diagonal, or return None if a dense factor is cheaper.

    Nothing numerical is factored to find out. The count ends as soon as it passes `most_entries`.
    """
    size = pattern.shape[0]
    allowance = dense_cost(size) - update_cost - least_sparse_cost(size, 0)
    if _SPARSE_ENTRY * pattern.nnz / 2 > allowance or pattern.nnz > MOST_SPARSE_ENTRIES:
        return None
    pattern = sp.csr_array(pattern)
    if (least := _entries_by_samples(pattern, most_entries)) > most_entries:
        return Ordering(np.arange(size), int(least), dense_cost(size))
    return _counted(pattern, allowance, most_entries)


def _entries_by_samples(pattern: Sparse, most_entries: float) -> float:
    """Estimate the factor's entries from below, since ordering a hopeless matrix can take hours.

    A random share f of the rows keeps f² of the best factor's entries, enough for its own factor.
    """
    size, least = pattern.shape[0], 0.0
    if size * size / 2 <= most_entries or _envelope(pattern) <= most_entries:
        return least
    draws, share = np.random.default_rng(0).random(size), _FIRST_SAMPLE / size
    while least <= most_entries and share < _LARGEST_SAMPLE:
        rows = np.flatnonzero(draws < share)
        sample = _counted(pattern[rows][:, rows], math.inf, most_entries)
        assert sample is not None
        least = (sample.entries - len(rows)) / share**2
        share *= 1.5 if least < most_entries / 100 else 1.1  # the fill sets in abruptly
    return least


def _envelope(pattern: Sparse) -> float:
    """Bound the factor's entries from above, by those of an order with a narrow band."""
    is_full = _nearly_full(pattern)
    rest = pattern[~is_full][:, ~is_full]
    if rest.shape[0] == 0:
        return math.inf
    place = np.argsort(reverse_cuthill_mckee(rest, symmetric_mode=True))
    first = np.minimum.reduceat(place[rest.indices], rest.indptr[:-1])
    return float((place - first).sum() + is_full.sum() * len(is_full))


def _nearly_full(pattern: Sparse) -> Mask:
    return np.diff(pattern.indptr) > 10 * math.sqrt(pattern.shape[0])


def _counted(pattern: Sparse, allowance: float, most_entries: float) -> Ordering | None:
    """Order the pattern, and count the factor's entries and cost, or give up at the allowance."""
    size, order = pattern.shape[0], _minimum_degree(pattern)
    upper = sp.triu(pattern[order][:, order], k=1, format="csr")
    # A column of L has the entries of the matrix's own, and of its children in the tree.
    inherited: dict[int, set[int]] = {}
    starts, entries, cost = upper.indptr.tolist(), size, 0.0
    for column in range(size):
        below = inherited.pop(column, set())
        below.discard(column)
        below.update(upper.indices[starts[column] : starts[column + 1]].tolist())
        # The later columns have at least the entries among these.
        count, to_come = len(below), len(below) * (len(below) - 1) // 2
        entries += count
        cost += count * (_SPARSE_ENTRY + _SPARSE_FLOP * count)
        if cost + _SPARSE_ENTRY * to_come > allowance:
            return None
        if entries + to_come > most_entries:
            return Ordering(order, entries + to_come, dense_cost(size))
        if below and (siblings := inherited.setdefault(min(below), below)) is not below:
            siblings |= below
    return Ordering(order, entries, cost + least_sparse_cost(size, 0))


def _minimum_degree(pattern: Sparse) -> Indices:
    """Order by minimum degree. Nearly full rows go last, or SuperLU would take quadratic time."""
    size = pattern.shape[0]
    is_full = _nearly_full(pattern)
    rest = np.flatnonzero(~is_full)
    if len(rest):
        # SuperLU gives its ordering only with a factor, so ask for one that drops every entry.
        dominant = (pattern[rest][:, rest] != 0) + size * sp.eye_array(len(rest))
        factor = spilu(
            dominant.tocsc(), 1.0, 1.0, permc_spec="MMD_AT_PLUS_A", panel_size=1, **SYMMETRIC
        )
        rest = rest[np.argsort(factor.perm_c)]
    return np.append(rest, np.flatnonzero(is_full))


class SparseGram(NamedTuple):
    """The rows `order` of a matrix A, by their sparse and their dense columns."""

    order: Indices
    sparse: Sparse
    dense: Array

    def select(self, is_kept: Mask) -> "SparseGram":
        return SparseGram(self.order[is_kept], self.sparse[is_kept], self.dense[is_kept])

    def factor(self, shift: float = 0.0) -> SparseCholesky:
        """Factor AAᵀ, in this order of its rows."""
        return sparse_cholesky(self.sparse @ self.sparse.T, self.dense.T, shift)


def sparse_gram(A: Sparse, most_entries: float) -> SparseGram | None:
    """Prepare a sparse factor of AAᵀ, or return None if it is too large or a dense one cheaper."""
    if (sparsity := find_sparsity(A)) is None:
        return None
    found = sparse_ordering(sparsity.pattern(), sparsity.update_cost, most_entries)
    if found is None or found.entries > most_entries:
        return None
    A, is_apart = A[found.order], sparsity.is_apart
    return SparseGram(
        found.order, A[:, ~is_apart] if sparsity.rank else A, A[:, is_apart].toarray()
    )
