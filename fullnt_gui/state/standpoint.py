"""The point at which the user's model is read."""

from collections.abc import Callable
from typing import NamedTuple

from fullnt_gui.plots.notation import number
from fullnt_gui.state import outcome
from fullnt_gui.state.workbench import Workbench
from solver_core.point import Point
from solver_core.progress import Check


class Standpoint(NamedTuple):
    point: Point
    name: str  # such as k = 12
    certificate: Point | None = None  # that the user's constraints cannot hold
    ray: Point | None = None  # along which the user's objective escapes

    @classmethod
    def at_iterate(cls, point: Point, k: int) -> "Standpoint":
        return cls(point, f"k = {k:,}")

    def objective_words(self) -> str:
        if self.certificate or self.ray:
            return f"{'infeasible' if self.certificate else 'no finite optimum'}, {self.name}"
        return f"{number(self.point.objective(), 7)} at {self.name}"


def standpoint_at_cursor(workbench: Workbench) -> Callable[[Check], Standpoint]:
    """The cursor is read now. What is returned may be slow, and is for a job to call."""
    run, problem, k = workbench.run, workbench.problem, workbench.cursor
    verdict = workbench.run.verdict if workbench.player.is_at_result else None

    def find(check: Check) -> Standpoint:
        if verdict is not None and not (verdict.is_iterate or verdict.solution.is_ray):
            return Standpoint(verdict.solution, f"the {outcome.what_is_returned(verdict)}")
        at_k = Standpoint.at_iterate(run.iterate_at(k, check).point, k)
        if verdict is None or verdict.infeasible_side is None:
            return at_k
        if verdict.infeasible_side == problem.origin.side:
            return at_k._replace(certificate=verdict.solution)
        return at_k._replace(ray=verdict.solution)

    return find
