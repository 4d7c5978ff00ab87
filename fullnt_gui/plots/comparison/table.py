"""The settings and results of runs, as a table."""

from collections.abc import Sequence
from pathlib import Path

from fullnt_gui.glossary import TERMS
from fullnt_gui.plots.captions import used_settings
from fullnt_gui.plots.spreadsheet import Cell, write_csv
from solver_core.record import Run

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
            cells["error"] = verdict.dimacs_errors().worst
        if verdict is not None and verdict.status.has_objective:
            cells["objective"] = verdict.solution.objective()
    return [cells.get(header) for header in HEADERS]


def write_table(path: Path, rows: Sequence[Sequence[Cell]]) -> None:
    write_csv(path, HEADERS, rows)
