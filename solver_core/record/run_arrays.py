"""One run as arrays, and a description that JSON can hold.

Matrices are stored by their indices in the user's blocks and the trace by column name, so a file
does not depend on how this version lays them out in memory.
"""

import math
from collections.abc import Mapping
from dataclasses import asdict
from fractions import Fraction
from typing import Any

import numpy as np

from solver_core.evidence import Bounds
from solver_core.explain.verdict import DigitTexts, Verdict
from solver_core.ipm import Row, Trace
from solver_core.ipm.digits import PreciseSolution
from solver_core.ipm.methods import Parameters, function_of
from solver_core.ipm.newton import Shortcuts, numerics
from solver_core.ipm.planning import Plan, Settings
from solver_core.linalg import Array, Indices
from solver_core.problem import DimacsErrors, OwnValues, Point, Problem
from solver_core.problem.model import Model
from solver_core.record.archive import Checkpoints, ThinnedRows
from solver_core.record.run import Run
from solver_core.solving import Source, Status, without_dropped_equations

Arrays = Mapping[str, Any]


def run_to_arrays(run: Run, checkpoint_bytes: int) -> tuple[dict[str, Any], Arrays]:
    """The run may be advancing meanwhile. One that has not begun is given its start."""
    with run.lock:
        if run.last_k < 0:
            with numerics(run.problem):
                run.advance()
        main, archive, verdict, table = run.main, run.archive, run.verdict, run.trace.table()
        checkpoints, (best_k, best) = archive.checkpoints.thinned(checkpoint_bytes), main.best
        points = checkpoints.points | {best_k: best, run.last_k: main.last_point}
        (spectra, spectra_stride), (path, path_stride) = archive.spectra.view(), archive.path.view()
        about = {
            "name": run.name,
            "settings": asdict(run.settings),
            "plan": _plan_to_json(run.plan),
            "columns": Row._fields,
            "strides": [spectra_stride, path_stride, checkpoints.stride],
            "best": best_k,
            "denominators": [*run.trace.denominators.items()],
            "suggested_zeta": run.suggested_zeta,
            "verdict": verdict and _verdict_to_json(verdict),
        }
    layout, entries = run.problem.layout, run.problem.layout.upper_entries()
    index, kept = np.arange(layout.order), [*points.values()]
    if verdict is not None and not verdict.is_iterate:
        kept.append(verdict.solution)
    more: dict[str, Any] = {}
    if verdict is not None and verdict.solution.own is not None:
        more["own_v"], more["own_z"], _ = verdict.solution.own
    if verdict is not None and verdict.digits and verdict.digits.objective:
        more["digits"] = run.precise_solution_at(verdict.k).as_texts(*entries)
    return about, more | {
        "balance": layout.gather(layout.diagonal_matrix(run.plan.balance), index, index),
        "trace": table,
        "spectra": spectra,
        "path": path,
        "point_k": list(points),
        "point_X": [layout.gather(point.X, *entries) for point in kept],
        "point_y": [point.y for point in kept],
        "point_S": [layout.gather(point.S, *entries) for point in kept],
    }


def _plan_to_json(plan: Plan) -> dict[str, Any]:
    """The balance is an array, and is stored apart. JSON has null in place of NaN."""
    parameters = {
        name: None if isinstance(value, float) and math.isnan(value) else value
        for name, value in plan.parameters._asdict().items()
    }
    shortcuts = plan.shortcuts._asdict()
    return plan._asdict() | {"parameters": parameters, "balance": None, "shortcuts": shortcuts}


def _plan_from_json(stored: dict[str, Any], balance: Array) -> Plan:
    """Earlier releases stored more shortcuts, which chose among formulas that no longer exist."""
    given = Parameters(**stored["parameters"])
    for name in ("kernel", "direction", "proximity"):
        if (formula := getattr(given, name)) is not None:
            function_of(name, formula)  # a damaged one is refused now, and not at the next step
    theta, tau = (math.nan if value is None else float(value) for value in (given.theta, given.tau))
    return Plan(**stored)._replace(
        parameters=given._replace(theta=theta, tau=tau, order=int(given.order)),
        balance=balance,
        shortcuts=Shortcuts(bool(stored["shortcuts"]["single_precision"])),
    )


def _verdict_to_json(verdict: Verdict) -> dict[str, Any]:
    """The bounds are fractions, in base 16 since Python limits the length of decimal integers."""
    bounds = verdict.bounds and [
        None if x is None else list(map(hex, x.as_integer_ratio())) for x in verdict.bounds
    ]
    own = verdict.solution.own
    return verdict._asdict() | {"solution": own and own.objective, "bounds": bounds}


