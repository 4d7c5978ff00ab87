"""The table of the runs' settings and results."""

from collections.abc import Sequence

from fullnt_gui.text.captions import used_settings
from fullnt_gui.text.glossary import TERMS
from fullnt_gui.text.table_formats import Cell, TextTable
from solver_core.record import Run

_SETTINGS = (
    "theta",
    "tau",
    "zeta",
    "eps",
    "stop",
    "kernel",
    "order",
    "max_iter",
    "digits",
    "direction",
    "proximity",
)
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
    "proximity": "p",  # the formula, and not its norm
    "name": "name",
}
_DIGITS = {"objective": 9, "seconds": 3, "error": 2}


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


def table_of_runs(rows: Sequence[Sequence[Cell]]) -> TextTable:
    digits = {place: _DIGITS.get(name, 4) for place, name in enumerate(HEADERS)}
    return TextTable(list(HEADERS.values()), rows, digits)
