"""Where each entry of a block-diagonal matrix is stored.

A matrix is one flat vector, so sums, inner products and norms are single NumPy calls. The vector
holds *stacks*: all the pieces of one kind and size, as one array with its `Algebra`. A piece is one
of the user's blocks, or a connected part of one; a diagonal block is so many pieces of size one. A
tiny matrix is a single piece, in which the entries between blocks stay exactly zero.

"Index" means a row or column of the whole matrix in the user's order, and "position" a place in the
flat vector. A second-order cone has an index for each coordinate. Its a and b are at (0, 0) and
(1, 1), and its x at (0, 2), (0, 3) and so on. Those further indices are its *tail*, and add nothing
to the rank n.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from solver_core.cones.algebra import Algebra, Shape
from solver_core.cones.kinds import Cone
from solver_core.cones.nonnegative import Scalars
from solver_core.cones.second_order_algebra import SecondOrder
from solver_core.cones.semidefinite import SmallBlocks
from solver_core.linalg import (
    Array,
    Indices,
    Mask,
    Sparse,
    Sparsity,
    dense_cost,
    find_sparsity,
    least_sparse_cost,
    memory,
)

# Below this size a block costs less whole than the extra calls that its parts would need.
SMALLEST_BLOCK_TO_SPLIT = 32
# So does one that is nearly all one part.
_LARGEST_SHARE_TO_SPLIT = 0.97
# Up to this order, calls cost more than arithmetic on the zeros between blocks.
LARGEST_ORDER_TO_MERGE = 24


class Stack(NamedTuple):
    algebra: Algebra
    shape: Shape
    entries: slice  # of a flat matrix
    values: slice  # of a vector with one number per row, such as a spectrum
    indices: Indices  # (count, size): the index of each row

    @property
    def size(self) -> int:
        return self.shape[1]

    def of(self, flat: NDArray[Any]) -> NDArray[Any]:
        """Return this stack of a flat matrix, or of each one along the leading axes."""
        return flat[..., self.entries].reshape(*flat.shape[:-1], *self.shape)


def block_starts(block_sizes: Sequence[int]) -> Indices:
    """Return the first index of each block, and the order. A diagonal block's size is negative."""
    return np.concatenate([[0], np.cumsum(np.abs(block_sizes))]).astype(np.intp)


