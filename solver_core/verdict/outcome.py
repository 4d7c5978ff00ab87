"""How a run ends: its status, the point that is returned, and the reason."""

from enum import StrEnum
from typing import NamedTuple

from solver_core.model import Model
from solver_core.point import DimacsErrors, Point
from solver_core.problem import Side

NEAR_OPTIMAL = 1e-4  # worst DIMACS error
LESS_ACCURATE = "The objective may be less accurate than ε."


class Status(StrEnum):
    """The infeasible statuses speak of the standard (P) and (D)."""

    OPTIMAL = "optimal"
    NEAR_OPTIMAL = "near_optimal"
    PRIMAL_INFEASIBLE = "primal_infeasible"
    DUAL_INFEASIBLE = "dual_infeasible"
    ITERATION_LIMIT = "iteration_limit"
    STALLED = "stalled"
    STOPPED = "stopped"

    @property
    def is_infeasible(self) -> bool:
        return self in (Status.PRIMAL_INFEASIBLE, Status.DUAL_INFEASIBLE)

    @property
    def is_conclusive(self) -> bool:
        return self is Status.OPTIMAL or self.is_infeasible

    @property
    def has_objective(self) -> bool:
        return self in (Status.OPTIMAL, Status.NEAR_OPTIMAL)

    @property
    def is_by_the_user(self) -> bool:
        return self in (Status.STOPPED, Status.ITERATION_LIMIT)


class Source(StrEnum):
    """Where a verdict's point comes from. Saved runs store the values."""

    RUN = "run"  # an iterate, or a certificate
    FEASIBLE_POINT = "feasible point"  # one side of an iterate, for a problem without an objective
    DIAGNOSTIC_RUN = "side run"
    REDUCED = "reduced problem"


class Verdict(NamedTuple):
    """The message is made from these fields. Nothing is ever read back from it."""

    status: Status
    k: int  # the run's own answer: the iterate that is returned or, for a certificate, the last
    solution: Point
    reason: str  # a clause that says why the run ended with this status
    heading: str = ""  # opens the message, where the status alone says too little
    remarks: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()  # sentences that cast doubt on the objective
    source: Source = Source.RUN
    errors: DimacsErrors | None = None  # of a point that is no iterate, or of the reduced problem's

    @property
    def explanation(self) -> str:
        return " ".join((f"{self.reason}.", *self.remarks, *self.cautions))

    @property
    def message(self) -> str:
        return f"{self.heading or self.status.replace('_', ' ').capitalize()}: {self.explanation}"

    @property
    def is_iterate(self) -> bool:
        """Whether row k of the trace describes the solution."""
        return self.source is Source.RUN and not self.solution.is_ray

    @property
    def infeasible_side(self) -> Side | None:
        if not self.status.is_infeasible:
            return None
        return "primal" if self.status is Status.PRIMAL_INFEASIBLE else "dual"

    def dimacs_errors(self) -> DimacsErrors:
        return self.errors or self.solution.dimacs_errors()

    def with_errors(self) -> "Verdict":
        """Work the errors out once, where no row of the trace has them."""
        is_needed = not (self.is_iterate or self.solution.is_ray)
        return self._replace(errors=self.dimacs_errors()) if is_needed else self

    def with_remark(self, sentence: str) -> "Verdict":
        return self._replace(remarks=(*self.remarks, sentence))

    def with_cautions(self, *sentences: str) -> "Verdict":
        """The first cautions are followed by what they mean for the objective."""
        if sentences and not self.cautions:
            sentences = (*sentences, LESS_ACCURATE)
        return self._replace(cautions=(*self.cautions, *sentences))


def meets_own_constraints(point: Point, eps: float) -> bool:
    """Whether the user's variables meet the user's constraints, which a conversion can hide."""
    return Model(point.problem).worst_violation(point, eps) is None


def held_to_own_constraints(verdict: Verdict, eps: float) -> Verdict:
    """Lower the status of an optimum whose variables miss one of the user's constraints.

    The reduced problem's value is right even where no variables attain it.
    """
    point = verdict.solution
    if point.problem.origin.conversion is None or not verdict.status.has_objective:
        return verdict
    is_within_eps = verdict.status is Status.OPTIMAL or verdict.dimacs_errors().worst <= eps
    tolerance = eps if is_within_eps else NEAR_OPTIMAL
    if (missed := Model(point.problem).worst_violation(point, tolerance)) is None:
        return verdict
    constraint, violation = missed
    is_near = verdict.source is Source.REDUCED or meets_own_constraints(point, NEAR_OPTIMAL)
    earlier = verdict._replace(cautions=()).message
    return verdict._replace(
        status=Status.NEAR_OPTIMAL if is_near else Status.STALLED,
        heading="",
        reason=f"the returned variables miss {constraint} by {violation:.2g}",
        remarks=("The rest is of the problem in standard form.", earlier),
    )
