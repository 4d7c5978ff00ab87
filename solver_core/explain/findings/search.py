"""What is known of a problem, and the trials that may be made within the time allowed."""

import time
from collections.abc import Callable
from contextlib import suppress
from enum import StrEnum
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from solver_core.errors import Cancelled, InputError
from solver_core.evidence import Bounds
from solver_core.ipm.planning import Plan, Settings
from solver_core.linalg import Array, Indices
from solver_core.problem import Point, Problem
from solver_core.problem.model import Model
from solver_core.solving import DIAGNOSTIC_METHOD, Solver
from solver_core.solving.reduction import Reduction, reduction_of
from solver_core.verdict import Source, Status, Verdict

_LEAST_SECONDS = 10.0
_LEAST_DOUBT = 1e-7  # in a repair, relative to the size of the data


class Severity(StrEnum):
    ERROR = "error"  # there is no solution
    WARNING = "warning"  # the answer may be wrong, or the run suffered
    NOTE = "note"  # it is true, and harmless here


class RunFacts(NamedTuple):
    """All that the findings need of a run, so that a result need not keep the run."""

    problem: Problem
    dropped: Indices  # the A_i that depend on the others
    verdict: Verdict | None
    reduction: Reduction | None
    is_reviewed: bool  # a reduction was sought, which a saved run does not remember
    seconds: float  # of CPU time for the search, so that a busy machine finds the same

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
    def is_value_in_doubt(self) -> bool:
        """Whether nothing is proved, not even after a reduction, or the iterates diverge."""
        if self.verdict is None or self.bounds.are_both_proved:
            return False
        is_unproved = self.bounds == Bounds() and not self.verdict.is_confirmed
        return is_unproved or bool(self.verdict.cautions)

    @property
    def severity_of_a_flaw(self) -> Severity:
        """A flaw in the model is a warning if the run fell short or its value is in doubt."""
        if (verdict := self.verdict) is None:
            return Severity.NOTE
        is_sound = verdict.status.is_infeasible or not self.is_value_in_doubt
        is_whole = verdict.status.is_conclusive and verdict.source is not Source.REDUCED
        return Severity.NOTE if is_sound and is_whole else Severity.WARNING

    @property
    def bounds(self) -> Bounds:
        return (self.verdict and self.verdict.bounds) or Bounds()

    @property
    def announcement(self) -> str:
        """The line to show while a search runs that may take a while, or else an empty one."""
        return "" if self.is_clean else f"Looking for the cause, for at most {self.seconds:,.0f} s"


class Trial(NamedTuple):
    """Whether some constraints can hold together. `is_feasible` is None if that is unknown."""

    is_feasible: bool | None
    weights: Array  # each constraint's share in the certificate of infeasibility
    certificate: Point | None = None  # a ray of the problem that was tried


class Repair(NamedTuple):
    least: float  # the least relaxation of a constraint that makes the whole model feasible
    doubt: float  # an estimate of its error


class Search:
    def __init__(self, facts: RunFacts, is_cancelled: Callable[[], bool]) -> None:
        self.facts, self.model = facts, Model(facts.problem)
        self._is_cancelled, self._deadline = is_cancelled, time.thread_time() + facts.seconds

    @property
    def is_over(self) -> bool:
        return self._is_cancelled() or time.thread_time() > self._deadline

    def check(self) -> None:
        if self.is_over:
            raise Cancelled

    @cached_property
    def reduction(self) -> Reduction | None:
        facts = self.facts
        if facts.is_reviewed or facts.verdict is None:
            return facts.reduction
        if facts.verdict.is_direct_certificate:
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
            return Trial(
                False, _certificate_weights(model, verdict, self.reduction), verdict.solution
            )
        if (
            verdict is None
            or verdict.status.has_objective
            or verdict.is_unbounded
            or facts.bounds.proves_feasible(side)
        ):
            return Trial(verdict and True, nothing)
        return self.trial(model, np.flatnonzero(~model.constraints.is_domain))

    def trial(self, model: Model, constraints: Indices) -> Trial:
        """Solve with only these constraints, the domains and no objective."""
        is_domain = model.constraints.is_domain
        weights = np.zeros(len(is_domain))
        with suppress(Cancelled, InputError):  # a relaxed problem can be too large
            self.check()
            relaxed = model.keeping(constraints, with_objective=False)
            verdict, reduction = self._solve(relaxed)
            if verdict.infeasible_side == relaxed.origin.side:
                kept = np.union1d(constraints, np.flatnonzero(is_domain))
                weights[kept] = _certificate_weights(Model(relaxed), verdict, reduction)[
                    : len(kept)
                ]
                return Trial(False, weights, verdict.solution)
            if verdict.status is Status.OPTIMAL:
                return Trial(True, weights)
        return Trial(None, weights)

    def repair(self, constraint: int) -> Repair | Literal[False] | None:
        """Find the least relaxation. Return False if no amount suffices, and None if unknown."""
        with suppress(Cancelled, InputError):
            self.check()
            loosened = self.model.loosened(constraint)
            verdict, _ = self._solve(loosened)
            if verdict.infeasible_side == loosened.origin.side:
                return False
            if verdict.status.has_objective:
                least = max(0.0, verdict.solution.objective())
                size = abs(loosened.origin.sign) + least
                return Repair(least, size * max(verdict.dimacs_errors().worst, _LEAST_DOUBT))
        return None

    def _solve(self, problem: Problem) -> tuple[Verdict, Reduction | None]:
        solver = Solver(problem, Plan.of(problem, Settings(DIAGNOSTIC_METHOD)))
        while (verdict := solver.verdict) is None:
            self.check()
            solver.advance()
        return verdict, solver.review.reduction if solver.review else None


def _certificate_weights(model: Model, verdict: Verdict, reduction: Reduction | None) -> Array:
    """Weigh the constraints in a certificate, and in the faces if it is the reduced problem's."""
    rays = [verdict.solution]
    if reduction is not None and verdict.source is Source.REDUCED:
        side = model.problem.origin.side
        rays += [face.direction for face in reduction.exposed() if face.side == side]
    return np.mean([model.constraint_weights(ray) for ray in rays], axis=0)
