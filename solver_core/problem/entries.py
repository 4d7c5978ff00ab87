"""Problem data as a list of entries, and how arrays become one."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.cones import block_starts
from solver_core.errors import InputError
from solver_core.linalg import Array, Indices, Mask, Sparse, largest_entry

SYMMETRY_TOLERANCE = 1e-10  # relative to a matrix's largest entry
_SINGLE_SYMMETRY_TOLERANCE = 1e-5


class Entries(NamedTuple):
    """One triangle of C (matrix 0) and the A_i, indexed in the whole matrix. Repeats add up."""

    matrices: Indices
    rows: Indices
    columns: Indices
    values: Array

    @classmethod
    def of(cls, matrices: Any, rows: Any, columns: Any, values: Any) -> "Entries":
        """Make entries from any arguments that broadcast together."""
        *indices, values = np.broadcast_arrays(matrices, rows, columns, values)
        matrices, rows, columns = (part.astype(np.intp).ravel() for part in indices)
        return cls(matrices, rows, columns, values.astype(float).ravel())

    @classmethod
    def join(cls, parts: Sequence["Entries"]) -> "Entries":
        return cls.of(*map(np.concatenate, zip(cls.of([], [], [], []), *parts, strict=True)))

    def select(self, which: Mask | Indices) -> "Entries":
        return Entries(
            self.matrices[which], self.rows[which], self.columns[which], self.values[which]
        )

    def within(self, is_kept: Mask) -> "Entries":
        """Keep the entries in the marked rows and columns, and number those anew."""
        matrices, rows, columns, values = self.select(is_kept[self.rows] & is_kept[self.columns])
        renumbered = np.cumsum(is_kept) - 1
        return Entries(matrices, renumbered[rows], renumbered[columns], values)


def entries_of_arrays(C: Any, A: Any, b: Any) -> tuple[list[int], Entries, Array]:
    """Check the arguments of `Problem.from_arrays`, and return block sizes, entries and b."""
    b = real_array(b.toarray() if sp.issparse(b) else b, "b")
    if sum(length > 1 for length in b.shape) > 1:
        raise InputError(f"b must be a vector, but has the shape {b.shape}")
    if sp.issparse(A) or not np.iterable(A):
        raise InputError("A must be a list with one matrix, or one list of blocks, per constraint")
    A = list(A)
    if len(A) != b.size:
        raise InputError(f"A holds {len(A)} matrices, but b has {b.size} entries")

    is_blocked = _is_list_of_blocks(C)
    names = ["C", *(f"A_{number + 1}" for number in range(len(A)))]
    matrices = [
        _blocks(matrix, name, len(C) if is_blocked else None)
        for matrix, name in zip([C, *A], names, strict=True)
    ]
    sizes = [_block_size(column, names) for column in zip(*matrices, strict=True)]
    starts, parts = block_starts(sizes), []
    for number, blocks in enumerate(matrices):
        for start, (block, label) in zip(starts, blocks, strict=False):
            if block is not None:
                rows, columns, values = upper_triangle(block, label)
                parts.append(Entries.of(number, start + rows, start + columns, values))
    return sizes, Entries.join(parts), b.ravel()


def real_array(value: Any, name: str) -> Array:
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise InputError(f"{name} has rows of different lengths") from error
    if array.dtype.kind == "c" and array.imag.any():
        raise InputError(f"{name} is complex; only real data is accepted here")
    if array.dtype.kind not in "biufc":
        raise InputError(f"{name} must hold numbers")
    if not np.isfinite(array).all():
        raise InputError(f"{name} holds a value that is not finite (NaN or infinity)")
    return array.real.astype(float)


def _is_list_of_blocks(value: Any) -> bool:
    """Nested lists of numbers are one matrix; arrays, None or a third level make blocks."""

    def is_block(item: Any) -> bool:
        if isinstance(item, list | tuple):
            return len(item) > 0 and np.iterable(item[0])
        return item is None or sp.issparse(item) or np.ndim(item) > 0

    return isinstance(value, list | tuple) and any(map(is_block, value))


def _blocks(matrix: Any, name: str, count: int | None) -> list[tuple[Any, str]]:
    """Return each block as a checked array or None, with its label for messages."""
    if count is None or (count == 1 and not isinstance(matrix, list | tuple)):
        labelled = [
            (matrix[0] if _is_list_of_blocks(matrix) and len(matrix) == 1 else matrix, name)
        ]
    elif not sp.issparse(matrix) and hasattr(matrix, "__len__") and len(matrix) == count:
        labelled = [(block, f"block {k + 1} of {name}") for k, block in enumerate(matrix)]
    else:
        raise InputError(f"{name} must be a list of {count} blocks, as C is")
    return [(_checked_block(block, label), label) for block, label in labelled]


def _checked_block(block: Any, label: str) -> Any:
    if block is None:
        return None
    given_type = getattr(block, "dtype", None)
    if sp.issparse(block):
        block = sp.coo_array(block)
        block = sp.coo_array((real_array(block.data, label), block.coords), shape=block.shape)
    else:
        block = np.atleast_1d(real_array(block, label))
    if block.ndim > 2 or block.shape[0] != block.shape[-1] or block.shape[0] == 0:
        raise InputError(f"{label} must be a square matrix or a vector, not of shape {block.shape}")
    if block.ndim == 2 and given_type in (np.float32, np.complex64, np.float16):
        # Such a matrix can be symmetric only to its own precision.
        tolerance = max(_SINGLE_SYMMETRY_TOLERANCE, 2 * float(np.finfo(given_type).eps))
        if abs(block - block.T).max() <= tolerance * abs(block).max():
            return (block + block.T) / 2
    return block


def _block_size(column: Sequence[tuple[Any, str]], names: list[str]) -> int:
    given = [(block, label) for block, label in column if block is not None]
    if not given:
        raise InputError(f"{column[0][1]} is None in all {len(names)} matrices, so it has no size")
    size = int(given[0][0].shape[0])
    for block, label in given:
        if block.shape[0] != size:
            raise InputError(
                f"{label} has size {block.shape[0]}, but {given[0][1]} has size {size}"
            )
    return -size if all(block.ndim == 1 for block, _ in given) else size


def upper_triangle(block: Array | Sparse, label: str) -> tuple[Indices, Indices, Array]:
    """Return the upper entries of a symmetric matrix. A vector stands for a diagonal matrix."""
    if block.ndim == 1:
        index = np.arange(block.shape[0])
        return index, index, block if isinstance(block, np.ndarray) else block.toarray()
    if not isinstance(block, np.ndarray):
        block = block.tocsr()
    asymmetry, symmetric = abs(block - block.T), (block + block.T) / 2
    rows, columns = symmetric.nonzero()
    rows, columns = rows[rows <= columns], columns[rows <= columns]
    values = np.asarray(symmetric[rows, columns]) if len(rows) else np.empty(0)
    if asymmetry.max() > SYMMETRY_TOLERANCE * largest_entry(values):
        i, j = divmod(int(asymmetry.argmax()), block.shape[0])
        raise InputError(
            f"{label} is not symmetric: entry ({i + 1}, {j + 1}) is {block[i, j]:.12g}, "
            f"but ({j + 1}, {i + 1}) is {block[j, i]:.12g}"
        )
    return rows, columns, values
