"""In-place calls into SciPy's BLAS and LAPACK that release the GIL.

`scipy.linalg` holds the GIL for a whole factorisation, which freezes a window from any thread.
`numpy.linalg` releases it, but copies its argument twice and has no triangular routines. So large
matrices go to the routines that SciPy publishes for Cython, called through ctypes.

Our matrices are row-major, so Fortran sees each one transposed: our lower triangle is its "U".
`product`, `times_lower`, `lower_gram` and `eigh` work in the precision of their first argument.
"""

import ctypes
from functools import cache, lru_cache
from numbers import Integral
from typing import Any

import numpy as np
from scipy.linalg import cython_blas, cython_lapack

from solver_core.linalg.arrays import Array, Indices

# Multiply-adds below which a second thread gains nothing, and NumPy's call is the cheaper one.
BRIEF_PRODUCT = 250**3
_PREFIX = {np.dtype(np.float64): "d", np.dtype(np.float32): "s"}

_capsule_name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(
    ("PyCapsule_GetName", ctypes.pythonapi)
)
_capsule_pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


@cache
def _routine(name: str, argument_count: int) -> Any:
    capsule = cython_blas.__pyx_capi__.get(name) or cython_lapack.__pyx_capi__[name]
    prototype = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * argument_count)
    return prototype(_capsule_pointer(capsule, _capsule_name(capsule)))


def _by_reference(value: Any) -> Any:
    return value.ctypes.data if isinstance(value, np.ndarray) else _constant(value)


@lru_cache(maxsize=1024, typed=True)
def _constant(value: bytes | float) -> Any:
    if isinstance(value, bytes):
        return value
    if isinstance(value, np.float32):
        return ctypes.byref(ctypes.c_float(value))
    # On little-endian machines a 64-bit integer also serves a library that reads 32 bits.
    return ctypes.byref(
        ctypes.c_int64(int(value)) if isinstance(value, Integral) else ctypes.c_double(value)
    )


def _blas(name: str, *arguments: Any) -> None:
    _routine(name, len(arguments))(*map(_by_reference, arguments))


def _lapack(name: str, *arguments: Any) -> bool:
    """Call a routine whose last argument is INFO, and say whether it succeeded."""
    info = np.zeros(1, np.int64)
    _blas(name, *arguments, info)
    return not info[0]


def _owned(matrix: Array, precision: Any = np.float64) -> Array:
    """Check a matrix that Fortran reads or writes as a whole, since Fortran checks nothing."""
    if matrix.dtype != precision or not matrix.flags.c_contiguous:
        raise TypeError("LAPACK needs a contiguous array of the routine's own precision")
    return matrix


def _operand(matrix: Array, precision: Any) -> tuple[bytes, Array, int]:
    """Return how gemm reads a strided view: whether transposed, the data, the leading dimension."""
    (rows, columns), (down, across), item = matrix.shape, matrix.strides, matrix.itemsize
    if matrix.dtype == precision:
        if across == item and down >= item * columns:
            return b"N", matrix, down // item
        if down == item and across >= item * rows:
            return b"T", matrix, across // item
    return b"N", np.ascontiguousarray(matrix, dtype=precision), columns


