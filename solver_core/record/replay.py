"""Iterates in doubles that were not kept, computed again from an earlier point of the run."""

from functools import partial
from typing import NamedTuple

from solver_core.ipm import Row
from solver_core.ipm.newton import Homotopy, ScaledIterate
from solver_core.ipm.replay import FailedStep, Move, refusing_damage, retaken
from solver_core.problem import Point
from solver_core.progress import Check
from solver_core.solving import MethodRun


class Waypoint(NamedTuple):
    """A point from which a replay can go on. It takes much less memory than its iterate."""

    row: Row  # a replayed point has its own, since its μ and ν may differ from the trace's
    point: Point | None  # None stands for the start of an attempt
    failed: FailedStep | None = None  # the latest on the way here


def replay(
    run: MethodRun, origin: Waypoint, k: int, check: Check
) -> tuple[ScaledIterate, Waypoint]:
    """Compute iterate k, and return it with the waypoint for a later replay."""
    row, point, failed = origin
    homotopy = Homotopy.of(run.workspace, row.zeta, run.plan.balance)
    with refusing_damage(k):
        iterate = row.restored(homotopy, point) if point else homotopy.start(int(row.k))
    for after in range(iterate.k + 1, k + 1):
        check()
        iterate, failure = retaken(partial(_moved, iterate), run.plan, run.trace, after)
        failed = failure or failed
    return iterate, Waypoint(Row.of(iterate, None, 0.0), iterate.point, failed)


def _moved(iterate: ScaledIterate, move: Move) -> ScaledIterate:
    return move(iterate)
