"""Constraints that follow from the others, or contradict them.

The Newton step leaves dependent constraints out (their y_i stay 0). Residuals still count them.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.algebra import Array, Indices, Sparse, chunks, lapack, largest_entry, norm

_SUSPECT_PIVOT = 1e-11  # of the Gram matrix of unit rows, which squares a row's distance
_DEPENDENT_DISTANCE = 1e-12  # of a unit row from the others' span, measured directly
_CONTRADICTION = 1e-8  # in b, relative to its largest entry


class Dependence(NamedTuple):
    kept: Indices
    dropped: Indices
    contradiction: Array | None  # a y with Aᵀy = 0 and bᵀy = 1


def find_dependence(A: Sparse, b: Array, row_norms: Array) -> Dependence:
    is_dropped = row_norms == 0
    contradiction = None
    for row in np.flatnonzero(is_dropped & (b != 0))[:1]:
        contradiction = np.zeros(len(b))
        contradiction[row] = 1 / b[row]

    core = _entangled_rows(A, np.flatnonzero(~is_dropped))
    if len(core):
        unit_rows = sp.diags_array(1 / row_norms[core]) @ A[core]
        unit_b = b[core] / row_norms[core]
        worst_mismatch = _CONTRADICTION if contradiction is None else np.inf
        for row, weights in _null_combinations(_without_empty_columns(unit_rows)):
            is_dropped[core[row]] = True
            mismatch = float(weights @ unit_b)
            size = norm(weights) * max(largest_entry(unit_b), 1e-300)
            if abs(mismatch) > worst_mismatch * size:
                worst_mismatch = abs(mismatch) / size
                contradiction = np.zeros(len(b))
                contradiction[core] = weights / row_norms[core] / mismatch
    return Dependence(np.flatnonzero(~is_dropped), np.flatnonzero(is_dropped), contradiction)


def _without_empty_columns(A: Sparse) -> Sparse:
    used, columns = np.unique(A.indices, return_inverse=True)
    return sp.csr_array((A.data, columns, A.indptr), shape=(A.shape[0], len(used)))


def _entangled_rows(A: Sparse, rows: Indices) -> Indices:
    """Peel off rows that have an entry to themselves: those cannot depend on the rest."""
    for _ in range(10):
        if len(rows) == 0:
            break
        part = A if len(rows) == A.shape[0] else A[rows]
        is_private = np.bincount(part.indices)[part.indices] == 1
        sizes, starts = np.abs(part.data), part.indptr[:-1]
        has_own = np.maximum.reduceat(sizes * is_private, starts) > 1e-6 * np.maximum.reduceat(
            sizes, starts
        )
        if not has_own.any():
            break
        rows = rows[~has_own]
    return rows


def _null_combinations(A: Sparse) -> list[tuple[int, Array]]:
    """For each dependent row, weights w with wᵀA = 0 in which that row has the weight 1."""
    m = A.shape[0]
    if A.nnz > m * A.shape[1] / 8:
        dense = A.toarray()
        gram = lapack.product(dense, dense.T)
    else:
        gram, transposed = np.empty((m, m)), A.T.tocsr()
        for part in chunks(m, 128):
            gram[part] = (A[part] @ transposed).toarray()
    order, rank = lapack.pivoted_cholesky(gram, _SUSPECT_PIVOT)
    if rank == m:
        return []

    L, basis, combinations = gram[:rank, :rank].copy(), A[order[:rank]], []
    for row in order[rank:]:
        remainder, coefficients = A[[row]].toarray().ravel(), np.zeros(rank)
        for _ in range(3):  # refinement wins back what the Gram matrix lost
            correction = lapack.cholesky_solve(L, basis @ remainder)
            coefficients += correction
            remainder -= correction @ basis
        if norm(remainder) <= _DEPENDENT_DISTANCE * (1 + norm(coefficients)):
            weights = np.zeros(m)
            weights[order[:rank]], weights[row] = -coefficients, 1.0
            combinations.append((int(row), weights))
    return combinations
