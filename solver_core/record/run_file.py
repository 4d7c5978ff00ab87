"""Saved runs (.fullnt): a NumPy archive with the problem, the plan, the trace and checkpoints.

Matrices are stored by their indices in the user's blocks and the trace by column name, so a file
does not depend on how this version lays them out in memory.
"""

import math
import zipfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from solver_core.algebra import Array
from solver_core.errors import InputError
from solver_core.formats import npz
from solver_core.methods import Parameters
from solver_core.newton import Point, Shortcuts, numerics
from solver_core.planning import Plan, Settings
from solver_core.problem import limits
from solver_core.record.migration import from_version_1
from solver_core.record.run import Run
from solver_core.record.thinned import Checkpoints, ThinnedRows
from solver_core.record.verdict_file import verdict_from_json, verdict_to_json
from solver_core.solving import Standing
from solver_core.trace import Row, Trace
from solver_core.verdict import Shown, Solution
from solver_core.writers import atomic_write, checked_suffix

VERSION = 2
RUN_SUFFIXES = (".fullnt",)
_SAVED_CHECKPOINT_BYTES = 128 * 2**20


def is_saved_run(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with zipfile.ZipFile(path) as archive:
            return "run.npy" in archive.namelist()
    except Exception:  # whichever reader comes next reports the fault
        return path.suffix.lower() in RUN_SUFFIXES


def save_run(path: Path, run: Run) -> int:
    """Save the run as it stands, even while it advances. Returns the last iteration saved."""
    checked_suffix(path, RUN_SUFFIXES, "a saved run")
    with run.lock:
        if run.last_k < 0:
            raise InputError("the run has not started yet, so there is nothing to save")
        history, verdict, table = run.solver.history, run.verdict, run.trace.table()
        checkpoints = run.checkpoints.thinned(_SAVED_CHECKPOINT_BYTES)
        points = {
            point.k: point for point in (*checkpoints.points, history.best, history.current.point)
        }
        (spectra, spectra_stride), (path_rows, path_stride) = run.spectra.view(), run.path.view()
        about = {
            "version": VERSION,
            "name": run.problem.name,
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
    arrays: dict[str, Any] = npz.problem_to_arrays(run.problem) | {
        "run": npz.encode_json(about),
        "balance": layout.gather(layout.diagonal_matrix(run.plan.balance), index, index),
        "trace": table,
        "spectra": spectra,
        "path": path_rows,
        "point_entries": np.array(entries, np.int32),
        "point_k": list(points),
        "point_X": [layout.gather(point.X, *entries) for point in kept],
        "point_y": [point.y for point in kept],
        "point_S": [layout.gather(point.S, *entries) for point in kept],
    }
    with atomic_write(path) as stream:
        np.savez(stream, **arrays)
    return len(table) - 1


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
        "shortcuts": plan.shortcuts._asdict(),
    }


def _plan_from_json(stored: dict[str, Any], balance: Array) -> Plan:
    kernel, *numbers, order = stored["parameters"]
    theta, tau = (math.nan if number is None else float(number) for number in numbers)
    parameters = Parameters(kernel, theta, tau, int(order))
    return Plan(**stored)._replace(
        parameters=parameters, balance=balance, shortcuts=Shortcuts(**stored["shortcuts"])
    )


def load_run(path: Path) -> Run:
    try:
        with path.open("rb") as stream, npz.opened(stream) as arrays:
            if "run" not in arrays:
                raise InputError("this archive is not a saved run")
            limits.check_memory(3 * npz.unpacked_size(arrays), "opening the run")
            return _run_from_arrays(arrays)
    except OSError as error:
        raise InputError(f"{path.name}: cannot be read: {error.strerror or error}") from error
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error


def _run_from_arrays(arrays: Any) -> Run:
    about = npz.decode_json(arrays["run"], VERSION)
    table = arrays["trace"]
    if about["version"] == 1:
        about, table = from_version_1(about, table)
    problem = npz.problem_from_arrays(arrays, str(about["name"]))
    layout = problem.layout
    plan = _plan_from_json(about["plan"], arrays["balance"][layout.indices(layout.diagonal)[0]])
    order = [about["columns"].index(name) for name in Row._fields]
    trace = Trace(np.ascontiguousarray(table[:, order], dtype=float))
    run = Run(problem, Settings(**about["settings"]), plan=plan, trace=trace)
    spectra_stride, path_stride, stride = map(int, about["strides"])
    run.archive.spectra = ThinnedRows(arrays["spectra"], spectra_stride)
    run.archive.path = ThinnedRows(arrays["path"], path_stride)

    rows, columns = arrays["point_entries"].astype(np.intp)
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
