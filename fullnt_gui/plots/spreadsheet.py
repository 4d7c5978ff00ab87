"""Tables as CSV, for a spreadsheet to open."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from solver_core.writers import atomic_write, checked_suffix

Cell = str | int | float | None


def write_csv(path: Path, headers: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    checked_suffix(path, (".csv",), "a table")
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(headers)
    writer.writerows(map(_inert, row) for row in rows)
    with atomic_write(path) as stream:
        stream.write(text.getvalue().encode("utf-8-sig"))  # the mark tells spreadsheets of θ


def _inert(cell: Cell) -> Cell:
    """A spreadsheet would run text that looks like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell
