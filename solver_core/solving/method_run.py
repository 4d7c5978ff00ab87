"""One method on one problem: its steps, and the tests that end them."""

import time
from collections.abc import Callable

import numpy as np

from solver_core.errors import Breakdown
from solver_core.newton import Homotopy, ScaledIterate, Workspace
from solver_core.planning import Plan, Settings
from solver_core.point import Point
from solver_core.solving.monitor import ConvergenceMonitor
from solver_core.solving.no_cost import FeasiblePoint, side_without_cost
from solver_core.trace import Row, Trace
from solver_core.verdict import (
    CertificateSearch,
    Failure,
    InteriorEvidence,
    Status,
    Verdict,
    cautions,
    contradiction_certificate,
    diagnose,
    meets_own_constraints,
    wording,
)

DIAGNOSTIC_METHOD = "predictor-corrector"


class MethodRun:
    """`start` and `step` return a verdict once there is one. Or `trouble` says why it cannot go on.

    The current iterate, its row and the best point are unset until the run starts.
    """

    current: ScaledIterate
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
        self.monitor, self.interiors = ConvergenceMonitor(workspace, plan), InteriorEvidence()
        self.trouble: str | None = None
        self.seconds = 0.0  # spent solving
        self._certificates = CertificateSearch(workspace)
        side = side_without_cost(workspace.problem)
        self._feasible = None if side is None else FeasiblePoint(workspace, plan, side)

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
        except (Breakdown, np.linalg.LinAlgError) as error:
            self.trouble = str(error)
            return None
        finally:
            self.seconds += time.perf_counter() - began
        return self._accept(iterate)

    def _accept(self, iterate: ScaledIterate) -> Verdict | None:
        self.row = Row.of(iterate, self.row if len(self.trace) else None, self.seconds)
        self.current = iterate
        self.monitor.see(self.row)
        if self.monitor.best is self.row:
            self.best = iterate.k, iterate.point
        self._keep(iterate)
        self.trace.append(self.row)
        return self.check_termination()

    def resume(self, last: Point, best: Point) -> None:
        """Catch up with a trace that was recorded earlier."""
        for values in self.trace.table():
            self.row = Row(*values.tolist())
            self.monitor.see(self.row)
        homotopy = Homotopy.of(self.workspace, self.row.zeta, self.plan.balance)
        self.current, self.seconds = self.row.restored(homotopy, last), self.row.seconds
        assert self.monitor.best is not None
        self.best = int(self.monitor.best.k), best

    def check_termination(self) -> Verdict | None:
        plan, row, iterate = self.plan, self.row, self.current
        self.interiors.see(iterate)
        if row.k == 0 and (certificate := contradiction_certificate(self.workspace)):
            return wording.infeasible(certificate, 0)
        if self._feasible is not None:
            self._feasible.see(iterate, self.interiors)
            if self._feasible.is_strict and not plan.method.is_literal:
                return self._feasible.verdict
        # More steps may mend a violation that the conversion of the user's model magnifies.
        if row.error(plan.stop) <= plan.eps and (
            plan.method.is_literal or meets_own_constraints(iterate.point, plan.eps)
        ):
            optimal = wording.at_iterate(Status.OPTIMAL, plan, row, iterate.point)
            return optimal.with_cautions(*cautions(self.trace, plan.eps))
        if not plan.method.full_steps and (certificate := self._certificates.look_at(iterate, row)):
            return wording.infeasible(certificate, iterate.k)
        if plan.max_iter is not None and row.k >= plan.max_iter:
            return wording.at_iterate(Status.ITERATION_LIMIT, plan, row, iterate.point)
        if self.monitor.has_stalled(row) and not self._certificates.is_closing_in:
            self.trouble = "the errors stopped falling"
        return None

    @property
    def has_strictly_feasible_point(self) -> bool:
        """Whether a problem with no objective has shown a strictly feasible point."""
        return self._feasible is not None and self._feasible.is_strict

    def cautioned(self, verdict: Verdict) -> Verdict:
        """Add a caution to an optimum if a side that matters may have no interior."""
        is_optimal = verdict.status is Status.OPTIMAL
        if not is_optimal or verdict.cautions or self.has_strictly_feasible_point:
            return verdict
        self.interiors.look_harder(self.current)
        matters = (self._feasible.side,) if self._feasible else ("primal", "dual")
        unseen = [side for side in self.interiors.unseen if side in matters]
        return verdict.with_cautions(wording.unseen_interior(unseen)) if unseen else verdict

    def give_up(self, suggested_zeta: float | None = None) -> Verdict:
        """End a run that is in trouble, with the best iterate and a diagnosis."""
        assert self.trouble is not None
        monitor = self.monitor
        certificate = None if monitor.is_near_optimal else self._certificates.best
        if certificate is not None and not self.has_strictly_feasible_point:
            return wording.infeasible(certificate, self.current.k)
        if self._feasible is not None and self._feasible.verdict is not None:
            return self._feasible.verdict
        failure = Failure(
            self.plan, self.trace, self.current, monitor.zeta_disproved_at, suggested_zeta
        )
        status = Status.NEAR_OPTIMAL if monitor.is_near_optimal else Status.STALLED
        reason = f"after iteration {self.current.k:,}, {self.trouble}"
        k, best = self.best
        return Verdict(
            status, k, best, reason, remarks=diagnose(status, failure, self.trace.row(k))
        )
