"""Why a run could get no further, or its answer needs care, in terms that a modeller can act on."""

from typing import NamedTuple

import numpy as np

from solver_core.errors import Breakdown
from solver_core.ipm import Row, Trace
from solver_core.ipm.newton import ScaledIterate, StepKind, factor_schur
from solver_core.ipm.planning import Plan
from solver_core.linalg import largest_entry
from solver_core.problem import Side
from solver_core.solving import NEAR_OPTIMAL, Status

# Growth that is worth a remark on a failure, and a caution on an optimum. Iterates may well drift
# a hundredfold along a direction that costs nothing, and that does no harm.
_DIVERGENCE, _HARMFUL_DIVERGENCE = 30.0, 1000.0
_WELL_CONDITIONED, _ILL_CONDITIONED = 1e4, 1e12
_WIDE_GAP = 10  # times ε
_MEND = "Look for inequalities that can only hold as equalities, or add a bound on the variables."
_SIGNS_OF_NO_INTERIOR: dict[Side, tuple[str, str, str]] = {
    "primal": ("y_norm", "‖y‖", "(P)"),
    "dual": ("trace_X", "Tr X", "(D)"),
}
_FUTILE_CENTERING = 20  # steps in a row; a few reach the level of rounding
_BADLY_SCALED = 1e8
_ROUNDING_LEVEL = 1e-11  # worst DIMACS error


class Failure(NamedTuple):
    """What is known of a run that could get no further."""

    plan: Plan
    trace: Trace
    last: ScaledIterate
    zeta_disproved_at: int | None
    suggested_zeta: float | None
    interiors: tuple[Side, ...]


def diagnose(status: Status, failure: Failure, best: Row) -> tuple[str, ...]:
    """Return sentences on the likely causes, and on the best iterate."""
    causes = _causes_in_settings(failure) if status is Status.STALLED else []
    return (
        *(causes or _causes_in_problem(failure, best)),
        f"The best iterate is number {best.k:,.0f}; its worst relative error is "
        f"{best.worst_dimacs:.2g}, in {_worst_error(failure, best)}.",
    )


def _causes_in_settings(failure: Failure) -> list[str]:
    plan, homotopy, causes = failure.plan, failure.last.homotopy, []
    method, theta = plan.method, plan.parameters.theta
    usual = method.default_theta(homotopy.workspace.layout.n) if method.default_theta else theta
    if theta > usual * (1 + 1e-9):
        causes.append(f"θ = {theta:.3g} is probably too large: the default here is {usual:.3g}.")
    if failure.suggested_zeta is not None and not plan.may_restart:
        reason = "is probably too small: the diagnostic run's solution has a larger X* + S*"
        if (k := failure.zeta_disproved_at) is not None:
            reason = f"is probably too small: iteration {k:,} has outgrown it"
            if plan.is_covered_by_paper:
                reason = f"is too small, as Lemma 4.10 shows at iteration {k:,}"
        causes.append(f"ζ = {homotopy.zeta:.3g} {reason}. Try ζ = {failure.suggested_zeta:g}.")
    if (failure.trace.column("kind")[-_FUTILE_CENTERING:] == StepKind.CENTERING).all():
        tau = plan.parameters.tau
        causes.append(f"Centering does not bring the proximity within τ = {tau:g}: try a larger τ.")
    if plan.has_own_direction:
        advice = "" if causes else ": try a smaller θ, and check that R moves each v towards 1"
        causes.append(f"Nothing is guaranteed for your own direction{advice}.")
    # Where the paper covers no θ at all, its own is still not the likely cause.
    papers_theta = plan._replace(is_covered_by_paper=True).guaranteed_theta(len(failure.last.v))
    if not causes and method.default_theta and papers_theta is None:
        causes.append(f"A full step with θ = {theta:.3g} is not guaranteed: try a smaller θ.")
    elif not causes and method.default_tau and plan.parameters.tau > method.default_tau:
        causes.append(f"τ = {plan.parameters.tau:g} may be too large: try {method.default_tau:g}.")
    return causes


def _causes_in_problem(failure: Failure, best: Row) -> list[str]:
    if best.worst_dimacs <= _ROUNDING_LEVEL:
        advice = ", or the relative stopping rule" if failure.plan.stop == "absolute" else ""
        return [f"ε = {failure.plan.eps:g} is beyond double precision: use a larger ε{advice}."]
    causes = _outgrowth(failure, best) or _divergence(failure.trace, failure.interiors, _DIVERGENCE)
    if causes:
        causes.append(_MEND)
    workspace = failure.last.homotopy.workspace
    try:
        condition = factor_schur(workspace, failure.last.scaling).condition()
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
            "With that condition number, a step has too few accurate digits. The usual reasons "
            f"are nearly dependent {own}, a solution that is not unique, or no interior point."
        )
    entries = np.abs(workspace.problem.flat_A.data)
    if len(entries) and largest_entry(entries) > _BADLY_SCALED * entries.min():
        spread = f"{entries.min():.0e} to {entries.max():.0e}"
        causes.append(f"The coefficients range from {spread}: rescaling may help.")
    return causes


def _outgrowth(failure: Failure, best: Row) -> list[str]:
    """Where a larger start did not help, ζ is hardly to blame."""
    if len(failure.trace.starts) == 1 or best.worst_dimacs <= NEAR_OPTIMAL:
        return []
    return [
        f"The iterates seem to diverge: raising ζ to {failure.last.homotopy.zeta:.2g} did not "
        "help. The problem may be almost infeasible, have a duality gap, or not attain its "
        "optimum."
    ]


def cautions(trace: Trace, plan: Plan, interiors: tuple[Side, ...]) -> list[str]:
    """Return sentences on what weakens an answer that meets its stopping rule."""
    row, found = trace.row(-1), _divergence(trace, interiors, _HARMFUL_DIVERGENCE)
    if row.worst_dimacs > _WIDE_GAP * plan.eps:
        gap = abs(row.primal_objective - row.dual_objective)
        both = "the two objectives" if plan.has_logarithms else "C•X and bᵀy"
        found.insert(0, f"But {both} still differ by {gap:.2g}.")
    return found


def _divergence(trace: Trace, interiors: tuple[Side, ...], growth: float) -> list[str]:
    """Say if X or y has grown beyond its size when the errors first fell, over all restarts."""
    end = trace.starts[1] if len(trace.starts) > 1 else len(trace)
    errors = trace.column("worst_dimacs")[:end]
    settled = int(np.argmax(errors <= max(0.5, errors.min())))
    causes = []
    for side, (column, name, side_name) in _SIGNS_OF_NO_INTERIOR.items():
        sizes = trace.column(column)
        least = sizes[max(min(settled, end - 2), min(1, end - 1)) : end].min()
        if sizes[-1] > growth * max(least, 1.0) and side not in interiors:
            causes.append(
                f"{name} diverges, from {least:.2g} to {sizes[-1]:.2g}: {side_name} probably "
                "has no interior point, and the optimum may not be attained."
            )
    return causes


def _worst_error(failure: Failure, row: Row) -> str:
    primal, _, dual, _, gap, product = row.relative_errors(failure.last.homotopy.workspace)
    errors = {
        "the primal residual": primal,
        "the dual residual": dual,
        "the gap between the objectives": abs(gap),
        "the weighted gap" if failure.plan.has_logarithms else "the gap Tr(XS)": product,
    }
    return max(errors, key=errors.__getitem__)
