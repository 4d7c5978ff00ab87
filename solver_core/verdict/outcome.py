"""How a run ends: its status, the point that is returned, and the reason."""

from enum import StrEnum
from typing import NamedTuple

from solver_core.evidence import Bounds
from solver_core.problem import DimacsErrors, Point, Side
from solver_core.problem.model import Model
from solver_core.verdict.bounds_in_words import DigitTexts, bounds_in_words, scope_of_proof

NEAR_OPTIMAL = 1e-4  # worst DIMACS error
OUTSIDE_BOUNDS = 10  # times ε: the residuals let the objective pass a bound by about so much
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
    bounds: Bounds | None = None  # on C•X and bᵀy; None for a ray, and in files before version 3
    is_unbounded: bool = False  # the other side is infeasible, and the user's side is feasible
    digits: DigitTexts | None = None
    is_confirmed: bool = False  # a bound is proved after a reduction, or without repeated equations

    @property
    def explanation(self) -> str:
        sentences = [f"{self.reason}.", *self.remarks, *self.cautions, self.proof_in_words]
        return " ".join(filter(None, sentences))

    @property
    def proof_in_words(self) -> str:
        """What is proved of the optimum, or "" if no bounds were sought."""
        if self.bounds is None:
            return ""
        scope = scope_of_proof(self.solution.problem.origin) * (self.bounds != Bounds())
        return f"{bounds_in_words(self.own_bounds, self.digits)} {scope}".strip()

    @property
    def own_bounds(self) -> Bounds:
        """The proved bounds in the convention of the user's objective."""
        origin = self.solution.problem.origin
        return (self.bounds or Bounds()).mapped(origin.sign, origin.constant)

    @property
    def message(self) -> str:
        return f"{self.heading or self.status.replace('_', ' ').capitalize()}: {self.explanation}"

    @property
    def is_iterate(self) -> bool:
        """Whether row k of the trace describes the solution."""
        return self.source is Source.RUN and not self.solution.is_ray

    @property
    def is_direct_certificate(self) -> bool:
        """Whether the solution is a certificate that was found without a reduction."""
        return self.solution.is_ray and self.source is not Source.REDUCED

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

    def with_bounds(self, bounds: Bounds) -> "Verdict":
        """Where one side has no cost, zero is feasible for the other, which is a bound too."""
        if self.solution.is_ray:
            return self._replace(bounds=None)
        problem = self.solution.problem
        of_zero = Bounds(None if problem.flat_C.any() else 0.0, None if problem.b.any() else 0.0)
        return self._replace(bounds=bounds.tightened(of_zero))

    def with_remark(self, sentence: str) -> "Verdict":
        return self._replace(remarks=(*self.remarks, sentence))

    def with_cautions(self, *sentences: str) -> "Verdict":
        """The first cautions are followed by what they mean for the objective."""
        if sentences and not self.cautions:
            sentences = (*sentences, LESS_ACCURATE)
        return self._replace(cautions=(*self.cautions, *sentences))


def meets_own_constraints(point: Point, eps: float) -> bool:
    """Whether each of the user's rows is met by its own size, which small errors do not show."""
    return Model(point.problem).worst_violation(point, eps) is None


def has_own_gap_closed(point: Point, eps: float) -> bool:
    """Whether the gap is small beside the user's objective, which may be far below C•X and bᵀy.

    A conversion shifts those by a constant. No more than three further digits are asked for.
    """
    origin, (primal, dual) = point.problem.origin, point.objectives()
    if origin.conversion is None:
        return True
    own = (point.objective() - origin.conversion.program.constant) / origin.sign
    return abs(primal - dual) <= eps * max(10 * (1 + 2 * abs(own)), 1e-3 * abs(primal))


def held_to_own_constraints(verdict: Verdict, eps: float) -> Verdict:
    """Lower the status of an optimum whose variables miss one of the user's constraints.

    The reduced problem's value is right even where no variables attain it. Its message says where
    its point lies outside the cone, which is all that there is to say of a standard form.
    """
    point, is_reduced = verdict.solution, verdict.source is Source.REDUCED
    if not verdict.status.has_objective or (is_reduced and not point.problem.origin.conversion):
        return verdict
    is_within_eps = verdict.status is Status.OPTIMAL or verdict.dimacs_errors().worst <= eps
    tolerance = eps if is_within_eps else NEAR_OPTIMAL
    if (missed := Model(point.problem).worst_violation(point, tolerance)) is None:
        return verdict
    constraint, violation = missed
    is_near = is_reduced or meets_own_constraints(point, NEAR_OPTIMAL)
    return _lowered(
        verdict, is_near, f"the returned variables violate {constraint} by {violation:.2g}"
    )


def distance_from_bounds(point: Point, bounds: Bounds) -> float:
    """Return how far the user's objective lies outside the bounds, relative like a DIMACS error."""
    primal, dual = point.objectives()
    return bounds.distance_to(point.own_side_objective()) / (1 + abs(primal) + abs(dual))


def held_to_bounds(verdict: Verdict, eps: float) -> Verdict:
    """Lower the status of an optimum whose objective is proved to be wrong."""
    if verdict.bounds is None or not verdict.status.has_objective:
        return verdict
    distance = distance_from_bounds(verdict.solution, verdict.bounds)
    if distance <= OUTSIDE_BOUNDS * max(eps, abs(verdict.dimacs_errors().objective_gap)):
        return verdict
    reason = "the objective lies outside its proved bounds"
    return _lowered(verdict, distance <= NEAR_OPTIMAL, reason)


def _lowered(verdict: Verdict, is_near: bool, reason: str) -> Verdict:
    remarks = f"By the errors of the standard form alone, {verdict.reason}.", *verdict.remarks
    status = Status.NEAR_OPTIMAL if is_near else Status.STALLED
    return verdict._replace(status=status, heading="", reason=reason, remarks=remarks)
