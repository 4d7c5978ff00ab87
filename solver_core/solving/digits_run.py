"""`adaptive` with `digits`, and the tests that end it.

Small errors alone do not make a value right, since they only compare it with solutions of about
the size ζ. So its stopping rule is met once both bounds are proved, or else once its residuals are
too small to matter even to a solution of size 10⁴⁰.
"""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial

import numpy as np

from solver_core.errors import STEP_FAILURES, InputError
from solver_core.evidence import UNKNOWN_ERRORS, Examiner, Miss, ModelErrors
from solver_core.ipm import Trace
from solver_core.ipm.digits import (
    PreciseIterate,
    PreciseSolution,
    precise_solution,
    without_residuals,
)
from solver_core.ipm.newton import ScaledIterate, Workspace
from solver_core.ipm.planning import Plan
from solver_core.linalg import as_doubles, as_fraction
from solver_core.solving.ending import End, RunEnding
from solver_core.solving.method_run import MethodRun
from solver_core.solving.precise_record import PreciseRecord, precise_row

_HUGE_ZETA, _TRUSTED_SIZE = 1e20, 1e40
_CONVERGING = 1e-3  # worst DIMACS error
_FIRST_CRAWL, _LATER_CRAWL = (2, 0.65), (20, 0.3)  # so many steps in a row with θ below this
_WELL_UNDER_WAY, _LONG_ORDER = 1e-6, 8  # a ν, and an order whose steps should be long
_LAST_DIGIT = 1e-2  # the doubt in the objective, as a share of ε
LIKE_ZERO = 100  # times that doubt


class DigitsRun(MethodRun):
    """Its rows and its points are those of the problem as given, rounded to doubles."""

    def __init__(
        self,
        workspace: Workspace,
        plan: Plan,
        examiner: Examiner,
        trace: Trace,
        keep: Callable[[ScaledIterate], object],
    ) -> None:
        super().__init__(workspace, plan, examiner, trace, keep)
        self.record = PreciseRecord(workspace, plan, trace)
        self._precise: PreciseIterate | None = None
        self._solution: tuple[int, PreciseSolution] | None = None  # with its k

    def start(self, zeta: float) -> RunEnding | None:
        self.trouble = None
        ending = self._take(partial(self.record.start, zeta, len(self.trace)))
        if len(self.trace) == 0:
            raise InputError(f"digits cannot be used on this problem: {self.trouble}")
        return self.give_up() if self.trouble and self.row.zeta != zeta else ending

    def step(self) -> RunEnding | None:
        method, parameters, precise = self.plan.method, self.plan.parameters, self._latest()
        return self._take(lambda: precise.after(lambda local: method.step(local, parameters)))

    def _take(self, next_iterate: Callable[[], PreciseIterate]) -> RunEnding | None:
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

    def precise_solution_at(self, k: int) -> PreciseSolution:
        if (known := self._solution) is not None and known[0] == k:
            return known[1]
        try:
            return precise_solution(self.record.precise_at(k))
        except STEP_FAILURES as error:
            raise InputError(f"the digits of iteration {k} cannot be computed: {error}") from error

    @property
    def needs_larger_zeta(self) -> bool:
        """Trouble often comes before ζ is disproved. A second restart must look promising."""
        if self.trouble is None or self._has_contradiction:
            return False
        return len(self.trace.starts) == 1 or self.row.worst_dimacs <= _CONVERGING

    @property
    def _has_contradiction(self) -> bool:
        is_suspected = self.workspace.dependence.contradiction is not None
        return is_suspected and not self.record.data.is_nearly_dependent

    def check_termination(self) -> RunEnding | None:
        plan, row, is_disproved = self.plan, self.row, self.monitor.zeta_disproved_at is not None
        if row.worst_dimacs <= plan.eps and (ending := self._converged()):
            return ending
        if plan.max_iter is not None and row.k >= plan.max_iter:
            return self.at_last_iterate(End.LIMIT)
        if self._has_contradiction:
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

    def _converged(self) -> RunEnding | None:
        row, origin = self.row, self.workspace.problem.origin
        doubt = abs(origin.sign) * (row.gap + abs(self._latest().objective_gap))
        rough_size = abs(origin.constant) + abs(origin.sign) * row.objective_scale
        if doubt > _LAST_DIGIT * self.plan.eps * (1 + rough_size):
            return None
        try:
            solution = precise_solution(self._latest())
        except STEP_FAILURES as error:
            self.trouble = str(error)
            return None
        model = self.record.data.model
        u, w = solution.in_the_model(model)
        objective = model.program.exact.matrix.select_rows(np.array([len(w)]))
        value = Fraction(model.program.unit) * as_fraction(objective.times(np.append(u, 1))[0])
        size = abs(float(value))
        tolerance = _LAST_DIGIT * self.plan.eps * (size if size > LIKE_ZERO * doubt else 1.0)
        if doubt > tolerance:
            return None
        self._solution = int(row.k), solution
        self.prove_bounds()
        bounds, rule_error = self.examiner.bounds, solution.errors.worst
        if bounds.width > 2 * tolerance:
            if self.monitor.zeta_disproved_at is not None:
                self.trouble = "the errors are small, but ζ is too small to trust them"
            if self.trouble or doubt * _TRUSTED_SIZE / row.zeta > tolerance:
                return None
        # From a huge ζ, the iterates can cross a duality gap without ever outgrowing it.
        if bounds.proved_count == 0 and row.zeta > _HUGE_ZETA:
            self.trouble = (
                "the errors are small, but neither side has shown an interior point and the "
                "iterates are huge, so the value may lie anywhere in a duality gap"
            )
            return self.give_up()
        own = model.point(as_doubles(u), as_doubles(w), float(value)).own
        self.last_point = solution.rounded()._replace(own=own)
        if self.best[0] == row.k:
            self.best = int(row.k), self.last_point
        ending = RunEnding(End.RULE_MET, int(row.k), self.last_point, rule_error, solution.errors)
        return ending._replace(precise_value=(value, doubt))

    def give_up(self) -> RunEnding:
        """Small errors that are not trusted do not meet the rule."""
        return super().give_up()._replace(rule_error=math.inf)

    def _offer_iterates(self) -> None:
        with suppress(InputError):
            solution = self.precise_solution_at(int(self.row.k))
            feasible = without_residuals(solution, self._latest())
            u, w = feasible.in_the_model(self.record.data.model)
            self.examiner.prove_exactly(u, w, 2 * solution.digits)

    def _value(self, ending: RunEnding) -> Fraction:
        return super()._value(ending) if ending.precise_value is None else ending.precise_value[0]

    def _errors(self, ending: RunEnding, is_value_proved: bool) -> ModelErrors:
        """A point that did not meet the rule is too doubtful to be measured in doubles."""
        if ending.precise_value is None:
            return UNKNOWN_ERRORS
        if is_value_proved:  # then the point has been found to be feasible, with all its digits
            return UNKNOWN_ERRORS._replace(miss=Miss())
        solution = self.precise_solution_at(ending.k)
        u, w = solution.in_the_model(self.record.data.model)
        return self.examiner.exact_errors(u, w, 2 * solution.digits, self.plan.eps)
