"""The settings and results of runs, as a table."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from solver_core.record import Run
from solver_core.writers import atomic_write, checked_suffix

Cell = str | int | float | None

HEADERS = (
    "#",
    "method",
    "status",
    "iterations",
    "steps",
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
)


def summary_row(number: int, run: Run, status: str) -> list[Cell]:
    """The objective, in the file's own convention, and the error are those of the result."""
    plan, verdict, results = run.plan, run.verdict, [None] * 5
    cells: list[Cell] = [number, plan.method_name, status, *results]
    zeta = plan.zeta
    if run.last_k >= 0:
        last = run.trace.row(-1)
        cells[3:6], zeta = [int(last.main_iterations), int(last.k), last.seconds], last.zeta
        if verdict is not None and verdict.errors:
            cells[6:] = [verdict.solution.objective(), verdict.worst_error()]
        elif verdict is None or verdict.is_iterate:
            row = run.trace.row(verdict.k) if verdict else last
            cells[6:] = [
                run.problem.origin.objective(row.primal_objective, row.dual_objective),
                row.worst_dimacs,
            ]
    kernel, theta, tau, order = (
        value if plan.method.uses(name) else None
        for name, value in plan.parameters._asdict().items()
    )
    return [*cells, theta, tau, zeta, plan.eps, plan.stop, kernel, order]


def write_summary(path: Path, rows: Sequence[Sequence[Cell]]) -> None:
    checked_suffix(path, (".csv",), "a table")
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([HEADERS, *rows])
    with atomic_write(path) as stream:
        stream.write(text.getvalue().encode("utf-8-sig"))  # the mark tells spreadsheets of θ
