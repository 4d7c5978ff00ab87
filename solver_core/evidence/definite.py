"""Proofs in floating point that a matrix is positive definite.

If Cholesky's method runs to the end on a matrix B of order n, then λmin(B) ≥ −γ(n + 1)·Tr B
(Demmel 1989, Rump 2006). So success, with that much taken off the diagonal, proves B ≻ 0.
"""

import math

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from solver_core.cones import LARGE, Layout
from solver_core.linalg import Array, Sparse, lapack, natural_lu

UNIT_ROUNDOFF = 2.0**-53
UNDERFLOW = 1e-300  # exceeds the error that underflow can cause in any one sum of products
_SMALLEST_DIAGONAL = 1e-200  # beside which an underflow stays negligible


def gamma(operations: ArrayLike) -> Array:
    """Bound the relative error of a sum of products, in any order, with so many roundings.

    The extra hundredth covers the terms of second order, and the rounding in an error bound itself.
    """
    return 1.01 * UNIT_ROUNDOFF * np.asarray(operations, float)


def powers_of_two(sizes: Array) -> Array:
    """Return the nearest powers of two. Scaling by them is exact."""
    return np.exp2(np.rint(np.log2(sizes)))


def is_definite(
    layout: Layout,
    B: Array,
    errors: Array | None = None,
    doubt: float = 0.0,
    margin: Array | float = 0.0,
) -> bool:
    """Prove that B + Δ − diag(margin) ≻ 0 for each symmetric Δ with |Δ| ≤ errors + doubt.

    B and `errors` are flat, and `doubt` holds for every entry. False means that nothing is proved.
    """
    diagonal = B[layout.diagonal]
    if not (diagonal.min() > _SMALLEST_DIAGONAL and np.isfinite(diagonal).all()):
        return False
    # With a diagonal near 1, the test does not depend on the units of B's rows.
    d = powers_of_two(diagonal**-0.5)
    shifts = d * (margin * d + (doubt + UNDERFLOW) * d.sum())
    if errors is not None:  # Δ ⪯ diag(row sums of |Δ|), by Gershgorin's theorem
        rows = zip(layout.split(errors), layout.split_values(d), strict=True)
        shifts += d * layout.join([np.einsum("kij,kj->ki", part, w) for part, w in rows])
    parts = zip(layout.split(B), layout.split_values(d), layout.split_values(shifts), strict=True)
    return all(
        exceeds_diagonal(part * w[:, :, None] * w[:, None, :], shift) for part, w, shift in parts
    )


def exceeds_diagonal(stack: Array, shifts: Array | float) -> bool:
    """Prove that each matrix of a stack, less this diagonal, is definite. It is overwritten."""
    size, diagonals = stack.shape[1], np.einsum("kii->ki", stack)
    diagonals -= 1.01 * shifts + gamma(size + 6) * diagonals.sum(axis=1, keepdims=True)
    if size >= LARGE:
        return all(map(lapack.cholesky, stack)) and bool(np.isfinite(diagonals).all())
    try:
        return bool(np.isfinite(np.linalg.cholesky(stack)).all())
    except np.linalg.LinAlgError:
        return False


def sparse_exceeds(B: Sparse, shift: float) -> bool:
    """Prove that B ⪰ shift·I, for a sparse B in its order of elimination.

    The LU factors of B − 2·shift·I are checked afterwards. With D = diag U and F = U − DLᵀ, that
    matrix is LDLᵀ + LF + E, where |E| ≤ γ|L||U| (Higham, Theorem 9.3).
    """
    shifted = sp.csc_array(B - 2 * shift * sp.eye_array(B.shape[0]))
    try:
        factor = natural_lu(shifted)
    except np.linalg.LinAlgError:
        return False
    L, U = sp.csr_array(factor.L), sp.csr_array(factor.U)
    if not (np.array_equal(factor.perm_r, factor.perm_c) and U.diagonal().min() > 0):
        return False
    DLt = sp.diags_array(U.diagonal()) @ L.T
    operations = np.diff(L.indptr).max() + 6
    doubt, L = abs(U - DLt) + float(gamma(operations)) * (abs(U) + abs(DLt)), abs(L)
    ones = np.ones(B.shape[0])
    error = math.sqrt((L @ (doubt @ ones)).max() * ((ones @ L) @ doubt).max())
    return bool(1.01 * error + gamma(2) * B.diagonal().max() <= shift)
