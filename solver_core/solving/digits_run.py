"""`adaptive` with `digits`: its restarts, and the tests that end it.

Small errors alone do not make a value right, since they only compare it with solutions of about
the size ζ. So a run ends as optimal once both bounds are proved, or else once its residuals are too
small to matter even to a solution of size 10⁴⁰.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from solver_core.errors import STEP_FAILURES, InputError
from solver_core.evidence import Bounds
from solver_core.ipm import Trace
from solver_core.ipm.digits import PreciseIterate, PreciseSolution, precise_solution
from solver_core.ipm.newton import ScaledIterate, Workspace
from solver_core.ipm.planning import Plan
from solver_core.solving.digit_texts import objective_text, with_bound_texts
from solver_core.solving.interval import Interval, proved_interval
from solver_core.solving.method_run import MethodRun
from solver_core.solving.precise_record import PreciseRecord, precise_row
from solver_core.verdict import DigitTexts, Status, Verdict, digit_wording, wording

_HUGE_ZETA, _TRUSTED_SIZE, _LARGEST_ZETA = 1e20, 1e40, 1e95
_ZETA_GROWTH = 1e27  # at least, from the first attempt to the second
_ROOM_FOR_UNATTAINED = 1e20  # a point within ε of an optimum that is not attained grows like 1/ε
_CONVERGING = 1e-3  # worst DIMACS error
_FIRST_CRAWL, _LATER_CRAWL = (2, 0.65), (20, 0.3)  # so many steps in a row with θ below this
_WELL_UNDER_WAY, _LONG_ORDER = 1e-6, 8  # a ν, and an order whose steps should be long
_LAST_DIGIT = 1e-2  # the doubt in the objective, as a share of ε
_LIKE_ZERO = 100  # times that doubt


class DigitsRun(MethodRun):
    """Its rows and its points are those of the problem as given, rounded to doubles."""

    def __init__(
        self,
        workspace: Workspace,
        plan: Plan,
        trace: Trace,
        keep: Callable[[ScaledIterate], object],
    ) -> None:
        super().__init__(workspace, plan, trace, keep)
        self.record = PreciseRecord(workspace, plan, trace)
        self.interval = Interval()  # all that is proved so far
        self._precise: PreciseIterate | None = None
        self._solution: tuple[int, PreciseSolution] | None = None  # with its k
        self._interval_at = -1

    def advance(self) -> Verdict | None:
        if self.trouble and self.plan.may_restart and (zeta := self.larger_zeta()):
            self.bounds()
            return self.start(zeta)
        return super().advance()

    def start(self, zeta: float) -> Verdict | None:
        self.trouble = None
        verdict = self._take(partial(self.record.start, zeta, len(self.trace)))
        if len(self.trace) == 0:
            raise InputError(f"digits cannot be used on this problem: {self.trouble}")
        return self.give_up() if self.trouble and self.row.zeta != zeta else verdict

    def step(self) -> Verdict | None:
        method, parameters, precise = self.plan.method, self.plan.parameters, self._latest()
        return self._take(lambda: precise.after(lambda local: method.step(local, parameters)))

    def _take(self, next_iterate: Callable[[], PreciseIterate]) -> Verdict | None:
        began = time.perf_counter()
        try:
            self._precise = precise = next_iterate()
        except STEP_FAILURES as error:
            self.trouble = str(error)
            return None
        finally:
            self.seconds += time.perf_counter() - began
        self.record.keep(precise)
        row = precise_row(precise, self.row if len(self.trace) else None, self.seconds)
        return self._accept(precise.rounded, row)

    def _latest(self) -> PreciseIterate:
        if self._precise is None:
            self._precise = self.record.precise_at(len(self.trace) - 1)
        return self._precise

    def _restore_current(self) -> None:
        """A stored point is too coarse to go on from, so `_latest` replays when it is needed."""

    def release(self) -> None:
        """Free the data in extended precision. A replay makes it again."""
        self._precise = None
        self.record.release()

    def precise_solution_at(self, k: int) -> PreciseSolution:
        if (known := self._solution) is not None and known[0] == k:
            return known[1]
        try:
            return precise_solution(self.record.precise_at(k))
        except STEP_FAILURES as error:
            raise InputError(f"the digits of iteration {k} cannot be computed: {error}") from error

    def larger_zeta(self) -> float | None:
        """Return the ζ to try after this one has failed, or None if none is likely to help."""
        zeta, is_first = self.row.zeta, len(self.trace.starts) == 1
        if self.workspace.dependence.contradiction is not None or zeta >= _LARGEST_ZETA:
            return None
        if not is_first:
            return _LARGEST_ZETA if self.row.worst_dimacs <= _CONVERGING else None
        wanted = max(_TRUSTED_SIZE, _ZETA_GROWTH * zeta, _ROOM_FOR_UNATTAINED / self.plan.eps)
        return float(f"{min(_LARGEST_ZETA, wanted):.0e}")

    def check_termination(self) -> Verdict | None:
        plan, row, is_disproved = self.plan, self.row, self.monitor.zeta_disproved_at is not None
        if row.worst_dimacs <= plan.eps and (verdict := self._converged()):
            return verdict
        if plan.max_iter is not None and row.k >= plan.max_iter:
            return wording.at_iterate(Status.ITERATION_LIMIT, plan, row, self.last_point)
        if self.workspace.dependence.contradiction is not None:
            self.trouble = "the equations contradict each other"
        elif is_disproved and plan.may_restart:
            self.trouble = f"it was shown that no solution is as small as ζ = {row.zeta:.3g}"
        elif plan.may_restart and self._has_short_steps_near_zeta():
            self.trouble = "the steps became very short while the iterates were as large as ζ"
        elif self.monitor.has_stalled(row):
            self.trouble = "the errors stopped falling"
        return None

    def _has_short_steps_near_zeta(self) -> bool:
        """Whether the steps are very short, as hundreds can be before ζ is disproved."""
        row = self.row
        count, theta = _FIRST_CRAWL if len(self.trace.starts) == 1 else _LATER_CRAWL
        is_large = row.trace_X + row.trace_S > 0.1 * row.zeta and row.nu < _WELL_UNDER_WAY
        is_short = self.trace.column("theta")[-count:].max() < theta
        return bool(is_large and is_short and self.plan.parameters.order >= _LONG_ORDER)

    def _converged(self) -> Verdict | None:
        row, origin = self.row, self.workspace.problem.origin
        value = abs(origin.objective(row.primal_objective, row.dual_objective))
        doubt = row.gap + abs(self._latest().objective_gap)
        tolerance = _LAST_DIGIT * self.plan.eps * (value if value > _LIKE_ZERO * doubt else 1.0)
        if doubt > tolerance:
            return None
        self.bounds()
        if self.interval.width > 2 * tolerance:
            if self.monitor.zeta_disproved_at is not None:
                self.trouble = "the errors are small, but ζ is too small to trust them"
            if self.trouble or doubt * _TRUSTED_SIZE / row.zeta > tolerance:
                return None
        try:
            return self._verdict_on(precise_solution(self._latest()), doubt)
        except STEP_FAILURES as error:
            self.trouble = str(error)
            return None

    def _verdict_on(self, solution: PreciseSolution, doubt: float) -> Verdict:
        plan, k, point = self.plan, int(self.row.k), solution.rounded()
        self._solution, self.last_point = (k, solution), point
        if self.best[0] == k:
            self.best = k, point
        row = self.row._replace(worst_dimacs=solution.errors.worst)
        verdict = wording.at_iterate(Status.OPTIMAL, plan, row, point)
        verdict = verdict._replace(errors=solution.errors)
        if solution.errors.worst > plan.eps:
            has_dropped = len(self.workspace.dependence.dropped) > 0
            return digit_wording.short_of_digits(verdict, has_dropped)
        # From a huge ζ, the iterates can cross a duality gap without ever outgrowing it.
        if self.interval == Interval() and self.row.zeta > _HUGE_ZETA:
            return digit_wording.without_interior(verdict)
        assert plan.digits is not None
        is_zero = abs(float(solution.objective())) <= _LIKE_ZERO * doubt
        text = objective_text(solution.objective(), doubt, plan.digits, is_zero)
        return verdict._replace(digits=DigitTexts(text))

    def bounds(self) -> Bounds:
        if self._interval_at != (k := int(self.row.k)):
            began, self._interval_at = time.perf_counter(), k
            with suppress(*STEP_FAILURES):
                self.interval = self.interval.tightened(proved_interval(self._latest()))
            self.seconds += time.perf_counter() - began
        return self.interval.in_doubles()

    def with_bounds(self, verdict: Verdict) -> Verdict:
        verdict = verdict.with_bounds(self.bounds())
        assert verdict.bounds is not None
        interval = self.interval.tightened(Interval.of(verdict.bounds))
        own = interval.in_terms_of(self.workspace.problem.origin)
        objective = verdict.digits.objective if verdict.digits else None
        errors = verdict.errors or self.trace.row(verdict.k).relative_errors(self.workspace)
        return verdict._replace(digits=with_bound_texts(objective, own), errors=errors)

    def give_up(self, suggested_zeta: float | None = None) -> Verdict:
        assert self.trouble is not None
        k, best = self.best
        return digit_wording.stalled(self.plan, self.row, self.trouble, self.trace.row(k), best)
