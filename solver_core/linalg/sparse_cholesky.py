"""Sparse positive definite systems, by SuperLU in its symmetric mode, which releases the GIL."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, SuperLU, onenormest, splu

from solver_core.errors import InputError
from solver_core.linalg.arrays import ROUNDOFF, Array, Sparse

SYMMETRIC = {"diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True, "Equil": False}}
# SuperLU reserves 30 entries for each one of the matrix, and counts them in 32 bits.
MOST_SPARSE_ENTRIES = 70_000_000


def natural_lu(M: Sparse) -> SuperLU:
    """Factor M in its own order. Narrow panels are faster here, and need far less memory."""
    try:
        return splu(M, "NATURAL", relax=1, panel_size=4, **SYMMETRIC)
    except RuntimeError as error:
        raise np.linalg.LinAlgError(str(error)) from error
    except MemoryError as error:  # it reserves more than it uses, which only a ulimit counts
        raise InputError("there is not enough free memory for the sparse factor") from error


class SparseCholesky:
    """M = LDLᵀ, with M's diagonal raised by the share `shift`. M is in its order of elimination.

    Raises `LinAlgError` at a pivot that is exactly zero.
    """

    def __init__(self, M: Sparse, shift: float = 0.0) -> None:
        self._diagonal = M.diagonal()
        self._M = M + sp.diags_array(shift * self._diagonal) if shift else M
        self._factor = natural_lu(self._M.T.tocsc())
        if not np.array_equal(self._factor.perm_r, self._factor.perm_c):
            raise np.linalg.LinAlgError("a pivot is zero")
        self._d: Array = self._factor.U.diagonal()[self._factor.perm_c]

    def relative_pivots(self) -> Array:
        """Return D divided by M's diagonal."""
        return self._d / self._diagonal

    def solve(self, rhs: Array) -> Array:
        return self._factor.solve(rhs)

    def _sizes_times(self, x: Array) -> Array:
        return abs(self._M) @ x

    def condition(self) -> float:
        """Estimate the condition number of M after scaling it to a unit diagonal."""
        root = np.sqrt(self._diagonal)

        def inverse(x: Array) -> Array:
            return root * self.solve(root * x.ravel())

        size = float((self._sizes_times(1 / root) / root).max())
        return size * onenormest(LinearOperator(self._M.shape, inverse, inverse, dtype=float), t=1)


class UpdatedCholesky(SparseCholesky):
    """M + UᵀU = L·L₁⋯Lₖ·D·(L·L₁⋯Lₖ)ᵀ, for a sparse M and k dense rows U.

    This is the product form of Goldfarb and Scheinberg. Unlike Woodbury's formula, it is stable
    where M alone is singular, as it is near most solutions. With tⱼ = 1 + Σ_{i≤j} vᵢ²/dᵢ, the
    factor of D + vvᵀ has the pivots dⱼtⱼ/tⱼ₋₁, and vᵢvⱼ/(dⱼtⱼ) below its unit diagonal. So a solve
    with that factor is one cumulative sum.
    """

    def __init__(self, M: Sparse, U: Array, shift: float = 0.0) -> None:
        self._U, diagonal = U, M.diagonal() + np.vecdot(U.T, U.T)
        super().__init__(M + sp.diags_array(shift * M.diagonal() + ROUNDOFF**2 * diagonal))
        self._diagonal, d = diagonal, self._d
        if not d.min() > 0:
            raise np.linalg.LinAlgError("a pivot is not positive")
        # SuperLU solves only with both of its factors, so L is given to it as a matrix of its own.
        self._factor = natural_lu(self._factor.L)
        V = np.ascontiguousarray(self._factor.solve(U.T).T)
        self._updates: list[tuple[Array, Array]] = []
        for number, v in enumerate(V):
            t = 1 + np.cumsum(v * v / d)
            self._updates.append(((v / d)[:-1], v[1:] / t[:-1]))
            _solve_update(*self._updates[-1], V[number + 1 :])
            d = d * (t / np.append(1, t[:-1]))
        self._d = d

    def solve(self, rhs: Array) -> Array:
        x = self._factor.solve(rhs)
        for gather, spread in self._updates:
            _solve_update(gather, spread, x)
        x /= self._d
        for gather, spread in reversed(self._updates):
            _solve_update(spread[::-1], gather[::-1], x[::-1])
        return self._factor.solve(x, "T")

    def _sizes_times(self, x: Array) -> Array:
        return super()._sizes_times(x) + (np.abs(self._U) @ x) @ np.abs(self._U)


def _solve_update(gather: Array, spread: Array, x: Array) -> None:
    """Overwrite x, or each of its rows, with the solution for one update's factor."""
    x[..., 1:] -= spread * (gather * x[..., :-1]).cumsum(axis=-1)


def sparse_cholesky(M: Sparse, U: Array, shift: float = 0.0) -> SparseCholesky:
    """Factor M + UᵀU, where U may have no rows."""
    return UpdatedCholesky(M, U, shift) if len(U) else SparseCholesky(M, shift)
