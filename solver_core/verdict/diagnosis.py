"""Why a run could get no further, or its answer needs care, in terms that a modeller can act on."""

from typing import NamedTuple

import numpy as np

from solver_core.algebra import largest_entry
from solver_core.errors import Breakdown
from solver_core.newton import ScaledIterate, factor_schur
from solver_core.planning import Plan
from solver_core.trace import Row, Trace
from solver_core.verdict.outcome import LESS_ACCURATE, NEAR_OPTIMAL, Status

_DIVERGENCE = 30.0  # growth that is worth a remark
_WELL_CONDITIONED, _ILL_CONDITIONED = 1e4, 1e12
_WIDE_GAP = 10  # times ε
_MEND = "Look for inequalities that can only hold as equalities, or add a bound on the variables."
_BADLY_SCALED = 1e8
_ROUNDING_LEVEL = 1e-11  # worst DIMACS error


class Evidence(NamedTuple):
    trouble: str
    plan: Plan
    trace: Trace
    last: ScaledIterate
    best_k: int
    zeta_disproved_at: int | None
    suggested_zeta: float | None


def diagnose(status: Status, evidence: Evidence) -> str:
    best = evidence.trace.row(evidence.best_k)
    opening = "Near optimal" if status is Status.NEAR_OPTIMAL else "Stalled"
    causes = _causes_in_settings(evidence) if status is Status.STALLED else []
    sentences = [
        f"{opening}: after iteration {evidence.last.point.k:,}, {evidence.trouble}.",
        *(causes or _causes_in_problem(evidence, best)),
        f"The best iterate is number {evidence.best_k:,}; its worst relative error is "
        f"{best.worst_dimacs:.2g}, in {_worst_error(evidence, best)}.",
    ]
    return " ".join(sentences)


def _causes_in_settings(evidence: Evidence) -> list[str]:
    plan, homotopy, causes = evidence.plan, evidence.last.homotopy, []
    method, theta = plan.method, plan.parameters.theta
    usual = method.default_theta(homotopy.workspace.layout.n) if method.default_theta else theta
    if theta > usual * (1 + 1e-9):
        causes.append(f"θ = {theta:.3g} is probably too large: the default here is {usual:.3g}.")
    if evidence.suggested_zeta is not None and not plan.may_restart:
        reason = "is probably too small: a solution found on the side has a larger X* + S*"
        if evidence.zeta_disproved_at is not None:
            reason = (
                f"is too small, as Lemma 4.10 shows at iteration {evidence.zeta_disproved_at:,}"
            )
        causes.append(f"ζ = {homotopy.zeta:.3g} {reason}. Try ζ = {evidence.suggested_zeta:g}.")
    if not causes and method.default_theta and plan.guaranteed_theta(len(evidence.last.v)) is None:
        causes.append(f"A full step with θ = {theta:.3g} is not guaranteed: try a smaller θ.")
    elif not causes and method.default_tau and plan.parameters.tau > method.default_tau:
        causes.append(f"τ = {plan.parameters.tau:g} may be too large: try {method.default_tau:g}.")
    return causes


def _causes_in_problem(evidence: Evidence, best: Row) -> list[str]:
    if best.worst_dimacs <= _ROUNDING_LEVEL:
        advice = ", or the relative stopping rule" if evidence.plan.stop == "absolute" else ""
        return [f"ε = {evidence.plan.eps:g} is beyond double precision: use a larger ε{advice}."]
    causes = _outgrowth(evidence, best) or _divergence(evidence.trace)
    if causes:
        causes.append(_MEND)
    workspace = evidence.last.homotopy.workspace
    try:
        condition = factor_schur(workspace, evidence.last.scaling).condition()
    except Breakdown:
        condition = np.inf
    size = f"about {condition:.0e}" if condition < 1e15 else "more than 1e+15"
    if condition < _WELL_CONDITIONED:
        causes.append("The Schur matrix is well conditioned.")
    else:
        causes.append(f"The Schur matrix has a condition number of {size}.")
    if condition > _ILL_CONDITIONED:
        own = "constraints" if workspace.problem.origin.side == "primal" else "variables"
        causes.append(
            "That leaves too few digits for a step; usual reasons are nearly dependent "
            f"{own}, a solution that is not unique, or no interior point."
        )
    entries = np.abs(workspace.problem.flat_A.data)
    if len(entries) and largest_entry(entries) > _BADLY_SCALED * entries.min():
        spread = f"{entries.min():.0e} to {entries.max():.0e}"
        causes.append(f"The coefficients range from {spread}: rescaling may help.")
    return causes


def _outgrowth(evidence: Evidence, best: Row) -> list[str]:
    """Where a larger start did not help, ζ is hardly to blame."""
    if len(evidence.trace.starts) == 1 or best.worst_dimacs <= NEAR_OPTIMAL:
        return []
    return [
        f"The iterates seem to diverge: raising ζ to {evidence.last.homotopy.zeta:.2g} did not "
        "help. The problem may be on the edge of infeasibility, have a duality gap, or not attain "
        "its optimum."
    ]


def cautions(trace: Trace, eps: float) -> list[str]:
    """What weakens an answer that meets its stopping rule."""
    row, found = trace.row(-1), _divergence(trace)
    if row.worst_dimacs > _WIDE_GAP * eps:
        gap = abs(row.primal_objective - row.dual_objective)
        found.insert(0, f"But C•X and bᵀy still differ by {gap:.2g}.")
    return [*found, LESS_ACCURATE] if found else []


def _divergence(trace: Trace) -> list[str]:
    """Growth of X or y in this attempt, beyond the size that it had once the errors first fell."""
    last_k = len(trace) - 1
    start = trace.start_of(last_k)
    errors = trace.column("worst_dimacs")[start:]
    settled = start + int(np.argmax(errors <= max(0.5, errors.min())))
    causes = []
    for column, name, side in (("y_norm", "‖y‖", "(P)"), ("trace_X", "Tr X", "(D)")):
        sizes = trace.column(column)[max(min(settled, last_k - 1), min(start + 1, last_k)) :]
        if sizes[-1] > _DIVERGENCE * max(sizes.min(), 1.0):
            causes.append(
                f"{name} diverges, from {sizes.min():.2g} to {sizes[-1]:.2g}: {side} probably has "
                "no interior point, and the optimum may not be attained."
            )
    return causes


def _worst_error(evidence: Evidence, row: Row) -> str:
    workspace = evidence.last.homotopy.workspace
    size = 1 + abs(row.primal_objective) + abs(row.dual_objective)
    errors = {
        "the primal residual": row.primal_residual / workspace.b_scale,
        "the dual residual": row.dual_residual / workspace.C_scale,
        "the gap between the objectives": abs(row.primal_objective - row.dual_objective) / size,
        "the gap Tr(XS)": row.gap / size,
    }
    return max(errors, key=errors.__getitem__)
