"""A proved lower bound on the least eigenvalue of AAᵀ, for rows of about unit length."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
import scipy.sparse as sp

from solver_core.linalg import lapack, matrices, memory
from solver_core.linalg.arrays import Array, Indices, Sparse, norm, row_norms
from solver_core.linalg.definite import UNDERFLOW, exceeds_diagonal, gamma, sparse_exceeds
from solver_core.linalg.factor_plan import SparseGram, sparse_gram
from solver_core.linalg.matrices import Matrix
from solver_core.linalg.sparse_cholesky import SparseCholesky

Solve = Callable[[Array], Array]

_DENSE_SHARE = 0.05  # of nonzero entries, from which a dense product is faster
_SMALLEST_EIGENVALUE = 1e-14  # below it, rounding hides the eigenvalue
_SHIFT, _WEAK_PIVOT = 1e-14, 1e-6  # of the Gram matrix without its dense columns


def least_eigenvalue_of_gram(A: Matrix, may_split: bool = True) -> tuple[float, Solve]:
    """Return a proved lower bound on λmin(AAᵀ), or 0, and a solver for AAᵀ."""
    m, width = A.shape
    if m == 0:
        return 1.0, np.zeros_like
    parts = None if matrices.is_dense(A) else sparse_gram(A, memory.most_factor_entries())
    if parts is not None and parts.dense.size and may_split:
        with suppress(np.linalg.LinAlgError):
            return _with_dense_columns(A, parts)
        return 0.0, np.zeros_like
    if parts is None:
        memory.check_memory(8 * memory.COPIES_OF_M * m * m, "a proof")
    lengths = matrices.row_lengths(A)
    if matrices.is_dense(A) or lengths.sum() > _DENSE_SHARE * m * width:
        gram = (dense := matrices.dense(A)) @ dense.T
    else:
        gram = sp.csr_array(A @ A.T)
    sizes, diagonal = abs(A), gram.diagonal()
    rounding = gamma(lengths.max() + 1) * (sizes @ (np.ones(m) @ sizes)).max() + UNDERFLOW
    # Rows that are orthogonal, as they often are, need no factorisation.
    if (others := 1.01 * np.abs(abs(gram) @ np.ones(m) - diagonal)).max() < 1e-3 * diagonal.min():
        return max(0.0, 0.99 * float((diagonal - others).min()) - rounding), lambda r: r / diagonal
    with suppress(np.linalg.LinAlgError):
        solve, exceeds = _factored(gram, parts)
        vector = np.cos(np.arange(m) ** 2.0)
        for _ in range(4):  # inverse iteration
            vector = solve(vector / norm(vector))
        for shift in (0.25 / norm(vector), 0.01 / norm(vector)):
            if shift > _SMALLEST_EIGENVALUE and exceeds(shift):
                return max(0.0, shift - rounding), solve
    return 0.0, np.zeros_like


def _with_dense_columns(A: Sparse, parts: SparseGram) -> tuple[float, Solve]:
    """Bound λmin(AAᵀ) through the sparse columns, with unit ones for the rows J that they miss.

    That matrix is AT + Δ, where T picks the sparse columns and solves Ax = eⱼ for each j in J. So
    σmin(A) is at least its own least singular value, less ‖Δ‖, over ‖T‖.
    """
    (order, sparse, dense), m = parts, A.shape[0]
    solve = _in_order(parts.factor(_SHIFT), order)
    pivots = SparseCholesky(sparse @ sparse.T + _SHIFT * sp.eye_array(m)).relative_pivots()
    pivots *= row_norms(sparse) ** 2
    weakest = np.argsort(pivots)[: dense.shape[1]]
    missed = weakest[pivots[weakest] < _WEAK_PIVOT]
    units = sp.eye_array(m, format="csc")[:, missed]
    least = least_eigenvalue_of_gram(sp.hstack([sparse, units], format="csr"), False)[0]

    targets = units.toarray()[np.argsort(order)]
    T = np.zeros((A.shape[1], len(missed)))
    for x, target in zip(T.T, targets.T, strict=True):
        for _ in range(2):
            x += solve(target - A @ x) @ A
    rounding = gamma(np.diff(A.indptr) + 2)[:, None] * (targets + abs(A) @ np.abs(T))
    miss = norm((np.abs(targets - A @ T) + rounding).ravel())
    sigma = (0.99 * math.sqrt(least) - 1.01 * miss) / (1 + 1.01 * norm(T.ravel()))
    return float(np.fmax(0.0, sigma)) ** 2, solve


def _in_order(factor: SparseCholesky, order: Indices) -> Solve:
    back = np.argsort(order)
    return lambda r: factor.solve(r[order])[back]


def _factored(
    gram: Sparse | Array, parts: SparseGram | None
) -> tuple[Solve, Callable[[float], bool]]:
    """Return a solver, and a test that proves a lower bound on the least eigenvalue."""
    if parts is not None:
        ordered = sp.csr_array(gram)[parts.order][:, parts.order]
        return _in_order(SparseCholesky(ordered), parts.order), partial(sparse_exceeds, ordered)

    def dense() -> Array:
        return gram.copy() if isinstance(gram, np.ndarray) else gram.toarray()

    if not lapack.cholesky(L := dense()):
        raise np.linalg.LinAlgError("the rows are dependent")
    return partial(lapack.cholesky_solve, L), lambda shift: exceeds_diagonal(dense()[None], shift)
