"""One method on one problem: its steps, and the tests that end them."""

import time
from collections.abc import Callable, Mapping
from fractions import Fraction

import numpy as np

from solver_core.errors import STEP_FAILURES
from solver_core.evidence import Examiner, ModelErrors
from solver_core.ipm import Row, Trace
from solver_core.ipm.newton import Homotopy, ScaledIterate, Workspace
from solver_core.ipm.planning import Plan, Settings
from solver_core.problem import Point, other_side
from solver_core.solving.bound_search import BoundSearch, Kept
from solver_core.solving.ending import End, RunEnding
from solver_core.solving.judge import Evidence, Status, judge
from solver_core.solving.monitor import ConvergenceMonitor
from solver_core.solving.no_cost import FeasiblePoint, side_without_cost
from solver_core.solving.ray_search import Certificate, CertificateSearch, certificate_near

DIAGNOSTIC_METHOD = "predictor-corrector"
_HUGE_VALUE = 1e300  # leaves the judge room to compute without overflow


class MethodRun:
    """`start` and `step` return its ending once there is one, or set `trouble` if it is stuck.

    The current iterate, its row and the best point are unset until the run starts.
    """

    current: ScaledIterate
    last_point: Point
    row: Row
    best: tuple[int, Point]  # with its k, since other threads read the two together

    def __init__(
        self,
        workspace: Workspace,
        plan: Plan,
        examiner: Examiner,
        trace: Trace | None = None,
        keep: Callable[[ScaledIterate], object] = lambda iterate: None,
    ) -> None:
        """`keep` gets each iterate before its row appears in the trace."""
        self.workspace, self.plan, self._keep = workspace, plan, keep
        self.examiner = examiner
        self.trace = Trace() if trace is None else trace
        self.monitor = ConvergenceMonitor(workspace, plan)
        self.trouble: str | None = None
        self.seconds = 0.0  # spent solving
        self.certificates = CertificateSearch(examiner)
        self._proofs = BoundSearch(workspace, plan, self.trace, examiner)
        self._proved_at = -1
        side = side_without_cost(workspace.problem)
        self._feasible = None if side is None else FeasiblePoint(plan, side, self._proofs)

    @classmethod
    def diagnostic(
        cls, workspace: Workspace, examiner: Examiner, like: Plan | None = None
    ) -> "MethodRun":
        """Make a predictor-corrector run, with the stopping rule of `like` if that is given.

        It finds a certificate of infeasibility, or a solution, which shows how large ζ has to be.
        """
        eps, stop = (like.eps, like.stop) if like and not like.digits else (None, None)
        settings = Settings(DIAGNOSTIC_METHOD, eps=eps, stop=stop)
        return cls(workspace, Plan.of(workspace.problem, settings), examiner)

    def advance(self) -> RunEnding | None:
        """Start, step or give up, for a run that is never restarted."""
        if len(self.trace) == 0:
            return self.start(self.plan.zeta)
        return self.give_up() if self.trouble else self.step()

    def start(self, zeta: float) -> RunEnding | None:
        """Start from X = S = ζI, in the next row of the trace."""
        began, self.trouble = time.perf_counter(), None
        start = Homotopy.of(self.workspace, zeta, self.plan.balance).start(len(self.trace))
        self.seconds += time.perf_counter() - began
        return self._accept(start)

    def step(self) -> RunEnding | None:
        began = time.perf_counter()
        try:
            iterate = self.plan.method.step(self.current, self.plan.parameters)
        except STEP_FAILURES as error:
            self.trouble = str(error)
            return None
        finally:
            self.seconds += time.perf_counter() - began
        return self._accept(iterate)

    def _accept(self, iterate: ScaledIterate, row: Row | None = None) -> RunEnding | None:
        previous = self.row if len(self.trace) else None
        proximity = self.plan.parameters.proximity_of(iterate, iterate.c)
        self.row = row or Row.of(iterate, previous, self.seconds, proximity)
        self.current, self.last_point = iterate, iterate.point
        self.monitor.see(self.row)
        if self.monitor.best is self.row:
            self.best = iterate.k, iterate.point
        self._proofs.see(self.row, iterate.point)
        self._keep(iterate)
        self.trace.append(self.row, iterate.step.denominator)
        return self.check_termination()

    def resume(self, last: Point, best: Point) -> None:
        """Catch up with a trace that was recorded earlier."""
        for values in self.trace.table():
            self.row = Row(*values.tolist())
            self.monitor.see(self.row)
        assert self.monitor.best is not None
        self.best, self.last_point = (int(self.monitor.best.k), best), last
        self.seconds = self.row.seconds
        self._restore_current()

    def _restore_current(self) -> None:
        homotopy = Homotopy.of(self.workspace, self.row.zeta, self.plan.balance)
        self.current = self.row.restored(homotopy, self.last_point)

    def check_termination(self) -> RunEnding | None:
        """A method that is not literal goes on for as long as the judge is not satisfied."""
        plan, row, is_literal = self.plan, self.row, self.plan.method.is_literal
        if row.k == 0 and (found := self._contradiction()):
            return self._at_ray(found)
        if self._feasible is not None:
            self._feasible.see(self.current, row)
            if self._feasible.is_strict and not is_literal:
                return self._feasible.ending
        if row.error(plan.stop) <= plan.eps:
            ending = self.at_last_iterate(End.RULE_MET)
            if is_literal or (self.is_optimal(ending) and not self._may_still_find_a_ray):
                return ending
        elif not is_literal and self._has_only_rounding_left():
            return self.at_last_iterate(End.ROUNDING)
        if not plan.method.full_steps and (found := self.certificates.look_at(self.current)):
            return self._at_ray(found)
        if plan.max_iter is not None and row.k >= plan.max_iter:
            return self.at_last_iterate(End.LIMIT)
        if self.monitor.has_stalled(row) and not self.certificates.is_closing_in:
            self.trouble = "the errors stopped falling"
        return None

    @property
    def _may_still_find_a_ray(self) -> bool:
        """Without an objective, small errors are all that would speak for feasibility."""
        return (
            self._feasible is not None
            and self._feasible.side == self.examiner.own_side
            and not self.examiner.is_feasible
        )

    def _contradiction(self) -> Certificate | None:
        if (y := self.workspace.dependence.contradiction) is None:
            return None
        return certificate_near(self.examiner, "primal", self.last_point._replace(y=y))

    def _at_ray(self, found: Certificate) -> RunEnding:
        return RunEnding(End.RAY, int(self.row.k), found.ray, infeasible_side=found.side)

    def at_last_iterate(self, reason: End) -> RunEnding:
        return self._at_iterate(reason, self.row, self.last_point)

    def _at_iterate(self, reason: End, row: Row, point: Point) -> RunEnding:
        errors = row.relative_errors(self.workspace)
        return RunEnding(reason, int(row.k), point, row.error(self.plan.stop), errors)

    def give_up(self) -> RunEnding:
        """End a run that is in trouble, with its best point."""
        if self._feasible is not None and self._feasible.ending is not None:
            return self._feasible.ending
        k, best = self.best
        return self._at_iterate(End.TROUBLE, self.trace.row(k), best)

    def _has_only_rounding_left(self) -> bool:
        """Whether the gap is closed, and the residuals have stopped falling at their rounding."""
        errors, eps = self.current.relative_errors(), self.plan.eps
        if (
            self.plan.stop == "absolute"
            or max(abs(errors.objective_gap), errors.complementarity) > eps
        ):
            return False
        is_falling = self.row.k == 0 or errors.worst < 0.5 * self.trace.row(-2).worst_dimacs
        return not is_falling and self.current.point.errors_beyond_rounding() <= eps

    @property
    def has_strictly_feasible_point(self) -> bool:
        """Whether a problem with no objective has shown a strictly feasible point."""
        return self._feasible is not None and self._feasible.is_strict

    @property
    def needs_larger_zeta(self) -> bool:
        return self.monitor.zeta_disproved_at is not None

    def is_optimal(self, ending: RunEnding) -> bool:
        return judge(self.evidence(ending), self.plan.eps) is Status.OPTIMAL

    def prove_bounds(self) -> None:
        """Let the examiner prove what the iterates so far can show."""
        if self._proved_at != (k := int(self.row.k)):
            began, self._proved_at = time.perf_counter(), k
            self._offer_iterates()
            self.seconds += time.perf_counter() - began

    def prove_from(self, points: Mapping[int, Point], solution: Point) -> None:
        """Let the examiner prove what a saved run's iterates, by their k, and its solution show."""
        for k, point in sorted(points.items()):
            self._proofs.see(self.trace.row(k), point)
        MethodRun._offer_iterates(self)
        for side in ("primal", "dual"):
            self.examiner.proves_interior(side, solution)

    def _offer_iterates(self) -> None:
        k, best = self.best
        feasible = self._feasible
        if feasible is not None and feasible.ending is not None:
            if self.examiner.bounds.width > 0:  # the other side's zero lies on a face
                self.examiner.prove_on_a_face(other_side(feasible.side), feasible.ending.point)
            if self.examiner.bounds.proved_count == 2:
                return
        self._proofs.prove_bounds(Kept(self.row, self.last_point), Kept(self.trace.row(k), best))

    def evidence(self, ending: RunEnding) -> Evidence:
        """Hold an ending against the model."""
        if ending.dimacs is None:
            return Evidence(ending.infeasible_side)
        self.prove_bounds()
        evidence = Evidence(
            is_stopped=ending.reason is End.STOPPED,
            is_at_limit=ending.reason is End.LIMIT,
            value=self._value(ending),
            constant=self.examiner.constant,
            bounds=self.examiner.bounds,
            expected=self.examiner.expected,
            rule_error=ending.rule_error,
            dimacs_error=ending.dimacs.worst,
        )
        return evidence._replace(
            errors=self._errors(ending, evidence.is_value_proved(self.plan.eps))
        )

    def _value(self, ending: RunEnding) -> Fraction:
        value = np.nan_to_num(ending.point.objective(), nan=_HUGE_VALUE)
        return Fraction(float(np.clip(value, -_HUGE_VALUE, _HUGE_VALUE)))

    def _errors(self, ending: RunEnding, is_value_proved: bool) -> ModelErrors:
        return self.examiner.errors(ending.point, is_value_proved)