def product(A: Array, B: Array, out: Array | None = None, adds: bool = False) -> Array:
    """Compute A @ B into `out`, or add it to `out`, which may be a row-major view."""
    (rows, inner), columns, precision = A.shape, B.shape[1], A.dtype
    if out is None:
        out = np.empty((rows, columns), precision)
    if rows * inner * columns < BRIEF_PRODUCT and not adds:
        return np.matmul(A, B, out=out)
    is_fit = out.shape == (rows, columns) and out.dtype == precision
    if len(B) != inner or not is_fit or out.strides[1] != out.itemsize:
        raise TypeError("the operands of a product do not match")
    (a_form, a, lda), (b_form, b, ldb) = _operand(A, precision), _operand(B, precision)
    ldc, one, kept = max(out.strides[0] // out.itemsize, columns), *map(precision.type, (1, adds))
    name = _PREFIX[precision] + "gemm"
    _blas(name, b_form, a_form, columns, rows, inner, one, b, ldb, a, lda, kept, out, ldc)
    return out


def lower_times(L: Array, B: Array) -> None:
    """Overwrite B with tril(L) @ B."""
    rows, columns = _owned(B).shape
    _blas("dtrmm", b"R", b"U", b"N", b"N", columns, rows, 1.0, _owned(L), rows, B, columns)


def times_lower(B: Array, T: Array) -> None:
    """Overwrite B with B @ tril(T)."""
    (rows, columns), one, T = _owned(B, B.dtype).shape, B.dtype.type(1), _owned(T, B.dtype)
    name = _PREFIX[B.dtype] + "trmm"
    _blas(name, b"L", b"U", b"N", b"N", columns, rows, one, T, columns, B, columns)


def lower_gram(F: Array, out: Array, adds: bool = False) -> None:
    """Compute FFᵀ into the lower triangle of `out`, or add it there."""
    (rows, columns), one, kept = _owned(F, F.dtype).shape, *map(F.dtype.type, (1, adds))
    name = _PREFIX[F.dtype] + "syrk"
    _blas(name, b"U", b"T", rows, columns, one, F, columns, kept, _owned(out, F.dtype), rows)


def rayleigh_quotient(B: Array, x: Array) -> float:
    """Return xᵀBx/xᵀx, from B's lower triangle."""
    x, image = np.array(x, dtype=np.float64), np.empty(n := len(B))
    _blas("dsymv", b"U", n, 1.0, _owned(B), n, x, 1, 0.0, image, 1)
    return float(x.dot(image) / x.dot(x))


def cholesky(M: Array) -> bool:
    """Overwrite the lower triangle of M = LLᵀ with L. False if M is not positive definite."""
    return _lapack("dpotrf", b"U", len(M), _owned(M), max(1, len(M)))


def pivoted_cholesky(M: Array, tolerance: float) -> tuple[Indices, int]:
    """Return the pivot order and the rank of a semidefinite M, whose lower triangle becomes L."""
    n = len(M)
    pivots, rank = np.zeros(2 * n, np.int32), np.zeros(1, np.int64)
    _lapack("dpstrf", b"U", n, _owned(M), n, pivots, rank, float(tolerance), np.empty(2 * n))
    order: Any = pivots[pivots > 0] - 1  # drops the upper halves of 64-bit integers too
    return order, int(rank[0])


def cholesky_solve(L: Array, rhs: Array) -> Array:
    """Return the x with LLᵀx = rhs."""
    x, n = np.array(rhs, dtype=np.float64), len(L)
    for form in (b"T", b"N"):
        _blas("dtrsv", b"U", form, b"N", n, _owned(L), max(1, n), x, 1)
    return x


def reciprocal_condition(L: Array) -> float:
    """Estimate 1/cond(tril(L))."""
    n, answer = len(L), np.zeros(1)
    work, integers = np.empty(3 * n), np.empty(n, np.int64)
    _lapack("dtrcon", b"1", b"U", b"N", n, _owned(L), max(1, n), answer, work, integers)
    return float(answer[0])


def gram_factor(B: Array) -> Array:
    """Find L with LLᵀ = BBᵀ by QR of Bᵀ, which does not square B's condition. B is overwritten."""
    rows, columns = _owned(B).shape
    panel = min(32, rows)
    work = np.empty((2, panel * rows))
    _lapack("dgeqrt", columns, rows, panel, B, columns, work[0], panel, work[1])
    return np.tril(B[:, :rows])


def congruence_by_lower(S: Array, L: Array) -> None:
    """Overwrite the lower triangle of S with that of LᵀSL."""
    n = len(S)
    _lapack("dsygst", 2, b"U", n, _owned(S), n, _owned(L), n)


def eigh(B: Array) -> Array:
    """Return the ascending eigenvalues of B's lower triangle. B's rows become the eigenvectors."""
    n = len(B)
    values = np.empty(n, B.dtype)
    work, integers = np.empty(2 * n * n + 70 * n + 4200, B.dtype), np.empty(5 * n + 3, np.int64)
    sizes = (work, len(work), integers, len(integers))
    if not _lapack(
        _PREFIX[B.dtype] + "syevd", b"V", b"U", n, _owned(B, B.dtype), n, values, *sizes
    ):
        raise np.linalg.LinAlgError("the eigenvalues did not converge")
    return values
