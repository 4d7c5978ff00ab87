"""Single constraints Aᵢ•X = 0 with a semidefinite Aᵢ, such as eᵀXe = 0 in graph partitioning."""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp
from scipy.linalg import solve_triangular
from scipy.sparse.csgraph import connected_components

from solver_core.linalg import Array, Indices, Mask, Sparse, lapack, largest_entry
from solver_core.problem import Problem
from solver_core.solving.reduction.reduction_step import CellTable, Face

# With a unit diagonal, a pivot must be clearly positive, and all that remains clearly zero.
_LEAST_PIVOT, _REMAINDER = 1e-8, 1e-12


def semidefinite_face(problem: Problem, table: CellTable) -> tuple[Face, Mask, Sparse] | None:
    """Find the face, the rows that are kept, and a basis V of W's null space."""
    y = np.zeros(problem.m)
    for i, sign in _candidates(problem, table):
        if _null_space(table, sign * table.A[[i]]) is not None:
            y[i] = sign / largest_entry(table.A[[i]].data)
    weights = sp.csr_array(y[None, :])
    if not y.any() or (found := _null_space(table, W := weights @ table.A)) is None:
        return None
    pivots, rows, columns, values = found
    is_kept = np.ones(problem.layout.order, bool)
    is_kept[pivots] = False
    is_kept = problem.layout.with_tails(is_kept)
    shape = (problem.layout.order, problem.layout.order)
    V = sp.eye_array(problem.layout.order) + sp.coo_array((values, (rows, columns)), shape=shape)
    support = np.union1d(table.rows[W.indices], table.columns[W.indices])
    return Face("primal", support, False, weights), is_kept, V.tocsr()[:, np.flatnonzero(is_kept)]


def _candidates(problem: Problem, table: CellTable) -> Iterator[tuple[int, float]]:
    """Find the A_i with bᵢ = 0 whose diagonal has one sign, and is nonzero in each row in use."""
    numbers = np.flatnonzero(problem.b == 0)
    A = table.A[numbers].tocoo()
    rows, columns, on = table.rows[A.col], table.columns[A.col], table.is_diagonal[A.col]
    if not on.any():
        return
    signs = np.bincount(A.row[on], np.sign(A.data[on]), len(numbers))
    is_candidate = (signs != 0) & (np.abs(signs) == np.bincount(A.row[on], minlength=len(numbers)))
    diagonals = sp.csr_array(
        (A.data[on], (A.row[on], rows[on])), shape=(len(numbers), problem.layout.order)
    )
    minors = diagonals[A.row, rows] * diagonals[A.row, columns]
    is_candidate[A.row[A.data**2 > (1 + _LEAST_PIVOT) * minors]] = False
    yield from zip(numbers[is_candidate].tolist(), np.sign(signs[is_candidate]), strict=True)


def _null_space(table: CellTable, W: Sparse) -> tuple[Indices, Indices, Indices, Array] | None:
    """Return the pivot rows of W and their entries in a null space basis, or None unless W ⪰ 0."""
    ends = np.array([table.rows[W.indices], table.columns[W.indices]])
    support, local = np.unique(ends, return_inverse=True)
    upper = sp.csr_array((W.data, tuple(local.reshape(2, -1))), shape=(len(support),) * 2)
    _, part_of = connected_components(upper, directed=False)
    order = np.argsort(part_of, kind="stable")
    parts = []
    for members in np.split(order, np.flatnonzero(np.diff(part_of[order])) + 1):
        half = upper[members][:, members].toarray()
        if (found := _dense_null_space(half + np.triu(half, 1).T)) is None:
            return None
        pivots, others, entries = found
        pivots, others = support[members[pivots]], support[members[others]]
        i, j = np.nonzero(entries)
        parts.append((pivots, pivots[i], others[j], entries[i, j]))
    pivots, rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
    return pivots, rows, columns, values


def _dense_null_space(W: Array) -> tuple[Indices, Indices, Array] | None:
    """Solve W[:, pivots]·entries + W[:, others] = 0 by a pivoted Cholesky factorisation."""
    if not W.diagonal().min() > 0:
        return None
    d = np.sqrt(W.diagonal())
    unit = W / d / d[:, None]
    order, rank = lapack.pivoted_cholesky(factor := unit.copy(), _LEAST_PIVOT)
    L, pivots, others = np.tril(factor[:, :rank]), order[:rank], order[rank:]
    if largest_entry(unit[np.ix_(others, others)] - L[rank:] @ L[rank:].T) > _REMAINDER:
        return None
    entries = -solve_triangular(L[:rank], L[rank:].T, lower=True, trans="T")
    entries[np.abs(entries) < _REMAINDER] = 0
    return pivots, others, entries * d[others] / d[pivots, None]
