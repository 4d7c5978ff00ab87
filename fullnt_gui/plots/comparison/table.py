"""The settings and results of runs, as a table."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from fullnt_gui.glossary import TERMS
from fullnt_gui.plots.captions import used_settings
from solver_core.record import Run
from solver_core.writers import atomic_write, checked_suffix

Cell = str | int | float | None

HEADERS = (
    "#",
    "method",
    "status",
    "iterations",
    "main steps",
    "seconds",
    "objective",
    "error",
    "θ",
    "τ",
    "ζ",
    "ε",
    "rule",
    "kernel",
    "order",
    "limit",
    "name",
)


def table_row(number: int, run: Run, status: str) -> list[Cell]:
    """The objective, in the file's own convention, is given only near an optimum."""
    cells: dict[str, Cell] = {"#": number, "method": run.plan.method_name, "status": status}
    cells |= {TERMS[name].symbol: value for name, value in used_settings(run).items()}
    cells["name"] = run.name or None
    if run.last_k >= 0:
        last, verdict = run.trace.row(-1), run.verdict
        cells |= {"iterations": int(last.k), "main steps": int(last.main_iterations)}
        cells |= {"seconds": last.seconds, "ζ": last.zeta}
        if verdict is None or verdict.is_iterate:
            row = run.trace.row(verdict.k) if verdict else last
            cells["error"] = row.worst_dimacs
        elif verdict.errors:
            cells["error"] = verdict.worst_error()
        if verdict is not None and verdict.status.has_objective:
            cells["objective"] = verdict.solution.objective()
    return [cells.get(header) for header in HEADERS]


def write_table(path: Path, rows: Sequence[Sequence[Cell]]) -> None:
    checked_suffix(path, (".csv",), "a table")
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([HEADERS, *(map(_inert, row) for row in rows)])
    with atomic_write(path) as stream:
        stream.write(text.getvalue().encode("utf-8-sig"))  # the mark tells spreadsheets of θ


def _inert(cell: Cell) -> Cell:
    """A spreadsheet would run text that looks like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@")) else cell
