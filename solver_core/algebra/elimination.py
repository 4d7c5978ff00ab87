"""Sparse Gaussian elimination of free variables.

Splitting a free variable in two would leave (D) without an interior, which full steps need.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.algebra.arrays import Array, Indices, Sparse
from solver_core.progress import Progress

_PIVOT_THRESHOLD = 0.1  # of the largest entry in its column
_CANCELLED = 1e-12  # of the terms that made an entry


class Elimination(NamedTuple):
    """With e = Ax − b, each row here is `on_free`·x_free + `on_rows`·e.

    The rows are: the equations that remain, in which x_free cancels; the free variables' share of
    the objective; and each free variable. Only those that no equation fixes are left in `on_free`.
    """

    equations: int
    on_free: Sparse
    on_rows: Sparse


def cancelling_sum(
    first: Sparse, left: Sparse, right: Sparse, cancelled: float = _CANCELLED
) -> Sparse:
    """Return first + left @ right, with exact zeros where only rounding is left."""
    total = (first + left @ right).tocsr()
    noise = cancelled * (abs(first) + abs(left) @ abs(right))
    return total.multiply(abs(total) > noise).tocsr()


def eliminate(
    F: Sparse, costs: Array, row_sizes: Array, progress: Progress, cancelled: float = _CANCELLED
) -> Elimination:
    """Eliminate the free variables, whose columns are F.

    `row_sizes` counts the other entries in each row.
    """
    m, count = F.shape
    free_part = sp.vstack([F, sp.csr_array(costs[None, :]), sp.eye_array(count)])
    tableau = sp.hstack([free_part, sp.eye_array(m + 1 + count, m)]).tocsr()
    tableau.eliminate_zeros()
    while (remaining := tableau[:m, :count]).nnz:
        rows, columns = _independent_pivots(remaining, row_sizes)
        pivot_rows = sp.diags_array(-1 / np.asarray(tableau[rows, columns])) @ tableau[rows]
        is_kept = np.ones(tableau.shape[0], bool)
        is_kept[rows] = False
        tableau = tableau[is_kept]
        tableau = cancelling_sum(tableau, tableau[:, columns], pivot_rows, cancelled)
        m, row_sizes = m - len(rows), row_sizes[is_kept[:m]]
        progress((F.shape[0] - m) / count)
    return Elimination(m, tableau[:, :count], tableau[:, count:])


def _independent_pivots(F: Sparse, row_sizes: Array) -> tuple[Indices, Indices]:
    """Choose large entries in short rows, such that they form a diagonal submatrix."""
    entries, lengths = F.tocoo(), np.diff(F.indptr)
    sizes = np.abs(entries.data)
    largest = np.zeros(F.shape[1])
    np.maximum.at(largest, entries.col, sizes)
    is_large = sizes >= _PIVOT_THRESHOLD * largest[entries.col]
    rows, columns = entries.row[is_large], entries.col[is_large]
    order = np.lexsort((-sizes[is_large], (lengths + row_sizes)[rows]))
    best = order[np.sort(np.unique(columns[order], return_index=True)[1])]

    is_pivot, is_touched = np.zeros((2, F.shape[1]), bool)
    chosen = []
    for candidate in best:
        neighbours = F.indices[F.indptr[rows[candidate]] : F.indptr[rows[candidate] + 1]]
        if not is_touched[columns[candidate]] and not is_pivot[neighbours].any():
            is_pivot[columns[candidate]] = is_touched[neighbours] = True
            chosen.append(candidate)
    return rows[chosen], columns[chosen]
