"""The parts of a block-diagonal matrix: each full block, and each row of a diagonal one."""

from typing import NamedTuple

import numpy as np

from solver_core.algebra import Array, Indices, Layout, Mask, chunks
from solver_core.conic import Names
from solver_core.model.interface import maxima, ranks, summaries


class Spectra(NamedTuple):
    least: Array
    ranks: Array  # NaN for a single row


class BlockParts:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        block_sizes = np.array(layout.block_sizes)
        block = np.repeat(np.arange(len(block_sizes)), np.abs(block_sizes))
        self.rows = np.arange(layout.n) - layout.starts[block]  # of each index, within its block
        begins = (block_sizes[block] < 0) | (self.rows == 0)
        self.owners: Indices = np.cumsum(begins) - 1  # of each index
        self.starts = np.flatnonzero(begins)
        self.blocks = block[self.starts]
        self.sizes = np.maximum(block_sizes[self.blocks], 1)
        self.is_row: Mask = block_sizes[self.blocks] < 0

    def __len__(self) -> int:
        return len(self.starts)

    def names(self, prefix: str = "") -> Names:
        stems = [
            f"{prefix}block {number}{', row ' if size < 0 else ''}"
            for number, size in enumerate(self.layout.block_sizes, start=1)
        ]
        return Names(stems, self.blocks, np.where(self.is_row, self.rows[self.starts] + 1, -1))

    def index_name(self, names: Names, index: int, first: int = 0) -> str:
        """`first` is where the parts begin among the names."""
        part = self.owners[index]
        name = names[first + part]
        return name if self.sizes[part] == 1 else f"{name}, row {self.rows[index] + 1}"

    def owners_at(self, positions: Indices) -> Indices:
        """The part of each position of a flat matrix; −1 for one that lies between two."""
        rows, columns = (self.owners[index] for index in self.layout.indices(positions))
        return np.where(rows == columns, rows, -1)

    def summaries(self, flat: Array) -> Array:
        return summaries(self.owners_at(np.arange(len(flat))), flat, len(self))

    def largest(self, positions: Indices, values: Array) -> Array:
        return maxima(self.owners_at(positions), np.abs(values), len(self))

    def matrices(self, flat: Array, parts: Indices) -> Array:
        """Of parts that have one size."""
        index = self.starts[parts, None] + np.arange(self.sizes[parts[0]])
        return self.layout.gather(flat, index[:, :, None], index[:, None, :])

    def matrix(self, flat: Array, part: int) -> Array:
        return self.matrices(flat, np.array([part]))[0]

    def spectra(self, flat: Array) -> Spectra:
        least, rank = np.empty((2, len(self)))
        for size in np.unique(self.sizes):
            alike = np.flatnonzero(self.sizes == size)
            for some in chunks(len(alike), 2**20 // size**2):
                eigenvalues = np.linalg.eigvalsh(self.matrices(flat, alike[some])).astype(float)
                least[alike[some]], rank[alike[some]] = eigenvalues[:, 0], ranks(eigenvalues)
        return Spectra(least, np.where(self.sizes > 1, rank, np.nan))
