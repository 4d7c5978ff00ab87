"""Array types, and the small helpers that all folders use."""

import hashlib
import math
from functools import cache, lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = Any  # a scipy.sparse array; SciPy ships no annotations

ROUNDOFF = float(np.finfo(np.float64).eps)
NEGLIGIBLE = 1e-14  # a coefficient this far below another is only rounding
_LARGEST_HEAP_BLOCK = 31 * 2**20


def norm(flat: Array) -> float:
    """Return the 2-norm of a vector, which is the Frobenius norm of a flat matrix."""
    return math.sqrt(flat.dot(flat))


def largest_entry(values: Array) -> float:
    return float(np.abs(values).max(initial=0.0))


def row_norms(A: Sparse) -> Array:
    A = A.tocsr()
    A.sum_duplicates()
    return np.sqrt(_reduced_rows(np.add, A, A.data.astype(float) ** 2))


def row_maxima(A: Sparse | Array) -> Array:
    """Return the largest absolute entry in each row."""
    if isinstance(A, np.ndarray):
        return np.asarray(np.abs(A).max(axis=1, initial=0.0))
    return _reduced_rows(np.maximum, A, np.abs(A.data))


def _reduced_rows(operation: np.ufunc, A: Sparse, values: Array) -> Array:
    """Reduce the values that stand for the entries of a CSR matrix. An empty row gives 0."""
    reduced, is_used = np.zeros(A.shape[0]), A.indptr[1:] > A.indptr[:-1]
    reduced[is_used] = operation.reduceat(values, A.indptr[:-1][is_used])
    return reduced


def distinct(values: Indices) -> Indices:
    """Do as `np.unique` does, whose hashing is many times slower and holds the GIL."""
    ordered = np.sort(values)
    return ordered[np.diff(ordered, prepend=ordered[:1] - 1) > 0]


def chunks(count: int, length: int) -> list[slice]:
    """Return consecutive slices of at most `length` that cover range(count)."""
    length = max(1, length)
    return [slice(start, min(start + length, count)) for start in range(0, count, length)]


@lru_cache(maxsize=16)
def scattered_signs(count: int) -> Array:
    """Return values ±1 that look random, but are the same everywhere and in every release."""
    bits = np.frombuffer(hashlib.shake_128(b"FullNT").digest(count), np.uint8) & 1
    return frozen(2.0 * bits - 1)


def frozen(array: Array) -> Array:
    array.setflags(write=False)
    return array


@cache
def reuse_freed_memory() -> None:
    """Make glibc keep freed blocks, and not fault their pages in again at every step.

    That can double a step's time. It stops once it has seen a block this large freed.
    """
    np.empty(_LARGEST_HEAP_BLOCK, np.uint8)
