"""The review of a run with `digits`, by a solve in doubles unless both bounds are proved.

Its certificates and facial reduction detect what more digits cannot: infeasibility, and a value
that no ζ is large enough to reach. Where the two disagree, the run's proved bounds decide.
"""

from solver_core.evidence import Bounds
from solver_core.solving.digits_run import DigitsRun
from solver_core.solving.interval import Interval
from solver_core.solving.method_run import DIAGNOSTIC_METHOD, MethodRun
from solver_core.solving.reduction import Reduction
from solver_core.solving.review import Review
from solver_core.verdict import Source, Status, Verdict, digit_wording

_DISAGREEMENT = 1e-3  # relative; less could be the error of double precision


class DigitsReview:
    """Each `advance` takes one Newton step or finds one face. The last one returns the verdict."""

    def __init__(self, answer: Verdict, main: DigitsRun) -> None:
        self.answer, self._main = answer, main
        self._run: MethodRun | None = None
        self._review: Review | None = None

    @property
    def reduction(self) -> Reduction | None:
        return self._review.reduction if self._review else None

    def advance(self) -> Verdict | None:
        if self._main.bounds().are_both_proved:
            return self._main.with_bounds(self.answer)
        if self._review is None:
            self._run = run = self._run or MethodRun.diagnostic(self._main.workspace)
            if (found := run.advance()) is not None:
                self._review = Review(found, run, None, are_settings_to_blame=False)
            return None
        found = self._review.advance()
        return found and self._held_against(found)

    def _held_against(self, found: Verdict) -> Verdict:
        main, own = self._main, self.answer
        if (side := found.infeasible_side) and not main.bounds().proves_feasible(side):
            remark = digit_wording.found_in_doubles(DIAGNOSTIC_METHOD)
            return found._replace(k=len(main.trace) - 1).with_remark(remark)
        main.interval = main.interval.tightened(Interval.of(found.bounds or Bounds()))
        if own.status is Status.OPTIMAL and self._is_contradicted_by(found):
            own = digit_wording.contradicted(own)
        if own.status is Status.STALLED and self._is_credible(found):
            own = own.with_remark(digit_wording.value_in_doubles(found))
        return main.with_bounds(own)

    def _is_contradicted_by(self, found: Verdict) -> bool:
        value = self._main.row.dual_objective
        if _differ(self._main.bounds().distance_to(value), value):
            return True
        return _differ(found.solution.own_side_objective() - value, value) and self._is_credible(
            found
        )

    def _is_credible(self, found: Verdict) -> bool:
        """Whether the answer in doubles is a reduced problem's optimum that the bounds allow."""
        if found.status is not Status.OPTIMAL or found.source is not Source.REDUCED:
            return False
        value = found.solution.own_side_objective()
        return not _differ(self._main.bounds().distance_to(value), value)


def _differ(difference: float, value: float) -> bool:
    return abs(difference) > _DISAGREEMENT * (1 + abs(value))
