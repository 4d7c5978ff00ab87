"""Recorded steps taken again, and how far the result is from its row of the trace.

A replay uses this release's arithmetic on this computer. An ill-posed run magnifies the difference
in rounding, so an iterate may come out otherwise, and a recorded step may even fail. Neither ends a
replay. Both are reported as a `Deviation`.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import NamedTuple, TypeVar

from solver_core.errors import STEP_FAILURES, Breakdown, InputError
from solver_core.ipm.newton import ScaledIterate, Step
from solver_core.ipm.paper import PAPER_TAU
from solver_core.ipm.planning import Plan
from solver_core.ipm.trace import Row, Trace, rounding_in_v

Move = Callable[[ScaledIterate], ScaledIterate]
Iterate = TypeVar("Iterate")

_AGREEMENT = 1e-6
_LEAST_AGREEMENT = 1e-3  # a step that shrinks μ a thousandfold magnifies rounding as much
_SIZES = ("mu", "gap", "trace_X", "trace_S")
_ASTRAY = 2  # times τ; from further off the path, the later recorded steps would stray ever more
_MOST_SEARCHED_STEPS = 50  # in place of one recorded step


class FailedStep(NamedTuple):
    """A recorded step that could not be taken again."""

    k: int  # of the iterate that it led to
    cause: str  # as a clause
    is_skipped: bool  # or else the method searched for steps in its place


class Deviation(NamedTuple):
    """How a recomputed iterate differs from its row, in the column that differs most."""

    k: int
    column: str
    found: float
    recorded: float
    share: float  # the difference, relative to the column's scale
    failed: FailedStep | None  # the latest on the way here
    is_stored: bool = False  # the point is exact, but was moved into the cone to be scaled


@contextmanager
def refusing_damage(k: int) -> Iterator[None]:
    """Report a replay that cannot even begin. Only damage causes that, and never rounding."""
    try:
        yield
    except STEP_FAILURES as error:
        raise InputError(f"the saved data for iteration {k} is damaged") from error


def retaken(
    take: Callable[[Move], Iterate], plan: Plan, trace: Trace, k: int
) -> tuple[Iterate, FailedStep | None]:
    """Take the step to iterate k again. `take` applies a move to the iterate before it.

    Where the recorded step fails, the method searches for its own. Where that fails too, the point
    stays where it is.
    """
    step = trace.step(k)
    try:
        return take(partial(_as_recorded, plan, step)), None
    except STEP_FAILURES as error:
        cause = str(error)
    with suppress(*STEP_FAILURES):
        return take(partial(_searched, plan, step)), FailedStep(k, cause, is_skipped=False)
    return take(lambda iterate: iterate._replace(k=k)), FailedStep(k, cause, is_skipped=True)


def _searches_for_theta(plan: Plan) -> bool:
    return plan.method.full_steps and not plan.method.has_fixed_theta


def _as_recorded(plan: Plan, step: Step, iterate: ScaledIterate) -> ScaledIterate:
    """A step that was chosen to keep δ ≤ τ has also failed if it ends far outside that bound."""
    after = plan.method.repeat(iterate, plan.parameters, step)
    if _searches_for_theta(plan) and after.delta > _ASTRAY * max(plan.parameters.tau, PAPER_TAU):
        raise Breakdown("the step left the neighbourhood of the central path")
    return after


def _searched(plan: Plan, step: Step, iterate: ScaledIterate) -> ScaledIterate:
    """Take the method's own step. If it chooses θ, go exactly as far as the recorded step went.

    The result then lies near the same point of the central path as the iterate of the run did.
    """
    method = plan.method
    if not _searches_for_theta(plan):
        return method.step(iterate, plan.parameters)
    k = iterate.k + 1
    mu = (1 - step.theta) * iterate.mu
    for _ in range(_MOST_SEARCHED_STEPS):
        after = method.step(iterate, plan.parameters)
        if after.mu <= mu:
            shorter = after.step._replace(theta=1 - mu / iterate.mu)
            return method.repeat(iterate, plan.parameters, shorter)._replace(k=k)
        iterate = after
    return iterate._replace(k=k)


def deviation_of(
    iterate: ScaledIterate, row: Row, plan: Plan, failed: FailedStep | None
) -> Deviation | None:
    """Compare an iterate with its row. Return None if only rounding tells them apart.

    An iterate whose own step failed, or that is just outside the cone, is always reported.
    """
    found = Row.of(iterate, None, row.seconds)
    shares = {
        name: _share(getattr(found, name), getattr(row, name), scale)
        for name, scale in _scales(row).items()
    }
    beyond = [name for name in shares if shares[name] > _tolerance(name, row, plan)]
    has_own_step_failed = failed is not None and failed.k == iterate.k
    if not (beyond or has_own_step_failed or iterate.is_scaled_inside):
        return None
    name = max(beyond or shares, key=shares.__getitem__)
    return Deviation(
        iterate.k, name, getattr(found, name), getattr(row, name), shares[name], failed
    )


def _scales(row: Row) -> dict[str, float]:
    """Return the columns that are compared, each with the size that a difference is relative to."""
    objectives = abs(row.primal_objective) + abs(row.dual_objective) + abs(row.gap)
    return {name: abs(getattr(row, name)) for name in _SIZES} | {
        "delta": 1 + row.delta,
        "y_norm": 1 + row.y_norm,
        "primal_objective": objectives,
        "dual_objective": objectives,
    }


def _share(found: float, recorded: float, scale: float) -> float:
    if found == recorded:
        return 0.0
    return abs(found - recorded) / scale if scale > 0 else math.inf


def _tolerance(name: str, row: Row, plan: Plan) -> float:
    """Return the share of its scale up to which a column's difference counts as rounding."""
    if plan.method.full_steps and name == "mu":  # it follows from θ alone
        return _AGREEMENT
    if plan.parameters.order > 1 or not plan.method.full_steps:
        return _LEAST_AGREEMENT
    rounding = 100 * rounding_in_v(row.trace_X, row.trace_S, row.mu)
    return min(_LEAST_AGREEMENT, _AGREEMENT + rounding)
