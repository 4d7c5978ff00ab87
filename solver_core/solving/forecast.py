"""How long a run will take."""

import math
import time
from itertools import pairwise
from typing import NamedTuple

from solver_core.bounds import iteration_bound
from solver_core.errors import Breakdown
from solver_core.newton import Homotopy, Workspace, numerics
from solver_core.planning import Plan
from solver_core.problem import Problem
from solver_core.trace import Row, Trace

_MOST_FLOPS_TO_TIME = 3e9
_TYPICAL_FLOP_RATE = 3e10
_TYPICAL_ADAPTIVE_STEPS, _TYPICAL_DAMPED_STEPS = 50, 15


class Forecast(NamedTuple):
    last_k: int
    is_bound: bool  # Theorem 4.11 gives it, provided that ζ is large enough


def forecast_end(trace: Trace, plan: Plan, n: int, is_zeta_disproved: bool) -> Forecast | None:
    """Where an unfinished run will end, or None while that cannot be told."""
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
    """The logarithm of how much the error has yet to shrink."""
    return math.log(max(row.error(plan.stop), plan.eps)) - math.log(plan.eps)


def _rate(trace: Trace, plan: Plan, row: Row, start: int) -> float:
    """The fall of log μ per step, lately."""
    earlier = trace.row(max(start, int(row.k) - 10))
    if earlier.k < row.k:
        return math.log(earlier.mu / row.mu) / (row.k - earlier.k)
    return plan.parameters.theta if plan.method.uses("theta") else 0.0


def typical_steps(problem: Problem, plan: Plan) -> int:
    """A rough count, before the run has begun."""
    if not plan.method.uses("theta"):
        return _TYPICAL_ADAPTIVE_STEPS if plan.method.full_steps else _TYPICAL_DAMPED_STEPS
    # Tr(X⁰S⁰) = nζ² is the largest of the initial errors for an automatic ζ.
    return iteration_bound(plan.parameters.theta, problem.n * plan.zeta**2, plan.eps)


def estimate_run(problem: Problem, plan: Plan) -> tuple[int, float]:
    """The iterations and seconds of a method with a fixed θ, from timing a few steps."""
    flops = problem.m**3 / 3 + sum(25 * s.shape[0] * s.size**3 for s in problem.layout.stacks)
    seconds = flops / _TYPICAL_FLOP_RATE
    if flops <= _MOST_FLOPS_TO_TIME:
        with numerics(problem):
            seconds = _time_a_step(problem, plan) or seconds
    iterations = typical_steps(problem, plan)
    return iterations, iterations * seconds


def _time_a_step(problem: Problem, plan: Plan) -> float | None:
    iterate = Homotopy.of(Workspace(problem), plan.zeta).start()
    times = [time.perf_counter()]
    try:
        for _ in range(8):
            iterate = plan.method.step(iterate, plan.parameters)
            times.append(time.perf_counter())
            if times[-1] - times[0] > 0.05:
                break
    except Breakdown:
        return None
    return min(later - earlier for earlier, later in pairwise(times))
