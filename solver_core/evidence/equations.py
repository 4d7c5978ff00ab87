"""How far a matrix can be from an exact solution of A(X) = b.

If the residual is r and the rows of A are independent, a solution lies within ‖r‖/σmin(A).
"""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial

import numpy as np
import scipy.sparse as sp

from solver_core.evidence.definite import (
    UNDERFLOW,
    exceeds_diagonal,
    gamma,
    powers_of_two,
    sparse_exceeds,
)
from solver_core.linalg import (
    Array,
    Indices,
    Sparse,
    SparseCholesky,
    SparseGram,
    distinct,
    lapack,
    largest_entry,
    matrices,
    memory,
    norm,
    row_norms,
    sparse_gram,
)
from solver_core.problem import Problem

Solve = Callable[[Array], Array]

_DENSE_SHARE = 0.05  # of nonzero entries, from which a dense product is faster
_SMALLEST_EIGENVALUE = 1e-14  # of the Gram matrix of unit rows, below which rounding hides it
_SHIFT, _WEAK_PIVOT = 1e-14, 1e-6  # of that matrix, without its dense columns
_MOST_RATIONAL_ROWS, _MOST_RATIONAL_ENTRIES = 200, 100_000
_LARGEST_DENOMINATOR = 10_000


class ScaledEquations:
    """Some rows of A(X) = b in the variable D⁻¹XD⁻¹, each scaled to a norm near 1.

    D's diagonal `d` holds powers of two. `sigma` is a proved lower bound on the least singular
    value of these rows, or 0.
    """

    def __init__(self, problem: Problem, rows: Indices, d: Array, doubt: float) -> None:
        layout, self.d, self.rows, self._doubt = problem.layout, d, rows, doubt + UNDERFLOW
        A = problem.flat_A if len(rows) == problem.m else problem.flat_A[rows]
        self._A, self._b, self._lengths = matrices.quick(A), problem.b[rows], np.diff(A.indptr)
        self.weights = layout.outer(d)

        used = distinct(A.indices)
        entries = A.data * self.weights[A.indices], np.searchsorted(used, A.indices), A.indptr
        scaled = sp.csr_array(entries, shape=(len(rows), len(used)))
        self._row_scales = 1 / powers_of_two(row_norms(scaled))
        scaled.data *= np.repeat(self._row_scales, self._lengths)
        least, self._solve = _least_eigenvalue_of_gram(scaled)
        # The data's own errors move a singular value by no more than their Frobenius norm.
        moved = gamma(1) * norm(scaled.data) + 1.01 * self._doubt * norm(self._row_scales) * (d @ d)
        self.sigma = float(np.fmax(0.0, 0.99 * math.sqrt(least) - moved))

    def multipliers(self, residual: Array) -> Array:
        """Return the y for which D²(Aᵀy)D² is the least change that removes this residual."""
        return self._row_scales * self._solve(self._row_scales * residual)

    def projected(self, X: Array) -> Array:
        return X + self.weights**2 * (self.multipliers(self._b - self._A @ X) @ self._A)

    def distance(self, X: Array) -> float:
        """Bound ‖D⁻¹(X* − X)D⁻¹‖_F for the nearest exact solution X*."""
        A, sizes = self._A, np.abs(X)
        rounding = gamma(self._lengths + 3) * (np.abs(self._b) + abs(A) @ sizes)
        residual = np.abs(self._b - A @ X) + rounding + self._doubt * (1 + sizes.sum())
        return 1.01 * (norm(self._row_scales * residual) + 1e-150) / self.sigma


def _least_eigenvalue_of_gram(A: Sparse, may_split: bool = True) -> tuple[float, Solve]:
    """Return a proved lower bound on λmin(AAᵀ), or 0, and a solver for AAᵀ."""
    m, width = A.shape
    if m == 0:
        return 1.0, np.zeros_like
    parts = sparse_gram(A, memory.most_factor_entries())
    if parts is not None and parts.dense.size and may_split:
        with suppress(np.linalg.LinAlgError):
            return _with_dense_columns(A, parts)
        return 0.0, np.zeros_like
    if A.nnz > _DENSE_SHARE * m * width:
        gram = (dense := A.toarray()) @ dense.T
    else:
        gram = sp.csr_array(A @ A.T)
    sizes, diagonal = abs(matrices.quick(A)), gram.diagonal()
    rounding = gamma(np.diff(A.indptr).max() + 1) * (sizes @ (np.ones(m) @ sizes)).max() + UNDERFLOW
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
    least = _least_eigenvalue_of_gram(sp.hstack([sparse, units], format="csr"), False)[0]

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


def are_implied(problem: Problem, dropped: Indices, kept: ScaledEquations) -> bool:
    """Prove that the dropped equations follow exactly from the kept ones.

    Each must be empty, repeat a kept one, or be a combination with small rational weights. The data
    is read as the shortest decimals that round to it, since no rounding error can be allowed here.
    """
    data = sp.hstack([problem.flat_A, sp.csr_array(problem.b[:, None])], format="csr")
    data.sort_indices()

    def row(i: int) -> tuple[Indices, Array]:
        span = slice(data.indptr[i], data.indptr[i + 1])
        return data.indices[span], data.data[span]

    def up_to_sign(i: int) -> bytes:
        columns, values = row(i)
        return columns.tobytes() + (values * np.sign(values[:1])).tobytes()

    known = {b"", *map(up_to_sign, kept.rows.tolist())}
    others = [i for i in dropped.tolist() if up_to_sign(i) not in known]
    work = 0
    for i in others:
        weights = kept.multipliers(
            problem.flat_A[kept.rows] @ (kept.weights**2 * problem.flat_matrix(i + 1))
        )
        terms = {i: Fraction(-1)} | {
            int(kept.rows[j]): Fraction(weights[j]).limit_denominator(_LARGEST_DENOMINATOR)
            for j in np.flatnonzero(np.abs(weights) > 1e-9 * largest_entry(weights))
        }
        work += int(np.diff(data.indptr)[list(terms)].sum())
        if work > _MOST_RATIONAL_ENTRIES or len(others) > _MOST_RATIONAL_ROWS:
            return False
        total: dict[int, Fraction] = {}
        for j, weight in terms.items():
            for column, value in zip(*(part.tolist() for part in row(j)), strict=True):
                total[column] = total.get(column, 0) + weight * Fraction(repr(value))
        if any(total.values()):
            return False
    return True
