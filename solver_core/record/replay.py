"""Iterates that were not kept, computed again from the choices in the trace.

Nothing is searched for, so tuning a method alters no saved run. Each result is held against its
row, so a replay never shows an iterate that the run did not have.
"""

import numpy as np

from solver_core.errors import replaying
from solver_core.ipm import Row, rounding_in_v
from solver_core.ipm.newton import Homotopy, ScaledIterate, Workspace
from solver_core.ipm.planning import Plan
from solver_core.problem import Point
from solver_core.progress import Check
from solver_core.solving import MethodRun

# A step that shrinks μ a thousandfold magnifies another computer's rounding as much.
_AGREEMENT, _AFTER_LONG_STEPS, _IN_SINGLE_PRECISION = 1e-6, 1e-3, 2e-2
_LEAST_AGREEMENT = 0.05  # however much rounding could excuse
_SIZES = ("mu", "gap", "trace_X", "trace_S")


def replay(
    run: MethodRun, known_k: int, known: Point | None, k: int, check: Check
) -> ScaledIterate:
    """Compute iterate k from the point at `known_k`. None stands for the start of that attempt."""
    plan, trace = run.plan, run.trace
    homotopy = Homotopy.of(run.workspace, trace.row(k).zeta, plan.balance)
    with replaying(k):
        iterate = trace.row(known_k).restored(homotopy, known) if known else homotopy.start(known_k)
        if known_k == k:
            return iterate
        for after in range(known_k + 1, k + 1):
            check()
            iterate = plan.method.repeat(iterate, plan.parameters, trace.step(after))
        _check_against(trace.row(k), iterate, plan)
    return iterate


def _agreement(name: str, plan: Plan, workspace: Workspace) -> float:
    """Return how closely a column of the trace must come out, as a share of its scale."""
    if plan.method.full_steps and name == "mu":  # it follows from θ alone
        return _AGREEMENT
    if workspace.rough_type is np.float32:
        return _IN_SINGLE_PRECISION
    is_long = plan.parameters.order > 1 or not plan.method.full_steps
    return _AFTER_LONG_STEPS if is_long else _AGREEMENT


def _check_against(row: Row, iterate: ScaledIterate, plan: Plan) -> None:
    found, workspace = Row.of(iterate, None, row.seconds), iterate.homotopy.workspace
    rounding = 100 * rounding_in_v(row.trace_X, row.trace_S, row.mu)
    objectives = abs(row.primal_objective) + abs(row.dual_objective) + row.gap
    scales = {name: getattr(row, name) for name in _SIZES} | {
        "delta": 1 + row.delta,
        "y_norm": 1 + row.y_norm,
        "primal_objective": objectives,
        "dual_objective": objectives,
    }
    shares = {name: _agreement(name, plan, workspace) + rounding for name in scales}
    row.check_replay(
        found, {name: min(_LEAST_AGREEMENT, shares[name]) * scales[name] for name in scales}
    )
