"""The table of the runs' settings and results, and any table as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from fullnt_gui.text.captions import used_settings
from fullnt_gui.text.glossary import TERMS
from solver_core.expressions import printable
from solver_core.record import Run
from solver_core.writers import atomic_write, checked_suffix

_SETTINGS = ("theta", "tau", "zeta", "eps", "stop", "kernel", "order", "max_iter", "digits")
HEADERS = {
    "number": "#",
    "method": "method",
    "status": "status",
    "k": "iterations",
    "main_iterations": "main steps",
    "seconds": "seconds",
    "objective": "objective",
    "error": "error",
    **{name: TERMS[name].symbol for name in _SETTINGS},
    "name": "name",
}
Cell = str | int | float | None


def table_row(number: int, run: Run, status: str) -> list[Cell]:
    """Return a cell for each of `HEADERS`. The user's objective is given only near an optimum."""
    cells: dict[str, Cell] = {"number": number, "method": run.plan.method_name, "status": status}
    cells |= used_settings(run) | {"name": run.name or None}
    if run.last_k >= 0:
        last, verdict = run.trace.row(-1), run.verdict
        cells |= {"k": int(last.k), "main_iterations": int(last.main_iterations)}
        cells |= {"seconds": last.seconds, "zeta": last.zeta}
        if verdict is None or verdict.is_iterate:
            row = run.trace.row(verdict.k) if verdict else last
            cells["error"] = row.worst_dimacs
        elif verdict.errors:
            cells["error"] = verdict.dimacs_errors().worst
        if verdict is not None and verdict.status.has_objective:
            cells["objective"] = verdict.solution.objective()
    return [cells.get(name) for name in HEADERS]


def write_table(path: Path, rows: Sequence[Sequence[Cell]]) -> None:
    write_csv(path, list(HEADERS.values()), rows)


def write_csv(path: Path, headers: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    checked_suffix(path, (".csv",), "a table")
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(printable, headers))
    writer.writerows(map(_escaped, row) for row in rows)
    with atomic_write(path) as stream:
        stream.write(text.getvalue().encode("utf-8-sig"))  # the mark tells spreadsheets of θ


def _escaped(cell: Cell) -> Cell:
    """Escape odd characters, and text that a spreadsheet would run as a formula."""
    if not isinstance(cell, str):
        return cell
    return "'" * cell.lstrip().startswith(tuple("=+-@")) + printable(cell, keeps="\n")