def _verdict_from_json(stored: dict[str, Any], points: Mapping[int, Point], last: Point) -> Verdict:
    """A solution that is no iterate of the run is the `last` point in the file."""
    status, source, k = Status(stored["status"]), Source(stored["source"]), stored["k"]
    is_iterate = source is Source.RUN and not status.is_infeasible
    return Verdict(
        status,
        k,
        points[k] if is_iterate else last._replace(is_ray=status.is_infeasible),
        str(stored["reason"]),
        str(stored["heading"]),
        tuple(map(str, stored["remarks"])),
        tuple(map(str, stored["cautions"])),
        source,
        stored["errors"] and DimacsErrors(*map(float, stored["errors"])),
        stored["bounds"] and Bounds(*map(_fraction, stored["bounds"])),
        bool(stored["is_unbounded"]),
        stored["digits"] and DigitTexts(*(x if x is None else str(x) for x in stored["digits"])),
        bool(stored["is_confirmed"]),
        tuple(side for side in ("primal", "dual") if side in stored["interiors"]),
    )


def _fraction(stored: list[str] | None) -> Fraction | None:
    return None if stored is None else Fraction(*(int(part, 16) for part in stored))


def _with_own_values(verdict: Verdict, objective: float, arrays: Arrays) -> Verdict:
    solution = verdict.solution
    coordinates = Model(solution.problem).coordinates
    v, z = coordinates.v(solution), coordinates.z(solution)
    own_v, own_z = arrays["own_v"].astype(v.dtype), arrays["own_z"].astype(float)
    if (own_v.shape, own_z.shape) != (v.shape, z.shape):
        raise ValueError("the variables of the answer do not fit the problem")
    return verdict._replace(
        solution=solution._replace(own=OwnValues(own_v, own_z, float(objective)))
    )


def run_from_arrays(
    problem: Problem, about: dict[str, Any], arrays: Arrays, entries: Indices
) -> Run:
    """`entries` has the row and the column of each value that is stored of X and S."""
    layout = problem.layout
    diagonal_rows, _ = layout.indices(layout.diagonal)
    plan = _plan_from_json(about["plan"], arrays["balance"][diagonal_rows])
    order = [about["columns"].index(name) for name in Row._fields]
    trace = Trace(np.ascontiguousarray(arrays["trace"][:, order], dtype=float))
    if not np.array_equal(trace.column("k"), np.arange(len(trace))) or trace.starts[:1] != [0]:
        raise ValueError("rows of the trace are missing")
    for k, coefficients in about["denominators"]:
        if len(coefficients) != trace.row(k).order - 2:
            raise ValueError("a curved step's denominator does not fit its order")
        trace.denominators[k] = tuple(map(float, coefficients))
    run = Run(problem, Settings(**about["settings"]), plan=plan, trace=trace)
    run.rename(about["name"] or "")

    stored = [
        Point(problem, layout.scatter(X, *entries), y.copy(), layout.scatter(S, *entries))
        for X, y, S in zip(arrays["point_X"], arrays["point_y"], arrays["point_S"], strict=True)
    ]
    points = dict(zip(arrays["point_k"].tolist(), stored, strict=False))
    if not all(0 <= k <= run.last_k for k in points):
        raise ValueError("a stored iterate has no row in the trace")
    archive, (spectra_stride, path_stride, stride) = run.archive, map(int, about["strides"])
    archive.spectra = _rows_like(archive.spectra, arrays["spectra"], spectra_stride)
    archive.path = _rows_like(archive.path, arrays["path"], path_stride)
    archive.checkpoints = Checkpoints({k: points[k] for k in points if k % stride == 0}, stride)
    run.saved_ends = {k: points[k] for k in (about["best"], run.last_k)}

    verdict = about["verdict"] and _verdict_from_json(about["verdict"], points, stored[-1])
    if verdict and "own_v" in arrays:
        verdict = _with_own_values(verdict, about["verdict"]["solution"], arrays)
    if verdict and "digits" in arrays:
        errors = verdict.dimacs_errors()
        run.saved_optimum = PreciseSolution.of_texts(problem, arrays["digits"], entries, errors)
    with numerics(problem):
        run.resume(points[run.last_k], points[about["best"]], verdict, about["suggested_zeta"])
        if about.get("has_doubtful_bounds"):
            _prove_again(run, points)
    return run


def _prove_again(run: Run, points: Mapping[int, Point]) -> None:
    """Release 1.2.0 proved bounds for a converted problem, and those may be false for its model."""
    assert run.verdict is not None
    verdict, examiner = run.verdict, run.main.examiner
    run.main.prove_from(points, verdict.solution)
    bounds = without_dropped_equations(run.problem, examiner, examiner.bounds)
    digits = verdict.digits and DigitTexts(verdict.digits.objective)
    verdict = verdict._replace(
        bounds=bounds, digits=digits, interiors=examiner.sides_with_interior()
    )
    if digits and digits.objective:
        verdict = verdict.with_remark(
            "Release 1.2.0 computed these digits for the converted data, so only about the first "
            "14 may hold for the model. Solve it again to get them all."
        )
    run.verdict = verdict


def _rows_like(empty: ThinnedRows, rows: Array, stride: int) -> ThinnedRows:
    if rows.shape[1:] != empty.row_shape or stride < 1:
        raise ValueError("the spectra or the path of y do not fit the problem")
    return ThinnedRows(rows, stride)
