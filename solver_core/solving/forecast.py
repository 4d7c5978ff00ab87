"""How long a run will take."""

import math
from typing import NamedTuple

from solver_core.ipm import Row, Trace, iteration_bound
from solver_core.ipm.planning import Plan, step_cost
from solver_core.problem import Problem

_TYPICAL_STRAIGHT_STEPS, _TYPICAL_LONG_STEPS = 60, 18  # the long ones are curved or damped
_CHANGE_OF_BASIS, _FOR_EACH_ENTRY = 1e7, 1.2e3  # nanoseconds in each step with digits


class Forecast(NamedTuple):
    last_k: int
    is_bound: bool  # Theorem 4.11 gives it, provided that ζ is large enough


def forecast_end(trace: Trace, plan: Plan, n: int, is_zeta_disproved: bool) -> Forecast | None:
    """Predict where an unfinished run will end, or return None while that cannot be told."""
    if len(trace) == 0:
        return None
    row = trace.row(-1)
    start = trace.start_of(int(row.k))
    theta = plan.guaranteed_theta(n)
    if theta and plan.takes_papers_steps and plan.stop == "absolute" and not is_zeta_disproved:
        bound = iteration_bound(theta, trace.row(start).error("absolute"), plan.eps)
        last_k, is_bound = start + bound, start + bound > row.k
    else:
        rate = _rate(trace, plan, row, start)
        if rate <= 0:
            return None
        last_k, is_bound = int(row.k) + math.ceil(_distance(row, plan) / rate), False
    if plan.max_iter is not None and plan.max_iter < last_k:
        return Forecast(plan.max_iter, False)
    return Forecast(max(last_k, int(row.k) + 1), is_bound)


def _distance(row: Row, plan: Plan) -> float:
    """Return the logarithm of the factor by which the error has yet to shrink."""
    return math.log(max(row.error(plan.stop), plan.eps)) - math.log(plan.eps)


def _rate(trace: Trace, plan: Plan, row: Row, start: int) -> float:
    """Return the fall of log μ per step, over the last ten steps."""
    earlier = trace.row(max(start, int(row.k) - 10))
    if row.k - earlier.k >= _steps_per_reduction(plan):
        return math.log(earlier.mu / row.mu) / (row.k - earlier.k)
    return _planned_rate(plan) if plan.method.has_fixed_theta else 0.0


def _steps_per_reduction(plan: Plan) -> int:
    """One centering step usually follows each main step."""
    return 2 if plan.method.has_centering_steps else 1


def _planned_rate(plan: Plan) -> float:
    return -math.log1p(-plan.parameters.theta) / _steps_per_reduction(plan)


def typical_steps(problem: Problem, plan: Plan) -> int:
    """Guess the number of iterations, before the run has begun."""
    if not plan.method.has_fixed_theta:
        is_straight = plan.method.has_order and plan.parameters.order == 1
        return _TYPICAL_STRAIGHT_STEPS if is_straight else _TYPICAL_LONG_STEPS
    # Tr(X⁰S⁰) = nζ² is the largest of the initial errors for an automatic ζ.
    distance = math.log(problem.n * plan.zeta**2) - math.log(plan.eps)
    return max(0, math.ceil(distance / _planned_rate(plan)))


def estimate_run(problem: Problem, plan: Plan) -> tuple[int, float]:
    """Guess the iterations and the seconds from the problem's sizes, without timing anything."""
    iterations, cost = typical_steps(problem, plan), step_cost(problem, plan.parameters.order)
    if plan.max_iter is not None:
        iterations = min(iterations, plan.max_iter)
    if plan.digits:
        cost += _CHANGE_OF_BASIS + _FOR_EACH_ENTRY * (problem.m + 1) * problem.layout.length
    return iterations, iterations * cost * 1e-9