class Layout:
    """The storage for matrices whose off-diagonal nonzeros lie at (rows, columns)."""

    def __init__(
        self, blocks: Sequence[Cone | int], rows: Indices, columns: Indices, may_merge: bool = True
    ) -> None:
        """A merged matrix has one spectrum, in which no eigenvalue belongs to a given block."""
        self.cones = tuple(map(Cone.of_block, blocks))
        self.block_sizes = tuple(cone.block_size for cone in self.cones)
        self.starts = block_starts(self.block_sizes)
        self.order = int(self.starts[-1])
        lengths, is_quadratic = np.diff(self.starts), [cone.is_quadratic for cone in self.cones]
        self.is_semidefinite = not any(is_quadratic)  # there is no second-order cone
        # For each index in a second-order cone: its place there, and the length of that cone.
        self._cone_length = np.repeat(lengths * is_quadratic, lengths)
        place = np.arange(self.order) - np.repeat(self.starts[:-1], lengths)
        self._place = np.where(self._cone_length > 0, place, -1)
        self._tail_slot = (self._place - 1).clip(0)
        self.leaders = np.arange(self.order) - self._tail_slot  # a tail's is its cone's b
        self._piece = self._find_pieces(rows, columns, may_merge and self.is_semidefinite)
        self._arrange_rows()
        self.is_one_matrix = self.is_semidefinite and self.stacks[0].size == self.n
        self.diagonal = self.positions(self._index_of_row, self._index_of_row)
        self._ones = np.ones(self.n)

    def _arrange_rows(self) -> None:
        """Sort the rows into stacks: the matrices from the largest down, then the other cones."""
        index = np.flatnonzero(self._tail_slot == 0)
        piece, cone_length = self._piece[index], self._cone_length[index]
        size = np.bincount(piece)[piece]
        kinds = np.where(cone_length > 0, cone_length, -size)
        arranged = np.lexsort((piece, kinds))
        self.n, self._index_of_row = len(index), index[arranged]
        row_lengths = np.where(cone_length > 0, cone_length - 1, size)[arranged]
        self._row_starts = np.concatenate([[0], np.cumsum(row_lengths)])
        self.length = int(self._row_starts[-1])
        row_of_index = np.zeros(self.order, np.intp)
        row_of_index[self._index_of_row] = np.arange(self.n)
        self._row_of_index = row_of_index[self.leaders]

        self.stacks: list[Stack] = []
        self._slot = self._tail_slot.copy()  # of each column within a row of its piece
        row = 0
        for kind, row_count in zip(*np.unique(kinds, return_counts=True), strict=True):
            values = slice(row, row + int(row_count))
            indices = self._index_of_row[values].reshape(-1, 2 if kind > 0 else -kind)
            entries = slice(int(self._row_starts[row]), int(self._row_starts[values.stop]))
            algebra = SecondOrder() if kind > 0 else Scalars() if kind == -1 else SmallBlocks()
            shape = len(indices), indices.shape[1], int(row_lengths[row])
            self.stacks.append(Stack(algebra, shape, entries, values, indices))
            if kind < 0:
                self._slot[indices] = np.arange(-kind)
            row = values.stop

    def _find_pieces(self, rows: Indices, columns: Indices, may_merge: bool) -> Indices:
        sizes = np.array(self.block_sizes)
        if self.order <= LARGEST_ORDER_TO_MERGE and sizes.max() > 1 and may_merge:
            return np.zeros(self.order, np.intp)
        is_whole = (sizes < SMALLEST_BLOCK_TO_SPLIT) | (self._cone_length[self.starts[:-1]] > 0)
        if is_whole.all():
            is_full, lengths = sizes > 0, np.abs(sizes)
            first = np.repeat(self.starts[:-1], lengths)
            return np.where(np.repeat(is_full, lengths), first, np.arange(self.order))
        graph = sp.coo_array((np.ones(len(rows), bool), (rows, columns)), shape=(self.order,) * 2)
        part = connected_components(graph, directed=False)[1]
        largest = np.maximum.reduceat(np.bincount(part)[part], self.starts[:-1])
        is_whole |= largest > _LARGEST_SHARE_TO_SPLIT * sizes
        first_part = np.repeat(part[self.starts[:-1]], np.abs(sizes))
        return np.where(np.repeat(is_whole & (sizes > 0), np.abs(sizes)), first_part, part).astype(
            np.intp
        )

    def positions(self, rows: Indices, columns: Indices) -> Indices:
        """Return where the entries (rows, columns), each within one piece, are stored."""
        positions = self._row_starts[self._row_of_index[rows]] + self._slot[columns]
        return positions if self.is_semidefinite else positions + self._tail_slot[rows]

    def indices(self, positions: Indices) -> tuple[Indices, Indices]:
        """Undo `positions`."""
        row = np.searchsorted(self._row_starts, positions, side="right") - 1
        index, slot = self._index_of_row[row], positions - self._row_starts[row]
        other = self._index_of_row.take(row - self._slot[index] + slot, mode="clip")
        if self.is_semidefinite:
            return index, other
        place = self._place[index]
        head, is_in_x = index - place, (place >= 0) & (slot > 0)
        in_x = np.where(place == 0, [head, head + 1 + slot], [head + 1 + slot, head])
        rows, columns = np.where(is_in_x, in_x, [index, other])
        return rows, columns

    @cached_property
    def mirror(self) -> Indices:
        """For each position, that of the transposed entry."""
        rows, columns = self.indices(np.arange(self.length))
        return self.positions(columns, rows)

    def columns_of(self, A: Sparse, stack: Stack) -> Sparse:
        """Return a stack's part of the flat rows of A."""
        return A if len(self.stacks) == 1 else A[:, stack.entries]

    def schur_pattern(self, A: Sparse) -> tuple[Sparse, Indices]:
        """Mark the flat rows of A in each term of M, stack by stack, and bound each term's rank."""
        found = [s.algebra.schur_pattern(self.columns_of(A, s), s.shape) for s in self.stacks]
        meets, ranks = zip(*found, strict=True)
        return sp.hstack(meets, format="csr"), np.concatenate(ranks)

    def parts(self, *flats: Array) -> Iterator[tuple[Any, ...]]:
        """Yield each stack's algebra, followed by that stack of each flat matrix."""
        return ((stack.algebra, *map(stack.of, flats)) for stack in self.stacks)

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

    def pairwise(self, combine: np.ufunc, d: Array) -> Array:
        """Combine dᵢ and dⱼ at each stored entry (i, j). d is ordered like `diagonal`."""
        parts = zip(self.stacks, self.split_values(d), strict=True)
        return self.join([combine(*stack.algebra.pairs(w, stack.shape)) for stack, w in parts])

    def outer(self, d: Array) -> Array:
        """Return the stored entries of ddᵀ."""
        return self.pairwise(np.multiply, d)

    def trace(self, flat: Array) -> float:
        return float(flat.take(self.diagonal).dot(self._ones))

    def eigenvalues(self, flat: Array) -> Array:
        return self.join([algebra.eigenvalues(part) for algebra, part in self.parts(flat)])

    def cholesky(self, flat: Array) -> list[Array] | None:
        """Return the factors of each stack, or None unless the matrix is inside the cone."""
        try:
            return [algebra.cholesky(part) for algebra, part in self.parts(flat)]
        except np.linalg.LinAlgError:
            return None

    def block(self, flat: Array, number: int) -> Array:
        """Return one of the user's blocks, counted from 0. A diagonal block comes as a vector."""
        index = np.arange(self.starts[number], self.starts[number + 1])
        if self.block_sizes[number] < 0:
            return flat[self.positions(index, index)]
        if not self.cones[number].is_quadratic:
            return self.gather(flat, index[:, None], index)
        memory.check_memory(8.0 * len(index) ** 2, f"the arrow matrix of block {number + 1}")
        arrow = np.diag(self.shown(flat, index, index))
        arrow[0] = arrow[:, 0] = self.shown(flat, index[:1], index)
        return arrow

    def block_eigenvalues(self, flat: Array, number: int) -> Array:
        """Return a block's eigenvalues in ascending order, or the entries of a diagonal block."""
        if self.cones[number].is_quadratic:
            first = self._row_of_index[self.starts[number]]
            rows = flat[self._row_starts[first] : self._row_starts[first + 2]]
            return SecondOrder().eigenvalues(rows.reshape(2, -1))
        block = self.block(flat, number)
        return block if block.ndim == 1 else SmallBlocks().eigenvalues(block)

    def blocks(self, flat: Array) -> list[Array]:
        return [self.block(flat, number) for number in range(len(self.block_sizes))]

    def with_tails(self, is_kept: Mask) -> Mask:
        """Return the marks with a cone's tail kept just where both its a and its b are."""
        is_tail = self._tail_slot > 0
        return np.where(is_tail, is_kept[self.leaders] & is_kept[self.leaders - 1], is_kept)

    def blocks_within(self, is_kept: Mask) -> list[Cone]:
        """Return the blocks that are left when only the marked indices are kept."""
        counts = np.add.reduceat(is_kept.astype(np.intp), self.starts[:-1]).tolist()
        return [
            Cone.of_block(1) if cone.is_quadratic and count == 1 else cone._replace(size=count)
            for cone, count in zip(self.cones, counts, strict=True)
            if count
        ]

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
        is_stored = np.asarray(self._piece[rows] == self._piece[columns])
        if self.is_semidefinite:
            return is_stored
        i, j = self._place[rows], self._place[columns]
        is_in_x = (np.minimum(i, j) == 0) & (np.maximum(i, j) > 1)
        return is_stored & (is_in_x | ((i == j) & (i < 2)))

    def gather(self, flat: Array, rows: Indices, columns: Indices) -> Array:
        """Return the entries (rows, columns) of a matrix. Those between pieces are zero."""
        values = flat.take(self.positions(rows, columns), mode="clip")
        return np.where(self.is_stored(rows, columns), values, np.zeros((), flat.dtype))

    def shown(self, flat: NDArray[Any], rows: Indices, columns: Indices) -> NDArray[Any]:
        """Return entries as the user sees them, with each second-order cone as its arrow matrix.

        That is [t x̄ᵀ; x̄ tI], whose eigenvalues are the cone's two and their mean t.
        """
        values = self.gather(flat, rows, columns)
        if self.is_semidefinite:
            return values
        i, j = self._place[rows], self._place[columns]
        head = np.where(i < 0, self.stacks[-1].indices[0, 0], rows - i)
        a, b = (flat[self.positions(index, index)] for index in (head, head + 1))
        is_in_a_cone = (i >= 0) & (self._piece[rows] == self._piece[columns])
        values = np.where(is_in_a_cone & (i + j == 1), (a - b) / 2, values)
        return np.where(is_in_a_cone & (i == j), (a + b) / 2, values)

    def shown_entries(self) -> tuple[Indices, Indices]:
        """Return the entries on and above the diagonal at which `shown` need not be zero."""
        heads, tails = np.flatnonzero(self._place == 0), np.flatnonzero(self._tail_slot)
        rows, columns = self.upper_entries()
        return np.r_[rows, heads, tails], np.r_[columns, heads + 1, tails]

    def scatter(self, values: Array, rows: Indices, columns: Indices) -> Array:
        """Build the symmetric matrix with these entries, less those that lie between pieces."""
        stored = self.is_stored(rows, columns)
        flat, rows, columns = np.zeros(self.length), rows[stored], columns[stored]
        flat[self.positions(rows, columns)] = flat[self.positions(columns, rows)] = values[stored]
        return flat


def schur_sparsity(A: Sparse, layout: Layout) -> Sparsity | None:
    """Return the sparsity of the Schur matrix, whose columns are the terms of that sum."""
    m = A.shape[0]
    if layout.is_one_matrix or least_sparse_cost(m, m) > dense_cost(m):
        return None
    return find_sparsity(*layout.schur_pattern(A))
