"""Constraints that follow from the others, or contradict them.

The Newton step leaves dependent constraints out (their y_i stay 0). Residuals still count them.
"""

from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.linalg import lapack, memory
from solver_core.linalg.arrays import Array, Indices, Sparse, chunks, largest_entry, norm
from solver_core.linalg.factor_plan import sparse_gram

_SUSPECT_PIVOT = 1e-11  # of the Gram matrix of unit rows, which squares a row's distance
_SHIFT, _SUSPECT_SHIFTED_PIVOT = 1e-14, 1e-8  # a zero pivot becomes the shift times ‖weights‖²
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
        unit_rows = _without_empty_columns(sp.diags_array(1 / row_norms[core]) @ A[core])
        basis = _sparse_basis(unit_rows) or _dense_basis(unit_rows)
        dependent = basis.spanned(basis.suspects)
        is_dropped[core[dependent]] = True
        weights = basis.contradiction(dependent, b[core] / row_norms[core])
        if contradiction is None and weights is not None:
            contradiction = np.zeros(len(b))
            contradiction[core] = weights / row_norms[core]
    return Dependence(np.flatnonzero(~is_dropped), np.flatnonzero(is_dropped), contradiction)


class _Basis:
    """Unit rows that are plainly independent, with the solver of their Gram matrix."""

    def __init__(self, A: Sparse, rows: Indices, solve: Callable[[Array], Array]) -> None:
        self._A, self._rows, self._solve = A, rows, solve
        self.suspects = np.delete(np.arange(A.shape[0]), rows)

    @cached_property
    def _B(self) -> Sparse:
        return self._A[self._rows]

    def _project(self, vector: Array) -> tuple[Array, Array]:
        """Return the vector's coefficients in the basis, and what is left of it."""
        coefficients = np.zeros(len(self._rows))
        for _ in range(3):  # refinement wins back what the Gram matrix lost
            correction = self._solve(self._B @ vector)
            coefficients += correction
            vector = vector - correction @ self._B
        return coefficients, vector

    def spanned(self, rows: Indices) -> Indices:
        """Return the rows that depend on the basis. If a generic mixture does, they all do."""
        if len(rows) == 0:
            return rows
        mixture = 1 + np.sin(np.arange(len(rows)) ** 2.0) / 2
        coefficients, remainder = self._project(mixture @ self._A[rows])
        if norm(remainder) <= _DEPENDENT_DISTANCE * (1 + norm(coefficients) / norm(mixture)):
            return rows
        halves = np.array_split(rows, 2) if len(rows) > 1 else [rows[:0]]
        return np.concatenate([self.spanned(half) for half in halves])

    def contradiction(self, dependent: Indices, b: Array) -> Array | None:
        """Find w with wᵀA = 0 and wᵀb = 1, from the row that fits the basis's solution worst."""
        if len(dependent) == 0:
            return None
        x = np.zeros(self._A.shape[1])
        for _ in range(3):
            x += self._solve(b[self._rows] - self._B @ x) @ self._B
        row = dependent[np.abs(b[dependent] - self._A[dependent] @ x).argmax()]
        weights = np.zeros(len(b))
        weights[self._rows], weights[row] = -self._project(self._A[[row]].toarray().ravel())[0], 1.0
        mismatch = float(weights @ b)
        is_clear = abs(mismatch) > _CONTRADICTION * norm(weights) * largest_entry(b)
        return weights / mismatch if is_clear else None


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


def _dense_basis(A: Sparse) -> _Basis:
    m = A.shape[0]
    memory.check_memory(8 * memory.COPIES_OF_M * m * m, "looking for dependent constraints")
    if A.nnz > m * A.shape[1] / 8:
        dense = A.toarray()
        gram = lapack.product(dense, dense.T)
    else:
        gram, transposed = np.empty((m, m)), A.T.tocsr()
        for part in chunks(m, 128):
            gram[part] = (A[part] @ transposed).toarray()
    order, rank = lapack.pivoted_cholesky(gram, _SUSPECT_PIVOT)
    L = gram if rank == m else gram[:rank, :rank].copy()
    return _Basis(A, order[:rank], partial(lapack.cholesky_solve, L))


def _sparse_basis(A: Sparse) -> _Basis | None:
    """Return None where a dense factor is cheaper. A shift carries the factor past zero pivots."""
    if (gram := sparse_gram(A, memory.most_factor_entries())) is None:
        return None
    while True:
        shifted = gram.factor(_SHIFT)
        if (is_plain := shifted.relative_pivots() > _SUSPECT_SHIFTED_PIVOT).all():
            # Without the dense columns, even independent rows may need the shift.
            return _Basis(A, gram.order, (shifted if gram.dense.size else gram.factor()).solve)
        gram = gram.select(is_plain)
