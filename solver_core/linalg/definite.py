"""Proofs in floating point that a matrix is positive definite.

If Cholesky's method runs to the end on a matrix B of order n, then λmin(B) ≥ −γ(n + 1)·Tr B
(Demmel 1989, Rump 2006). So success, with that much taken off the diagonal, proves B ≻ 0.
"""

import math
from decimal import Decimal

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from solver_core.linalg import lapack
from solver_core.linalg.arrays import Array, Sparse, largest_entry, norm
from solver_core.linalg.rational import Rationals, as_decimals, with_digits
from solver_core.linalg.sparse_cholesky import natural_lu

UNIT_ROUNDOFF = 2.0**-53
UNDERFLOW = 1e-300  # exceeds the error that underflow can cause in any one sum of products
_SMALLEST_DIAGONAL = 1e-280  # beside which an underflow stays negligible
_LARGE = 96  # from this order, LAPACK is called without the GIL


def gamma(operations: ArrayLike) -> Array:
    """Bound the relative error of a sum of products, in any order, with so many roundings.

    The extra hundredth covers the terms of second order, and the rounding in an error bound itself.
    """
    return 1.01 * UNIT_ROUNDOFF * np.asarray(operations, float)


def powers_of_two(sizes: Array) -> Array:
    """Return the nearest powers of two. Scaling by them is exact."""
    return np.exp2(np.rint(np.log2(sizes)))


def safe_norm(values: Array) -> float:
    """Return the 2-norm, whose squares can neither underflow nor overflow."""
    size = largest_entry(values)
    return size * norm(values / size) if 0 < size < math.inf else size


def is_definite(stack: Array, errors: Array | None = None, margin: Array | float = 0.0) -> bool:
    """Prove that B + Δ − diag(margin) ≻ 0, for each B of a stack and each |Δ| ≤ errors.

    Δ is symmetric. False means that nothing is proved.
    """
    found = _with_unit_diagonal(stack, errors, margin)
    return found is not None and exceeds_diagonal(*found[:2])


def least_log_det(stack: Array, errors: Array | None, margin: Array | float) -> Array | None:
    """Prove the same, and return for each B logarithms whose sum is at most that matrix's log det.

    The shift exceeds the backward error of Cholesky's method, so the computed factor has LLᵀ ⪯ the
    matrix. Only the rounding of the logarithms themselves is left to allow for.
    """
    if (found := _with_unit_diagonal(stack, errors, margin)) is None:
        return None
    scaled, shifts, d = found
    _lower_diagonals(scaled, shifts)
    try:
        pivots = np.einsum("kii->ki", np.linalg.cholesky(scaled))
    except np.linalg.LinAlgError:
        return None
    return 2 * np.log(pivots / d) if (pivots > 0).all() and np.isfinite(pivots).all() else None


def _with_unit_diagonal(
    stack: Array, errors: Array | None, margin: Array | float
) -> tuple[Array, Array, Array] | None:
    """Return dBd, the diagonal that covers its errors and its margin, and the powers of two d."""
    diagonals = np.einsum("kii->ki", stack)
    if not (diagonals.min() > _SMALLEST_DIAGONAL and np.isfinite(diagonals).all()):
        return None
    # With a diagonal near 1, the test does not depend on the units of B's rows.
    d = powers_of_two(diagonals**-0.5)
    shifts = d * (margin * d + UNDERFLOW * d.sum(axis=1, keepdims=True))
    if errors is not None:  # Δ ⪯ diag(row sums of |Δ|), by Gershgorin's theorem
        shifts += d * np.einsum("kij,kj->ki", errors, d)
    return stack * d[:, :, None] * d[:, None, :], shifts, d


def is_definite_exactly(matrix: Rationals, digits: int) -> bool:
    """Prove the same of a rational matrix, by Cholesky's method with so many decimal digits."""
    size = len(matrix)
    with with_digits(digits):
        B = as_decimals(matrix)
        # The shift is the one above for a unit diagonal, and also covers the rounding of B.
        B[np.diag_indices(size)] *= 1 - Decimal(size * (size + 6)).scaleb(2 - digits)
        for k in range(size):
            column = B[k:, k] - B[k:, :k] @ B[k, :k]
            if not column[0] > 0:
                return False
            B[k:, k] = column / column[0].sqrt()
    return True


def _lower_diagonals(stack: Array, shifts: Array | float) -> Array:
    """Take off the shifts and the error of Cholesky's method. Return a view of the diagonals."""
    size, diagonals = stack.shape[1], np.einsum("kii->ki", stack)
    diagonals -= 1.01 * shifts + gamma(size + 6) * diagonals.sum(axis=1, keepdims=True)
    return diagonals


def exceeds_diagonal(stack: Array, shifts: Array | float) -> bool:
    """Prove that each matrix of a stack, less this diagonal, is definite. It is overwritten."""
    diagonals = _lower_diagonals(stack, shifts)
    if stack.shape[1] >= _LARGE:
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
