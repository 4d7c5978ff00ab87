"""Rows of numbers as text that reads back exactly."""

from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from solver_core.algebra import Indices, Layout, chunks


def write_rows(
    stream: BinaryIO, columns: Sequence[NDArray[Any] | str | int], separator: str
) -> None:
    """A line for each row. A column that is a single value is repeated."""
    spread = np.broadcast_arrays(*map(np.atleast_1d, columns))
    for part in chunks(len(spread[0]), 2000):
        rows = zip(*(map(str, column[part].tolist()) for column in spread), strict=True)
        stream.write("".join(separator.join(row) + "\n" for row in rows).encode())


def in_blocks(layout: Layout, rows: Indices, columns: Indices) -> tuple[Indices, Indices, Indices]:
    """(block, row, column), counted from 1, for indices of the whole matrix."""
    block = np.searchsorted(layout.starts, rows, side="right")
    before = layout.starts[block - 1] - 1
    return block, rows - before, columns - before
