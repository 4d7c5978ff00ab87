"""What is known of a problem, and the trials that may be made within a budget of work."""

from collections.abc import Callable
from contextlib import suppress
from decimal import ROUND_CEILING
from enum import StrEnum
from functools import cached_property, partial
from typing import Literal, NamedTuple

import numpy as np

from solver_core.errors import Cancelled, InputError
from solver_core.explain.verdict import Verdict
from solver_core.ipm.planning import Plan, Settings, step_cost
from solver_core.linalg import Array, Indices, decimal_context
from solver_core.problem import Point, Problem, Side
from solver_core.problem.model import Model
from solver_core.solving import DIAGNOSTIC_METHOD, Conclusion, Solver, Source, Status
from solver_core.solving.reduction import Reduction, reduction_of

# Work is counted in the nanoseconds that `step_cost` estimates from a problem's sizes.
_LEAST_WORK, _LEAST_STEP = 1e10, 5e5
_STEPS_OF_SETTING_UP = 20  # converting a problem and proving its answer cost about so many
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
    work: float  # that the run has done

    @property
    def is_clean(self) -> bool:
        """Whether there is nothing to solve for: no verdict yet, or a proved optimum."""
        verdict = self.verdict
        return verdict is None or (verdict.status is Status.OPTIMAL and len(self.interiors) == 2)

    @property
    def is_value_in_doubt(self) -> bool:
        """Whether the value is unverified, and not merely for the rounding of its data."""
        verdict = self.verdict
        if verdict is None or not verdict.is_unverified:
            return False
        return bool(verdict.cautions) or not verdict.is_confirmed

    @property
    def severity_of_a_flaw(self) -> Severity:
        """A flaw in the model is a warning if the run fell short or its value is in doubt."""
        if (verdict := self.verdict) is None:
            return Severity.NOTE
        is_sound = verdict.status.is_infeasible or not self.is_value_in_doubt
        is_whole = verdict.status.is_conclusive and verdict.source is not Source.REDUCED
        return Severity.NOTE if is_sound and is_whole else Severity.WARNING

    @property
    def interiors(self) -> tuple[Side, ...]:
        return self.verdict.interiors if self.verdict else ()

    @property
    def announcement(self) -> str:
        """The line to show while a search runs that may take a while, or else an empty one."""
        return "" if self.is_clean else "Looking for the cause"


class Trial(NamedTuple):
    """Whether some constraints can hold together. `is_feasible` is None if that is unknown."""

    is_feasible: bool | None
    weights: Array  # each constraint's share in the certificate of infeasibility
    certificate: Point | None = None  # a ray of the problem that was tried


class Repair(NamedTuple):
    least: float  # the least relaxation of a constraint that makes the whole model feasible
    enough: float  # a little more, which is known to suffice


