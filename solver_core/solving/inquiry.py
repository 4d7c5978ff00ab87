"""What has been tried on a problem so far, and the outcome that follows from it."""

import math
from collections.abc import Callable
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from solver_core.evidence import Bounds, Examiner
from solver_core.ipm.planning import Plan
from solver_core.problem import Point, Problem, Side, other_side
from solver_core.problem.conic import AsWritten, Disagreement
from solver_core.problem.exact import ExactModel
from solver_core.problem.model import Model
from solver_core.solving.ending import End, RunEnding
from solver_core.solving.judge import NEAR_OPTIMAL, Evidence, Status, judge
from solver_core.solving.method_run import MethodRun
from solver_core.solving.ray_search import Exclusion
from solver_core.solving.reduction import Reduction


class Source(StrEnum):
    """Where an answer's point comes from. Saved runs store the values."""

    RUN = "run"  # an iterate, or a certificate
    FEASIBLE_POINT = "feasible point"  # one side of an iterate, for a problem without an objective
    DIAGNOSTIC_RUN = "side run"
    MOVED_ORIGIN = "moved origin"
    REDUCED = "reduced problem"

    @property
    def is_diagnostic(self) -> bool:
        return self in (Source.DIAGNOSTIC_RUN, Source.MOVED_ORIGIN)


class Attempt(NamedTuple):
    """A run that has ended, on the problem itself or on one that stands for it."""

    source: Source
    run: MethodRun
    ending: RunEnding
    lift: Callable[[Point], Point] = lambda point: point  # to the problem itself
    disagreement: Disagreement = Disagreement()
    is_unattained: bool = False


class Answer(NamedTuple):
    """An attempt, judged with all that is known."""

    attempt: Attempt
    evidence: Evidence
    status: Status

    @property
    def rank(self) -> tuple[int, float]:
        """The best answer has the least. Of several that are conclusive, the first is taken."""
        if self.status.is_conclusive:
            return -self.status.is_infeasible, 0.0
        return 1 + (not self.status.has_objective), self.evidence.error


class Conclusion(NamedTuple):
    """The facts that a verdict is made from."""

    status: Status
    solution: Point
    answer: Answer
    own: Answer  # of the chosen method
    bounds: Bounds
    interiors: tuple[Side, ...]  # the sides that are proved to have an interior point
    is_feasible: bool  # the user's side is
    is_dual_infeasible_too: bool
    is_confirmed: bool  # a bound holds to within the rounding of the data
    reduction: Reduction | None
    reduced: Answer | None
    exclusion: Exclusion | None


