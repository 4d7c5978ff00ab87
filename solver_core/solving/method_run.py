"""One method on one problem: its steps, and the tests that end them."""

import math
import time
from collections.abc import Callable

from solver_core.errors import STEP_FAILURES
from solver_core.evidence import Bounds
from solver_core.ipm import Row, Trace
from solver_core.ipm.newton import Homotopy, ScaledIterate, Workspace
from solver_core.ipm.planning import Plan, Settings
from solver_core.problem import Point
from solver_core.solving.bound_search import BoundSearch, Kept
from solver_core.solving.monitor import ConvergenceMonitor
from solver_core.solving.no_cost import FeasiblePoint, side_without_cost
from solver_core.verdict import (
    OUTSIDE_BOUNDS,
    CertificateSearch,
    Failure,
    Status,
    Verdict,
    cautions,
    diagnose,
    distance_from_bounds,
    has_own_gap_closed,
    meets_own_constraints,
    primal_certificate,
    wording,
)

DIAGNOSTIC_METHOD = "predictor-corrector"


class MethodRun:
    """`start` and `step` return a verdict once there is one. Or `trouble` says why it cannot go on.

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
        trace: Trace | None = None,
        keep: Callable[[ScaledIterate], object] = lambda iterate: None,
    ) -> None:
        """`keep` gets each iterate before its row appears in the trace."""
        self.workspace, self.plan, self._keep = workspace, plan, keep
        self.trace = Trace() if trace is None else trace
        self.monitor = ConvergenceMonitor(workspace, plan)
        self.trouble: str | None = None
        self.ended_at_rounding = False
        self.seconds = 0.0  # spent solving
        self.certificates = CertificateSearch()
        self._proofs = BoundSearch(workspace, plan, self.trace)
        self._bounds, self._proved_at = Bounds(), -1
        side = side_without_cost(workspace.problem)
        self._feasible = None if side is None else FeasiblePoint(plan, side, self._proofs)

    @classmethod
    def diagnostic(cls, workspace: Workspace, like: Plan | None = None) -> "MethodRun":
        """Make a predictor-corrector run, with the stopping rule of `like` if that is given.

        It finds a certificate of infeasibility, or a solution, which shows how large ζ has to be.
        """
        eps, stop = (like.eps, like.stop) if like else (None, None)
        settings = Settings(DIAGNOSTIC_METHOD, eps=eps, stop=stop)
        return cls(workspace, Plan.of(workspace.problem, settings))

    def advance(self) -> Verdict | None:
        """Start, step or give up, for a run that is never restarted."""
        if len(self.trace) == 0:
            return self.start(self.plan.zeta)
        return self.give_up() if self.trouble else self.step()

    def start(self, zeta: float) -> Verdict | None:
        """Start from X = S = ζI, in the next row of the trace."""
        began, self.trouble = time.perf_counter(), None
        start = Homotopy.of(self.workspace, zeta, self.plan.balance).start(len(self.trace))
        self.seconds += time.perf_counter() - began
        return self._accept(start)

    def step(self) -> Verdict | None:
        began = time.perf_counter()
        try:
            iterate = self.plan.method.step(self.current, self.plan.parameters)
        except STEP_FAILURES as error:
            self.trouble = str(error)
            return None
        finally:
            self.seconds += time.perf_counter() - began
        return self._accept(iterate)

    def _accept(self, iterate: ScaledIterate, row: Row | None = None) -> Verdict | None:
        previous = self.row if len(self.trace) else None
        proximity = self.plan.parameters.proximity_of(iterate)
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

    def check_termination(self) -> Verdict | None:
        plan, row, iterate = self.plan, self.row, self.current
        y = self.workspace.dependence.contradiction if row.k == 0 else None
        if y is not None and (found := primal_certificate(self.workspace.problem, y)):
            return wording.infeasible(found, 0)
        if self._feasible is not None:
            self._feasible.see(iterate, row)
            if self._feasible.is_strict and not plan.method.is_literal:
                return self._feasible.verdict
        if row.error(plan.stop) <= plan.eps and (plan.method.is_literal or self._holds_up()):
            optimal = wording.at_iterate(Status.OPTIMAL, plan, row, iterate.point)
            return optimal.with_cautions(*cautions(self.trace, plan.eps, self.bounds()))
        if not plan.method.is_literal and self._has_only_rounding_left() and self._holds_up():
            return self._end_at_rounding()
        if not plan.method.full_steps and (found := self.certificates.look_at(iterate)):
            return wording.infeasible(found, iterate.k)
        if plan.max_iter is not None and row.k >= plan.max_iter:
            return wording.at_iterate(Status.ITERATION_LIMIT, plan, row, iterate.point)
        if self.monitor.has_stalled(row) and not self.certificates.is_closing_in:
            self.trouble = "the errors stopped falling"
        return None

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

    def _end_at_rounding(self) -> Verdict:
        """A converted model has been checked in the user's own terms, so its proof can decide."""
        self.ended_at_rounding, (lower, upper) = True, self.bounds()
        size = self.row.objective_scale
        width = math.inf if lower is None or upper is None else (upper - lower) / size
        is_converted = self.workspace.problem.origin.conversion is not None
        is_optimal = is_converted and width <= OUTSIDE_BOUNDS * self.plan.eps
        status = Status.OPTIMAL if is_optimal else Status.NEAR_OPTIMAL
        return wording.at_rounding_level(status, self.current)

    def _holds_up(self) -> bool:
        """Small errors can hide a violated constraint or a wrong value. More steps may mend it."""
        point, eps = self.current.point, self.plan.eps
        if not (meets_own_constraints(point, eps) and has_own_gap_closed(point, eps)):
            return False
        return distance_from_bounds(point, self.bounds()) <= OUTSIDE_BOUNDS * eps

    def bounds(self) -> Bounds:
        """Return the bounds that the iterates so far prove. Each shows an interior point."""
        if self._proved_at != self.current.k:
            began, (k, best) = time.perf_counter(), self.best
            latest = Kept(self.row, self.current.point), Kept(self.trace.row(k), best)
            self._bounds = self._bounds.tightened(self._proofs.bounds(*latest))
            self._proved_at = self.current.k
            self.seconds += time.perf_counter() - began
        return self._bounds

    def lacks_a_bound_only_by_rounding(self) -> bool:
        """Equations that repeat others only to rounding prevent a proof, and do no other harm."""
        return self._proofs.has_interior_of_kept_equations(Kept(self.row, self.current.point))

    def with_bounds(self, verdict: Verdict) -> Verdict:
        return verdict.with_bounds(self.bounds())

    @property
    def has_strictly_feasible_point(self) -> bool:
        """Whether a problem with no objective has shown a strictly feasible point."""
        return self._feasible is not None and self._feasible.is_strict

    def give_up(self, suggested_zeta: float | None = None) -> Verdict:
        """End a run that is in trouble, with the best iterate and a diagnosis."""
        assert self.trouble is not None
        if self._feasible is not None and self._feasible.verdict is not None:
            return self._feasible.verdict
        monitor, (k, best) = self.monitor, self.best
        failure = Failure(
            self.plan,
            self.trace,
            self.current,
            monitor.zeta_disproved_at,
            suggested_zeta,
            self.bounds(),
        )
        status = Status.NEAR_OPTIMAL if monitor.is_near_optimal else Status.STALLED
        reason = f"after iteration {self.current.k:,}, {self.trouble}"
        return Verdict(
            status, k, best, reason, remarks=diagnose(status, failure, self.trace.row(k))
        )
