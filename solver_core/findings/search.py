"""What is known of a problem, and the trials that may be made within the time allowed."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver_core.algebra import Array, Indices
from solver_core.errors import Cancelled, InputError
from solver_core.model import Model
from solver_core.planning import Plan, Settings
from solver_core.point import Point
from solver_core.problem import Problem
from solver_core.proof import Bounds
from solver_core.reduction import Reduction, reduction_of
from solver_core.solving import DIAGNOSTIC_METHOD, Solver
from solver_core.verdict import Source, Status, Verdict

_LEAST_SECONDS = 10.0


class RunFacts(NamedTuple):
    """All that the findings need of a run, so that a result need not keep the run."""

    problem: Problem
    dropped: Indices  # the A_i that depend on the others
    verdict: Verdict | None
    reduction: Reduction | None
    is_reviewed: bool  # a reduction was sought, which a saved run does not remember
    seconds: float  # the time that the search may take

    @classmethod
    def of(cls, solver: Solver) -> "RunFacts":
        main, review, verdict = solver.main, solver.review, solver.verdict
        dependence = main.workspace.dependence
        if (
            verdict
            and verdict.status.is_by_the_user
            and not (review and verdict.status is not Status.STOPPED)
        ):
            verdict = review = None  # the run is only unfinished
        return cls(
            main.workspace.problem,
            dependence.dropped[: None if dependence.contradiction is None else 0],
            verdict,
            review.reduction if review else None,
            review is not None,
            max(_LEAST_SECONDS, round(2 * main.seconds)),
        )

    @property
    def is_clean(self) -> bool:
        """Whether there is nothing to solve for: no verdict yet, or a proved optimum."""
        verdict = self.verdict
        return verdict is None or (verdict.status is Status.OPTIMAL and self.bounds.are_both_proved)

    @property
    def bounds(self) -> Bounds:
        return (self.verdict and self.verdict.bounds) or Bounds()

    @property
    def announcement(self) -> str:
        """The line to show while a search runs that may take a while, or else an empty one."""
        return "" if self.is_clean else f"Looking for the cause, for at most {self.seconds:,.0f} s"


class Trial(NamedTuple):
    """Whether some constraints can hold together. `is_feasible` is None if that stayed open."""

    is_feasible: bool | None
    weights: Array  # each constraint's share in the certificate of infeasibility
    proof: Point | None = None  # a ray of the problem that was tried


class Search:
    def __init__(self, facts: RunFacts, is_cancelled: Callable[[], bool]) -> None:
        self.facts, self.model = facts, Model(facts.problem)
        self._is_cancelled, self._deadline = is_cancelled, time.monotonic() + facts.seconds

    @property
    def is_over(self) -> bool:
        return self._is_cancelled() or time.monotonic() > self._deadline

    def check(self) -> None:
        if self.is_over:
            raise Cancelled

    @cached_property
    def reduction(self) -> Reduction | None:
        facts = self.facts
        if facts.is_reviewed or facts.verdict is None:
            return facts.reduction
        if facts.verdict.solution.is_ray and facts.verdict.source is not Source.REDUCED:
            return None
        with suppress(Cancelled):
            return reduction_of(facts.problem, self.check, facts.bounds)
        return None

    @cached_property
    def feasibility(self) -> Trial:
        """Whether all the user's constraints can hold together."""
        facts, model = self.facts, self.model
        verdict, side = facts.verdict, facts.problem.origin.side
        nothing = np.zeros(len(model.constraints.names))
        if verdict is not None and verdict.infeasible_side == side:
            return Trial(False, _proof_weights(model, verdict, self.reduction), verdict.solution)
        if (
            verdict is None
            or verdict.status.has_objective
            or verdict.is_unbounded
            or facts.bounds.proves_feasible(side)
        ):
            return Trial(verdict and True, nothing)
        return self.trial(np.flatnonzero(~model.constraints.is_domain))

    def trial(self, constraints: Indices) -> Trial:
        """Solve with only these constraints, the domains and no objective."""
        is_domain = self.model.constraints.is_domain
        weights = np.zeros(len(is_domain))
        with suppress(Cancelled, InputError):  # a relaxed problem can be too large
            self.check()
            relaxed = self.model.keeping(constraints, with_objective=False)
            plan = Plan.of(relaxed, Settings(DIAGNOSTIC_METHOD))
            solver = Solver(relaxed, plan)
            while (verdict := solver.verdict) is None:
                self.check()
                solver.advance()
            if verdict.infeasible_side == relaxed.origin.side:
                reduction = solver.review.reduction if solver.review else None
                kept = np.union1d(constraints, np.flatnonzero(is_domain))
                weights[kept] = _proof_weights(Model(relaxed), verdict, reduction)[: len(kept)]
                return Trial(False, weights, verdict.solution)
            if verdict.status is Status.OPTIMAL:
                return Trial(True, weights)
        return Trial(None, weights)


def _proof_weights(model: Model, verdict: Verdict, reduction: Reduction | None) -> Array:
    """Weigh the constraints in a certificate, and in the faces if it is the reduced problem's."""
    rays = [verdict.solution]
    if reduction is not None and verdict.source is Source.REDUCED:
        side = model.problem.origin.side
        rays += [face.direction for face in reduction.exposed() if face.side == side]
    return np.mean([model.constraint_weights(ray) for ray in rays], axis=0)
