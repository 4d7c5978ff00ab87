"""What a run has to say beside its verdict."""

import math

import numpy as np

from solver_core.explain.verdict.phrases import listed
from solver_core.explain.verdict.verdict import Verdict
from solver_core.ipm import Row
from solver_core.ipm.newton import Workspace
from solver_core.ipm.planning import Plan
from solver_core.linalg import ROUNDOFF, largest_entry, row_norms
from solver_core.problem.model import Model
from solver_core.solving import MethodRun

_TELLING_SHIFT = 1e-4  # of the objective, relative


def warnings_of(run: MethodRun, suggested_zeta: float | None, verdict: Verdict | None) -> list[str]:
    trace = run.trace
    notes = [*run.workspace.problem.warnings, *_dependent(run.workspace)]
    for k in trace.starts[1:]:
        notes.append(_restarted(k, trace.row(k - 1).zeta, trace.row(k).zeta))
    if suggested_zeta is not None and (broken_at := run.monitor.zeta_disproved_at) is not None:
        notes.append(_outgrown(run.plan, broken_at, run.row.zeta, suggested_zeta))
    return notes + (_doubts_about_data(verdict) if verdict else [])


def _dependent(workspace: Workspace) -> list[str]:
    """Warn of the A_i that are left out: the user's constraints on (P), or variables on (D)."""
    problem, dependence = workspace.problem, workspace.dependence
    model, is_converted = Model(problem), not problem.origin.map.keeps_rows
    if len(dependence.dropped) == 0 or dependence.contradiction is not None:
        return []
    # An equation of symmetric matrices repeats its rows. The findings tell that from a mistake.
    if model.program.constraints.heights.any():
        return []
    names = model.names_of(model.parts_of_rows(dependence.dropped))
    what = "constraint" if problem.origin.side == "primal" else "variable"
    named = f"{what}{'s' * (len(names) > 1)} {listed(names)}" if names else f"an auxiliary {what}"
    if is_converted and names:
        named = f"part of {listed(names)}"
    return [
        "The Newton step leaves out data that is zero or linearly dependent on the rest: "
        f"{named}. The residuals still include it."
    ]


def _restarted(k: int, old_zeta: float, new_zeta: float) -> str:
    return (
        f"ζ = {old_zeta:.3g} turned out too small, so the run restarted with "
        f"ζ = {new_zeta:.3g} at iteration {k:,}."
    )


def passed_tau(plan: Plan, row: Row) -> str:
    name, tau = "The proximity" if plan.parameters.proximity else "δ", plan.parameters.tau
    value = f"was {row.proximity:.4g}" if math.isfinite(row.proximity) else "had no finite value"
    return f"{name} first passed τ = {tau:.4g} at iteration {row.k:,.0f}, where it {value}."


def _outgrown(plan: Plan, k: int, zeta: float, suggested: float) -> str:
    if not plan.is_covered_by_paper:
        return (
            f"ζ = {zeta:.3g} seems too small: iteration {k:,} is larger than a solution with "
            f"X* + S* ⪯ ζI would explain. Try ζ = {suggested:g}."
        )
    return (
        f"ζ = {zeta:.3g} is too small: iteration {k:,} breaks Lemma 4.10, so no solution has "
        f"X* + S* ⪯ ζI and the paper's guarantee is void. Try ζ = {suggested:g}."
    )


def _doubts_about_data(verdict: Verdict) -> list[str]:
    """Warn where the digits of an optimum may say more than the data does."""
    if verdict.digits is None or verdict.digits.objective is None:
        return []
    point = verdict.solution
    problem, X, y = point.problem, largest_entry(point.X), np.abs(point.y)
    # To first order, changes in the data move the value by ΔC•X + Δbᵀy − yᵀΔA(X).
    # The zeros of the data may change too, since a huge solution often rests on them.
    terms = (largest_entry(problem.flat_C) + y @ row_norms(problem.flat_A)) * X
    terms += y @ np.abs(problem.b)
    if ROUNDOFF * terms <= _TELLING_SHIFT * (1 + abs(float(verdict.digits.objective))):
        return []
    reading = (
        "exactly as it is written"
        if problem.origin.is_exact
        else "as the shortest decimal that rounds to it"
    )
    return [
        f"The solution has entries as large as {max(X, largest_entry(y)):.0e}, so the data's "
        f"last digits may decide the value. Each number in the data was taken {reading}."
    ]
