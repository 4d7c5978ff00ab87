"""One run as arrays, and a description that JSON can hold.

Matrices are stored by their indices in the user's blocks and the trace by column name, so a file
does not depend on how this version lays them out in memory.
"""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from solver_core.algebra import Array, Indices
from solver_core.methods import Parameters
from solver_core.newton import Point, Shortcuts, numerics
from solver_core.planning import Plan, Settings
from solver_core.problem import Problem
from solver_core.record.run import Run
from solver_core.record.thinned import Checkpoints, ThinnedRows
from solver_core.record.verdict_file import verdict_from_json, verdict_to_json
from solver_core.solving import Standing
from solver_core.trace import Row, Trace
from solver_core.verdict import Shown, Solution

Arrays = Mapping[str, Any]


def run_to_arrays(run: Run, checkpoint_bytes: int) -> tuple[dict[str, Any], Arrays]:
    """The run as it stands, even while it advances. One that has not begun is given its start."""
    with run.lock:
        if run.last_k < 0:
            with numerics(run.problem):
                run.advance()
        history, verdict, table = run.solver.history, run.verdict, run.trace.table()
        checkpoints = run.checkpoints.thinned(checkpoint_bytes)
        points = {
            point.k: point for point in (*checkpoints.points, history.best, history.current.point)
        }
        (spectra, spectra_stride), (path_rows, path_stride) = run.spectra.view(), run.path.view()
        about = {
            "name": run.name,
            "settings": asdict(run.settings),
            "plan": _plan_to_json(run.plan),
            "columns": Row._fields,
            "strides": [spectra_stride, path_stride, checkpoints.stride],
            "best": history.best.k,
            "interiors": dict(run.solver.main.interiors.shown),
            "suggested_zeta": run.suggested_zeta,
            "verdict": verdict and verdict_to_json(verdict),
        }
    layout, entries = run.problem.layout, run.problem.layout.upper_entries()
    index = np.arange(layout.n)
    kept: list[Point | Solution] = [*points.values()]
    if verdict is not None and not verdict.is_iterate:
        kept.append(verdict.solution)
    return about, {
        "balance": layout.gather(layout.diagonal_matrix(run.plan.balance), index, index),
        "trace": table,
        "spectra": spectra,
        "path": path_rows,
        "point_k": list(points),
        "point_X": [layout.gather(point.X, *entries) for point in kept],
        "point_y": [point.y for point in kept],
        "point_S": [layout.gather(point.S, *entries) for point in kept],
    }


def _plan_to_json(plan: Plan) -> dict[str, Any]:
    """All but the balance, which is an array."""
    kernel, theta, tau, order = plan.parameters
    parameters = [
        kernel,
        *(None if math.isnan(number) else number for number in (theta, tau)),
        order,
    ]
    return plan._asdict() | {
        "parameters": parameters,
        "balance": None,
        "shortcuts": {
            "sparse": plan.shortcuts.sparse,
            "single_precision": plan.shortcuts.single_precision,
        },
    }


def _plan_from_json(stored: dict[str, Any], balance: Array) -> Plan:
    kernel, *numbers, order = stored["parameters"]
    theta, tau = (math.nan if number is None else float(number) for number in numbers)
    parameters = Parameters(kernel, theta, tau, int(order))
    return Plan(**stored)._replace(
        parameters=parameters,
        balance=balance,
        shortcuts=Shortcuts(**stored["shortcuts"])._replace(
            as_version_1=not stored["shortcuts"]["sparse"]
        ),
    )


def run_from_arrays(
    problem: Problem, about: dict[str, Any], arrays: Arrays, entries: Indices
) -> Run:
    """`entries` has the row and the column of each value that is stored of X and S."""
    layout = problem.layout
    plan = _plan_from_json(about["plan"], arrays["balance"][layout.indices(layout.diagonal)[0]])
    order = [about["columns"].index(name) for name in Row._fields]
    trace = Trace(np.ascontiguousarray(arrays["trace"][:, order], dtype=float))
    if not np.array_equal(trace.column("k"), np.arange(len(trace))) or trace.starts[:1] != [0]:
        raise ValueError("rows of the trace are missing")
    run = Run(problem, Settings(**about["settings"]), plan=plan, trace=trace)
    run.rename(about["name"] or "")
    spectra_stride, path_stride, stride = map(int, about["strides"])
    run.archive.spectra = _rows_like(run.spectra, arrays["spectra"], spectra_stride)
    run.archive.path = _rows_like(run.path, arrays["path"], path_stride)

    rows, columns = entries
    matrices = [
        (layout.scatter(X, rows, columns), y.copy(), layout.scatter(S, rows, columns))
        for X, y, S in zip(arrays["point_X"], arrays["point_y"], arrays["point_S"], strict=True)
    ]
    points = {}
    for k, (X, y, S) in zip(arrays["point_k"].tolist(), matrices, strict=False):
        row = run.trace.row(k)
        points[k] = Point(k, X, y, S, row.mu, row.nu, row.step)
    run.archive.checkpoints = Checkpoints(
        [points[k] for k in sorted(points) if k % stride == 0], stride
    )

    verdict = None
    if about["verdict"] is not None:
        last = Solution(problem, *matrices[-1])
        verdict = verdict_from_json(about["verdict"], problem, points, last)
    with numerics(problem):
        shown = run.solver.main.interiors.shown
        shown.update({side: Shown(about["interiors"].get(side, 0)) for side in shown})
        run.solver.resume(
            points[run.last_k],
            points[about["best"]],
            Standing((), verdict, about["suggested_zeta"]),
        )
    return run


def _rows_like(empty: ThinnedRows, rows: Array, stride: int) -> ThinnedRows:
    if rows.shape[1:] != empty.view()[0].shape[1:] or stride < 1:
        raise ValueError("the spectra or the path of y do not fit the problem")
    return ThinnedRows(rows, stride)