class Inquiry:
    """It starts from one run, whose problem, tolerance and examiner are its own."""

    def __init__(self, main: MethodRun, model: ExactModel) -> None:
        self._main, self.model = main, model
        self.workspace, self.problem, self.examiner = (
            main.workspace,
            main.workspace.problem,
            main.examiner,
        )
        self.is_diagnosing = False
        self.attempts: list[Attempt] = []  # the chosen method's comes first
        self.diagnostic: Attempt | None = None
        self.reduction: Reduction | None = None
        self.may_rescue = True  # another run's point may take the place of the chosen method's
        self.is_feasible = False  # a run without the objective has found a point
        self.is_confirmed = False
        self._answers: dict[int, tuple[object, Answer]] = {}

    @property
    def side(self) -> Side:
        return self.problem.origin.side

    @property
    def plan(self) -> Plan:
        return self._main.plan

    @property
    def is_past_the_method(self) -> bool:
        return bool(self.attempts) and self.attempts[0].run is self._main

    @property
    def is_cut_short(self) -> bool:
        """Whether the user's own limit ended the method's run."""
        return self.attempts[0].ending.reason is End.LIMIT and self.plan.has_users_limit

    @property
    def _has_done_as_asked(self) -> bool:
        """Whether a method that follows the paper literally has met the user's stopping rule."""
        return self.plan.method.is_literal and self.attempts[0].ending.reason is End.RULE_MET

    @property
    def needs_second_opinion(self) -> bool:
        """Full steps find no rays, and more digits find no faces."""
        if self.diagnostic or self._has_done_as_asked or not self.plan.method.full_steps:
            return False
        return not (self.is_settled if self.plan.digits else self.best().status.is_conclusive)

    @property
    def needs_rescue(self) -> bool:
        if self._has_done_as_asked or not self.may_rescue:
            return False
        return not self.best().status.is_conclusive

    @property
    def is_settled(self) -> bool:
        """Whether no face can change the answer."""
        infeasible_side = self.best().status.infeasible_side
        if infeasible_side is not None:
            return infeasible_side == self.side or self.examiner.is_feasible
        return self.examiner.bounds.proved_count == 2

    @property
    def may_be_unbounded(self) -> bool:
        is_feasible = self.is_feasible or self.examiner.is_feasible
        return self.best().status.infeasible_side == other_side(self.side) and not is_feasible

    def add(self, attempt: Attempt) -> Attempt:
        """Hold an attempt against the model as it was written, and keep it."""
        if (written := self.problem.origin.map.as_written) and self.problem is self.model.problem:
            attempt = _compared_with(written, attempt)
        self.attempts.insert(0 if attempt.source is Source.RUN else len(self.attempts), attempt)
        return attempt

    def add_reduced(self, attempt: Attempt) -> None:
        """What is proved of a reduced problem holds for the model, if its faces are exact."""
        own, reduced, point = self.examiner, attempt.run.examiner, attempt.ending.point
        if not (
            point.is_ray or self.problem.origin.map.keeps_rows
        ):  # a modeller uses the variables
            missed = Evidence(errors=own.errors(attempt.lift(point), is_value_proved=True))
            attempt = attempt._replace(
                is_unattained=missed.measured_errors["miss"] > attempt.run.plan.eps
            )
        attempt = self.add(attempt)
        attempt.run.prove_bounds()
        self.is_confirmed |= bool(reduced.interiors) or reduced.bounds.proved_count == 2
        self.is_feasible |= reduced.has_interior(self.side)
        if not own.program.exact.long_sizes.nnz:
            own.bounds = own.bounds.tightened(reduced.bounds)
        own.expected = reduced.bounds
        answer = self.answer_of(attempt)
        if answer.status.has_objective:
            doubt = Fraction(answer.evidence.error * answer.evidence.scale)
            value = answer.evidence.value
            own.expected = own.expected.tightened(Bounds(value - doubt, value + doubt))

    def answer_of(self, attempt: Attempt) -> Answer:
        """An attempt is judged again whenever more has become known."""
        examiner = attempt.run.examiner
        if not attempt.ending.point.is_ray:
            attempt.run.prove_bounds()
        if examiner is not self.examiner:
            examiner.bounds = examiner.bounds.tightened(self.examiner.bounds)
        if attempt.source is Source.MOVED_ORIGIN:
            examiner.expected = self.examiner.expected
        known = examiner.bounds, examiner.expected
        if self._answers.get(id(attempt), (None,))[0] != known:
            evidence = attempt.run.evidence(attempt.ending)
            # The model may be the other side of a problem that was converted anew.
            if evidence.infeasible_side is not None and examiner.own_side != self.side:
                evidence = evidence._replace(infeasible_side=other_side(evidence.infeasible_side))
            if evidence.error <= NEAR_OPTIMAL:  # elsewhere the cone program is violated too
                evidence = evidence._replace(disagreement=attempt.disagreement.share)
            evidence = evidence._replace(is_unattained=attempt.is_unattained)
            status = judge(evidence, attempt.run.plan.eps if self.plan.digits else self.plan.eps)
            self._answers[id(attempt)] = known, Answer(attempt, evidence, status)
        return self._answers[id(attempt)][1]

    def best(self) -> Answer:
        own, *others = self.attempts
        for each in self.attempts:
            if not each.ending.point.is_ray and self.examiner.bounds.proved_count < 2:
                each.run.prove_bounds()
        others = [each for each in others if self.may_rescue or each.ending.point.is_ray]
        answers = [self.answer_of(each) for each in (own, *others)]
        infeasible = [each for each in answers if each.status.infeasible_side == self.side]
        return min(infeasible or answers, key=lambda answer: answer.rank)

    def outcome(self) -> Conclusion:
        best, examiner = self.best(), self.examiner
        solution = best.attempt.lift(best.attempt.ending.point)
        exclusions = (
            each.run.certificates.exclusion
            for each in self.attempts
            if each.run.workspace.problem is self.problem
        )
        exclusion = next(filter(None, exclusions), None)
        reduced = [each for each in self.attempts if each.source is Source.REDUCED]
        bounds = Bounds()
        written = self.problem.origin.map.as_written
        if written is not None and not best.evidence.is_of_the_model(self.plan.eps):
            written.known_loss = best.evidence.disagreement
        elif not solution.is_ray:
            bounds = _for_the_written_model(examiner, best.attempt.disagreement, solution)
            bounds = without_dropped_equations(self.problem, examiner, bounds)
        return Conclusion(
            best.status,
            solution,
            best,
            self.answer_of(self.attempts[0]),
            bounds,
            examiner.sides_with_interior(),
            self.is_feasible or examiner.is_feasible,
            len({self.answer_of(each).status for each in self.attempts if each.ending.point.is_ray})
            == 2,
            self.is_confirmed
            or (bool(self.problem.origin.negligible) and bool(examiner.interiors)),
            self.reduction,
            self.answer_of(reduced[-1]) if reduced else None,
            None if exclusion is None or examiner.has_interior(exclusion.side) else exclusion,
        )


def _compared_with(written: AsWritten, attempt: Attempt) -> Attempt:
    run, ending = attempt.run, attempt.ending
    if ending.infeasible_side == run.examiner.own_side:
        return attempt  # a program that has lost terms is a relaxation
    point = attempt.lift(ending.point)
    values = list(point.file_variables().values())
    if not point.is_ray:
        return attempt._replace(disagreement=written.at_point(values, point.objective()))
    model = Model(point.problem)
    slope = model.program.sense * float(model.program.c @ model.coordinates.v(point))
    if not written.refutes_ray(values, 0.0 if point.is_level_ray else slope):
        return attempt
    run.trouble = "the cone program has a ray that the model as written lacks"
    return attempt._replace(ending=run.give_up())


def _for_the_written_model(examiner: Examiner, found: Disagreement, solution: Point) -> Bounds:
    """Widen the bound of the user's side by twice what the written model is worse at the answer."""
    unit = examiner.program.unit
    excess = max(0.0, found.objective * math.copysign(1, unit))
    if found.violations:
        multipliers = Model(solution.problem).multipliers(solution)
        excess += sum(abs(multipliers[number]) * amount for number, amount in found.violations)
    lower, upper = examiner.bounds.times(math.copysign(1, unit))
    upper = None if upper is None else upper + 2 * Fraction(excess)
    return Bounds(lower, upper).times(math.copysign(1, unit))


def without_dropped_equations(problem: Problem, examiner: Examiner, bounds: Bounds) -> Bounds:
    """Leave out the bounds that rest on dropping the equations that are only rounding."""
    origin, unit = problem.origin, examiner.program.unit
    if not origin.negligible:
        return bounds
    # Without some equations the model is relaxed. On (D), variables may have been dropped too.
    if origin.side == "dual" and origin.map.keeps_rows:
        return Bounds()
    return bounds.times(unit)._replace(upper=None).times(1 / unit)
