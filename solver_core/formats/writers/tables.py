"""Tables of numbers, such as a trace, as text that reads back exactly."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from solver_core.cones import Layout
from solver_core.formats.writers.atomic import atomic_write, checked_suffix
from solver_core.ipm import Row, Trace
from solver_core.linalg import Indices, chunks

TRACE_SUFFIXES = (".csv",)


def write_rows(
    stream: BinaryIO, columns: Sequence[NDArray[Any] | str | int], separator: str
) -> None:
    """Write a line for each row. A column that is a single value is repeated."""
    spread = np.broadcast_arrays(*map(np.atleast_1d, columns))
    for part in chunks(len(spread[0]), 2000):
        rows = zip(*(map(str, column[part].tolist()) for column in spread), strict=True)
        stream.write("".join(separator.join(row) + "\n" for row in rows).encode())


def in_blocks(layout: Layout, rows: Indices, columns: Indices) -> tuple[Indices, Indices, Indices]:
    """Return the block, row and column, counted from 1, of indices of the whole matrix."""
    block = np.searchsorted(layout.starts, rows, side="right")
    before = layout.starts[block - 1] - 1
    return block, rows - before, columns - before


def write_trace(path: Path, trace: Trace) -> None:
    """Write a trace as CSV, with a row for each iterate from k = 0."""
    checked_suffix(path, TRACE_SUFFIXES, "a trace")
    columns: dict[str, Any] = dict(zip(Row._fields, trace.table().T, strict=True))
    for name in ("k", "main_iterations", "kind", "order"):
        columns[name] = columns[name].astype(np.intp)
    with atomic_write(path) as stream:
        stream.write((",".join(columns) + "\n").encode())
        write_rows(stream, list(columns.values()), ",")
