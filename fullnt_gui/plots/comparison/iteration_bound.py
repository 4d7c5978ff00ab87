"""Theorem 4.11's bound on the iterations of a run or a sweep, only where its conditions are met."""

from collections.abc import Sequence

import numpy as np

from fullnt_gui.plots.comparison.compared_run import swept_value
from solver_core.ipm import iteration_bound, paper_theta
from solver_core.record import Run

_POINTS = 40


def bound_remark(runs: Sequence[Run]) -> str:
    """Say why the bound is missing for some of the runs."""
    reasons = dict.fromkeys(filter(None, (_obstacle(run) for run in runs if run.last_k >= 0)))
    return f"Theorem 4.11 gives no bound {' or '.join(reasons)}." if reasons else ""


def run_bound(run: Run) -> int | None:
    """Return the bound on the iterations of a run that has begun, if the theorem covers it."""
    theta = run.plan.guaranteed_theta(run.problem.n)
    return int(_bound(run, theta)) if theta and not _obstacle(run) else None


def bound_curve(runs: Sequence[Run], name: str) -> dict[float, float]:
    """Return the bound at each run that the theorem covers, and up to the paper's own θ."""
    runs = [run for run in runs if run.last_k >= 0]
    curve = {
        swept_value(run, name) or 0.0: float(bound)
        for run in runs
        if (bound := run_bound(run)) is not None
    }
    if name != "theta" or not runs or not _is_covered_but_for_theta(runs[0]):
        return curve
    if all(len(run.trace.starts) == 1 and not _obstacle_in_the_record(run) for run in runs):
        largest = paper_theta(runs[0].problem.n)
        thetas = np.geomspace(min([*curve, largest]), largest, _POINTS).tolist()
        curve |= {theta: _bound(runs[0], theta) for theta in thetas}
    return curve


def _is_covered_but_for_theta(run: Run) -> bool:
    plan, n = run.plan, run.problem.n
    parameters = plan.parameters._replace(theta=paper_theta(n))
    return plan._replace(parameters=parameters).guaranteed_theta(n) is not None


def _obstacle(run: Run) -> str:
    """Say why the theorem does not cover this run, in words that follow "no bound"."""
    plan, n = run.plan, run.problem.n
    if plan.guaranteed_theta(n) is not None:
        return _obstacle_in_the_record(run)
    if not plan.is_covered_by_paper:
        return "with logarithms" if plan.has_logarithms else "with second-order cones"
    if _is_covered_but_for_theta(run):
        return f"for θ above 1/{1 / paper_theta(n):,.0f}"
    if plan.takes_papers_steps and plan.parameters.proximity:
        return "for your own proximity"
    if plan.takes_papers_steps:
        return "for τ other than 1/5"
    if plan.method.falls_back_on_paper:
        return "for τ above 1/5"
    if not plan.method.is_papers:
        return f"for {plan.method_name}"
    return "for your own direction" if plan.has_own_direction else "for the log kernel"


def _obstacle_in_the_record(run: Run) -> str:
    if run.suggested_zeta is not None:
        return "where ζ proved too small"
    if run.verdict is not None and run.verdict.status.is_infeasible:
        return "without a solution"
    # The theorem counts up to an absolute ε. A relative rule is covered if it stops no later.
    if run.last_k > 0 and run.trace.row(-2).error("absolute") <= run.plan.eps:
        return "beyond an absolute ε"
    return ""


def _bound(run: Run, theta: float) -> float:
    """Return the bound for the last attempt, plus the iterations of the attempts before it."""
    start = run.trace.start_of(run.last_k)
    return start + iteration_bound(theta, run.trace.row(start).error("absolute"), run.plan.eps)
