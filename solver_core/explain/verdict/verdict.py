"""How a run has ended, in words. Saved runs store this."""

from typing import NamedTuple

from solver_core.evidence import Bounds
from solver_core.explain.verdict.bounds_in_words import DigitTexts, bounds_in_words
from solver_core.problem import DimacsErrors, Point, Side
from solver_core.solving import Source, Status, is_unverified

LESS_ACCURATE = "The objective may be less accurate than ε."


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
    bounds: Bounds | None = None  # on the user's objective; None for a ray, and before version 3
    is_unbounded: bool = False  # the other side is infeasible, and the user's side is feasible
    digits: DigitTexts | None = None
    is_confirmed: bool = False  # a bound holds to within the rounding of the data
    interiors: tuple[Side, ...] = ()  # the sides that are proved to have an interior point

    @property
    def explanation(self) -> str:
        sentences = [f"{self.reason}.", *self.remarks, *self.cautions, self.proof_in_words]
        return " ".join(filter(None, sentences))

    @property
    def is_unverified(self) -> bool:
        """Whether the value may be wrong. The message and every warning go by this."""
        has_no_gap = bool(self.interiors) or self.is_confirmed
        is_sound = has_no_gap and not self.cautions and self.source is not Source.REDUCED
        return self.bounds is not None and is_unverified(self.status, self.bounds, is_sound)

    @property
    def proof_in_words(self) -> str:
        """What is proved of the optimum, or "" if no bounds were sought."""
        if self.bounds is None:
            return ""
        is_believed = self.bounds.proved_count == 2
        if self.status.has_objective:
            is_believed = not self.is_unverified
        return bounds_in_words(self.bounds, is_believed, self.digits)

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
        return self.status.infeasible_side

    def dimacs_errors(self) -> DimacsErrors:
        return self.errors or self.solution.dimacs_errors()

    def with_remark(self, sentence: str) -> "Verdict":
        return self._replace(remarks=(*self.remarks, sentence))

    def with_cautions(self, *sentences: str) -> "Verdict":
        """The first cautions are followed by what they mean for the objective."""
        if sentences and not self.cautions:
            sentences = (*sentences, LESS_ACCURATE)
        return self._replace(cautions=(*self.cautions, *sentences))
