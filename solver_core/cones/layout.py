"""Where each entry of a block-diagonal matrix is stored.

A matrix is one flat vector, so sums, inner products and norms are single NumPy calls. The vector
holds *stacks*: all the pieces of one size, as a (count, size, size) array. A piece is one of the
user's blocks, or a connected part of one; a diagonal block is so many pieces of size one. A tiny
matrix is a single piece, in which the entries between blocks stay exactly zero.

"Index" means a row or column of the whole n × n matrix in the user's order, and "position" a place
in the flat vector.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from solver_core.linalg import (
    Array,
    Indices,
    Mask,
    Sparse,
    Sparsity,
    dense_cost,
    find_sparsity,
    least_sparse_cost,
)

# Below this size a block costs less whole than the extra calls that its parts would need.
SMALLEST_BLOCK_TO_SPLIT = 32
# So does one that is nearly all one part.
_LARGEST_SHARE_TO_SPLIT = 0.97
# Up to this order, calls cost more than arithmetic on the zeros between blocks.
LARGEST_ORDER_TO_MERGE = 24


class Stack(NamedTuple):
    shape: tuple[int, int, int]
    entries: slice  # of a flat matrix
    values: slice  # of a vector with one number per row, such as a spectrum
    indices: Indices  # (count, size): the index of each row

    @property
    def size(self) -> int:
        return self.shape[1]


def block_starts(block_sizes: Sequence[int]) -> Indices:
    """Return the first index of each block, and n. A negative size means a diagonal block."""
    return np.concatenate([[0], np.cumsum(np.abs(block_sizes))]).astype(np.intp)


class Layout:
    """The storage for matrices whose off-diagonal nonzeros lie at (rows, columns)."""

    def __init__(self, block_sizes: Sequence[int], rows: Indices, columns: Indices) -> None:
        self.block_sizes = tuple(int(size) for size in block_sizes)
        self.starts = block_starts(self.block_sizes)
        self.n = int(self.starts[-1])
        self._piece = self._find_pieces(rows, columns)
        piece_size = np.bincount(self._piece)[self._piece]
        self._index_of_row = np.lexsort((self._piece, -piece_size))
        self._row_starts = np.concatenate([[0], np.cumsum(piece_size[self._index_of_row])])
        self.length = int(self._row_starts[-1])

        self.stacks: list[Stack] = []
        self._row_of_index = np.argsort(self._index_of_row)
        self._slot = np.empty(self.n, np.intp)  # of each index within its piece
        row = 0
        for negated_size, row_count in zip(
            *np.unique(-piece_size, return_counts=True), strict=True
        ):
            size, values = int(-negated_size), slice(row, row + int(row_count))
            indices = self._index_of_row[values].reshape(-1, size)
            entries = slice(int(self._row_starts[row]), int(self._row_starts[values.stop]))
            self.stacks.append(Stack((len(indices), size, size), entries, values, indices))
            self._slot[indices] = np.arange(size)
            row = values.stop
        self.piece_count = sum(stack.shape[0] for stack in self.stacks)
        self.diagonal = self.positions(self._index_of_row, self._index_of_row)
        self._ones = np.ones(self.n)

    def _find_pieces(self, rows: Indices, columns: Indices) -> Indices:
        sizes = np.array(self.block_sizes)
        if self.n <= LARGEST_ORDER_TO_MERGE and sizes.max() > 1:
            return np.zeros(self.n, np.intp)
        if sizes.max() < SMALLEST_BLOCK_TO_SPLIT:
            is_full, lengths = sizes > 0, np.abs(sizes)
            first = np.repeat(self.starts[:-1], lengths)
            return np.where(np.repeat(is_full, lengths), first, np.arange(self.n))
        graph = sp.coo_array((np.ones(len(rows), bool), (rows, columns)), shape=(self.n, self.n))
        part = connected_components(graph, directed=False)[1]
        largest = np.maximum.reduceat(np.bincount(part)[part], self.starts[:-1])
        is_whole = (sizes < SMALLEST_BLOCK_TO_SPLIT) | (largest > _LARGEST_SHARE_TO_SPLIT * sizes)
        first_part = np.repeat(part[self.starts[:-1]], np.abs(sizes))
        return np.where(np.repeat(is_whole & (sizes > 0), np.abs(sizes)), first_part, part).astype(
            np.intp
        )

    def positions(self, rows: Indices, columns: Indices) -> Indices:
        """Return where the entries (rows, columns), each within one piece, are stored."""
        return self._row_starts[self._row_of_index[rows]] + self._slot[columns]

    def indices(self, positions: Indices) -> tuple[Indices, Indices]:
        """Undo `positions`."""
        row = np.searchsorted(self._row_starts, positions, side="right") - 1
        index = self._index_of_row[row]
        first_row_of_piece = row - self._slot[index]
        return index, self._index_of_row[first_row_of_piece + positions - self._row_starts[row]]

    def _areas(self) -> Indices:
        return np.concatenate([np.full(s.shape[0], s.size**2) for s in self.stacks])

    def incidence(self, A: Sparse) -> Sparse:
        """Mark the pieces, numbered stack by stack, in which each flat row of A has entries."""
        pieces = np.arange(self.piece_count, dtype=A.indices.dtype).repeat(self._areas())[A.indices]
        meets = sp.csr_array(
            (np.ones(A.nnz, bool), pieces, A.indptr.copy()), shape=(A.shape[0], self.piece_count)
        )
        meets.sum_duplicates()
        return meets

    def triangle_counts(self, A: Sparse) -> Indices:
        """Count for each piece the entries of its upper triangle that some flat row of A has."""
        twice, areas = np.zeros(self.length, np.int8), self._areas()
        twice[A.indices] = 1
        twice[self.diagonal] *= 2
        return np.add.reduceat(twice, np.cumsum(areas) - areas, dtype=np.intp) // 2

    def split(self, flat: Array) -> list[Array]:
        return [flat[stack.entries].reshape(stack.shape) for stack in self.stacks]

    def split_values(self, values: Array) -> list[Array]:
        return [values[stack.values].reshape(stack.indices.shape) for stack in self.stacks]

    @staticmethod
    def join(parts: Sequence[Array]) -> Array:
        return parts[0].ravel() if len(parts) == 1 else np.concatenate(parts, axis=None)

    def diagonal_matrix(self, values: Array | float) -> Array:
        flat = np.zeros(self.length)
        flat[self.diagonal] = values
        return flat

    def outer(self, d: Array) -> Array:
        """Return the stored entries of ddᵀ, for a d that is ordered like `diagonal`."""
        return self.join([w[:, :, None] * w[:, None, :] for w in self.split_values(d)])

    def trace(self, flat: Array) -> float:
        return float(flat.take(self.diagonal).dot(self._ones))

    def eigenvalues(self, flat: Array) -> Array:
        return self.join([np.asarray(np.linalg.eigvalsh(part), float) for part in self.split(flat)])

    def block(self, flat: Array, number: int) -> Array:
        """Return one of the user's blocks, counted from 0. A diagonal block comes as a vector."""
        index = np.arange(self.starts[number], self.starts[number + 1])
        if self.block_sizes[number] < 0:
            return flat[self.positions(index, index)]
        stored = self._piece[index, None] == self._piece[index]
        values = flat.take(self.positions(index[:, None], index[None, :]), mode="clip")
        return np.where(stored, values, 0.0)

    def blocks(self, flat: Array) -> list[Array]:
        return [self.block(flat, number) for number in range(len(self.block_sizes))]

    def sizes_within(self, is_kept: Mask) -> list[int]:
        """Return the sizes of the blocks that are left when only the marked indices are kept."""
        counts = np.add.reduceat(is_kept.astype(np.intp), self.starts[:-1])
        return [int(size) for size in np.sign(self.block_sizes) * counts if size]

    def upper_entries(self) -> tuple[Indices, Indices]:
        """Return (rows, columns) of the stored entries of the user's blocks, with row ≤ column."""
        rows, columns = self.indices(np.arange(self.length))
        block = np.searchsorted(self.starts, rows, side="right") - 1
        is_full = np.array(self.block_sizes)[block] > 0
        upper = (rows == columns) | (
            is_full & (rows < columns) & (columns < self.starts[block + 1])
        )
        return rows[upper], columns[upper]

    def is_stored(self, rows: Indices, columns: Indices) -> Mask:
        return np.asarray(self._piece[rows] == self._piece[columns])

    def gather(self, flat: Array, rows: Indices, columns: Indices) -> Array:
        """Return the entries (rows, columns) of a matrix. Those between pieces are zero."""
        values = flat.take(self.positions(rows, columns), mode="clip")
        return np.where(self.is_stored(rows, columns), values, 0.0)

    def scatter(self, values: Array, rows: Indices, columns: Indices) -> Array:
        """Build the symmetric matrix with these entries, less those that lie between pieces."""
        stored = self.is_stored(rows, columns)
        flat, rows, columns = np.zeros(self.length), rows[stored], columns[stored]
        flat[self.positions(rows, columns)] = flat[self.positions(columns, rows)] = values[stored]
        return flat


def schur_sparsity(A: Sparse, layout: Layout) -> Sparsity | None:
    """Return the sparsity of the Schur matrix, whose columns are the layout's pieces."""
    m = A.shape[0]
    if layout.piece_count == 1 or least_sparse_cost(m, m) > dense_cost(m):
        return None
    return find_sparsity(layout.incidence(A), layout.triangle_counts(A).clip(1))
