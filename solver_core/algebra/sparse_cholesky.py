"""Sparse positive definite systems, by SuperLU in its symmetric mode, which releases the GIL."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, onenormest, spilu, splu

from solver_core.algebra.arrays import Array, Indices, Sparse

_SYMMETRIC = {"diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True, "Equil": False}}
# Rough nanoseconds; only their ratios matter.
_DENSE_FLOP, _DENSE_ENTRY = 0.02, 4.0
_SPARSE_FLOP, _SPARSE_ENTRY, _SPARSE_COLUMN, _SPARSE_CALLS = 0.4, 150.0, 500.0, 500_000.0


def dense_cost(order: int) -> float:
    return _DENSE_FLOP * order**3 / 3 + _DENSE_ENTRY * order**2


def least_sparse_cost(order: int, entries: float) -> float:
    """Return the cost of a sparse factor of a matrix with so many entries, were there no fill."""
    return _SPARSE_CALLS + _SPARSE_COLUMN * order + _SPARSE_ENTRY * entries / 2


def sparse_ordering(pattern: Sparse) -> tuple[Indices, int] | None:
    """An order of elimination and the entries of its factor, or None if a dense factor is cheaper.

    The pattern is symmetric, with a full diagonal. Nothing numerical is factored to find out.
    """
    size = pattern.shape[0]
    allowance = dense_cost(size) - least_sparse_cost(size, 0)
    if _SPARSE_ENTRY * pattern.nnz / 2 > allowance:
        return None
    order = _minimum_degree(sp.csr_array(pattern))
    upper = sp.triu(pattern[order][:, order], k=1, format="csr")
    # A column of L has the entries of the matrix's own, and of its children in the tree.
    inherited: dict[int, set[int]] = {}
    starts, entries = upper.indptr.tolist(), size
    for column in range(size):
        below = inherited.pop(column, set())
        below.discard(column)
        below.update(upper.indices[starts[column] : starts[column + 1]].tolist())
        entries += len(below)
        allowance -= len(below) * (_SPARSE_ENTRY + _SPARSE_FLOP * len(below))
        if allowance < 0:
            return None
        if below and (siblings := inherited.setdefault(min(below), below)) is not below:
            siblings |= below
    return order, entries


def _minimum_degree(pattern: Sparse) -> Indices:
    """Order by minimum degree. Nearly full rows go last, or SuperLU would take quadratic time."""
    size = pattern.shape[0]
    is_full = np.diff(pattern.indptr) > 10 * np.sqrt(size)
    rest = np.flatnonzero(~is_full)
    if len(rest):
        # SuperLU gives its ordering only with a factor, so ask for one that drops every entry.
        dominant = (pattern[rest][:, rest] != 0) + size * sp.eye_array(len(rest))
        factor = spilu(dominant.tocsc(), 1.0, 1.0, permc_spec="MMD_AT_PLUS_A", **_SYMMETRIC)
        rest = rest[np.argsort(factor.perm_c)]
    return np.append(rest, np.flatnonzero(is_full))


class SparseCholesky:
    """M = LDLᵀ, with M's diagonal raised by the share `shift`. M is in its order of elimination.

    Raises `LinAlgError` at a pivot that is exactly zero.
    """

    def __init__(self, M: Sparse, shift: float = 0.0) -> None:
        self._diagonal = M.diagonal()
        self._M = M + sp.diags_array(shift * self._diagonal) if shift else M
        try:
            self._factor = splu(self._M.T.tocsc(), "NATURAL", **_SYMMETRIC)
        except RuntimeError as error:
            raise np.linalg.LinAlgError(str(error)) from error
        if not np.array_equal(self._factor.perm_r, self._factor.perm_c):
            raise np.linalg.LinAlgError("a pivot is zero")

    def relative_pivots(self) -> Array:
        """Return D divided by M's diagonal."""
        return self._factor.U.diagonal()[self._factor.perm_c] / self._diagonal

    def solve(self, rhs: Array) -> Array:
        return self._factor.solve(rhs)

    def condition(self) -> float:
        """Estimate the condition number of M after scaling it to a unit diagonal."""
        root = np.sqrt(self._diagonal)

        def inverse(x: Array) -> Array:
            return root * self.solve(root * x.ravel())

        size = float((abs(self._M) @ (1 / root) / root).max())
        return size * onenormest(LinearOperator(self._M.shape, inverse, inverse, dtype=float), t=1)