class Search:
    def __init__(self, facts: RunFacts, is_cancelled: Callable[[], bool]) -> None:
        self.facts, self.model = facts, Model(facts.problem)
        self._is_cancelled, self._work_left = is_cancelled, max(_LEAST_WORK, 2 * facts.work)

    @property
    def is_over(self) -> bool:
        return self._is_cancelled() or self._work_left < 0

    def charge(self, problem: Problem, steps: int = 1) -> None:
        """Count work towards the budget, so that a busy machine finds the same as an idle one."""
        self.check()
        self._work_left -= steps * (_LEAST_STEP + step_cost(problem, 1))

    def check(self) -> None:
        if self.is_over:
            raise Cancelled

    @cached_property
    def reduction(self) -> Reduction | None:
        facts = self.facts
        if facts.is_reviewed or facts.verdict is None:
            return facts.reduction
        if facts.verdict.is_direct_certificate or facts.problem.log_terms is not None:
            return None
        with suppress(Cancelled):
            return reduction_of(facts.problem, partial(self.charge, facts.problem), facts.interiors)
        return None

    @cached_property
    def feasibility(self) -> Trial:
        """Whether all the user's constraints can hold together."""
        facts, model = self.facts, self.model
        verdict, side = facts.verdict, facts.problem.origin.side
        nothing = np.zeros(len(model.constraints.names))
        if verdict is not None and verdict.infeasible_side == side:
            reduction = self.reduction if verdict.source is Source.REDUCED else None
            weights = _certificate_weights(model, verdict.solution, reduction)
            return Trial(False, weights, verdict.solution)
        if (
            verdict is None
            or verdict.status.has_objective
            or verdict.is_unbounded
            or side in facts.interiors
        ):
            return Trial(verdict and True, nothing)
        trial = self.trial(model, np.flatnonzero(~model.constraints.is_domain))
        # A trial accepts a point on the boundary, where a logarithm has no value.
        is_in_doubt = trial.is_feasible and facts.problem.log_terms is not None
        return Trial(None, nothing) if is_in_doubt else trial

    def trial(self, model: Model, constraints: Indices) -> Trial:
        """Solve with only these constraints, the domains and no objective."""
        is_domain = model.constraints.is_domain
        weights = np.zeros(len(is_domain))
        with suppress(Cancelled, InputError):  # a relaxed problem can be too large
            self.check()
            relaxed = model.keeping(constraints, with_objective=False)
            outcome = self._solve(relaxed)
            if outcome.status.infeasible_side == relaxed.origin.side:
                kept = np.union1d(constraints, np.flatnonzero(is_domain))
                is_reduced = outcome.answer.attempt.source is Source.REDUCED
                reduction = outcome.reduction if is_reduced else None
                shares = _certificate_weights(Model(relaxed), outcome.solution, reduction)
                weights[kept] = shares[: len(kept)]
                return Trial(False, weights, outcome.solution)
            if outcome.status is Status.OPTIMAL:
                return Trial(True, weights)
        return Trial(None, weights)

    def repair(self, constraint: int) -> Repair | Literal[False] | None:
        """Find the least relaxation. Return False if no amount suffices, and None if unknown.

        A relaxation counts only if the model with it has been solved.
        """
        with suppress(Cancelled, InputError):
            self.check()
            loosened = self.model.loosened(constraint)
            outcome = self._solve(loosened)
            if outcome.status.infeasible_side == loosened.origin.side:
                return False
            if outcome.status.has_objective:
                evidence = outcome.answer.evidence
                least = max(0.0, float(evidence.value))
                size = min(1.0, abs(loosened.origin.sign)) + least
                enough = _enough(least, size * max(evidence.error, _LEAST_DOUBT))
                return (
                    Repair(least, enough) if self._is_mended(constraint, enough, outcome) else None
                )
        return None

    def _is_mended(self, constraint: int, amount: float, least: Conclusion) -> bool:
        if least.bounds.upper is not None and least.bounds.upper <= amount:
            return True
        mended = Model(self.model.loosened(constraint, amount))
        everything = np.flatnonzero(~mended.constraints.is_domain)
        return bool(self.trial(mended, everything).is_feasible)

    def _solve(self, problem: Problem) -> Conclusion:
        self.charge(problem, _STEPS_OF_SETTING_UP)
        solver = Solver(problem, Plan.of(problem, Settings(DIAGNOSTIC_METHOD)))
        while (outcome := solver.advance()) is None:
            self.charge(problem)
        return outcome


def _enough(least: float, doubt: float) -> float:
    """Round up to three digits, with a margin that leaves the mended model an interior."""
    amount = least + max(0.005 * least, 10 * doubt)
    return float(decimal_context(3, ROUND_CEILING).create_decimal_from_float(amount))


def _certificate_weights(model: Model, ray: Point, reduction: Reduction | None) -> Array:
    """Weigh the constraints in a certificate, and in the faces if it is a reduced problem's."""
    side = model.problem.origin.side
    faces = reduction.exposed() if reduction else []
    rays = [ray, *(face.direction for face in faces if face.side == side)]
    return np.mean([model.constraint_weights(each) for each in rays], axis=0)
