"""Drive one method to a verdict, one Newton step for each call of `advance`."""

import time
from collections.abc import Iterator

import numpy as np

from solver_core.errors import Breakdown
from solver_core.newton.iterates import Homotopy, Point, ScaledIterate
from solver_core.newton.workspace import Workspace
from solver_core.planning.plan import Plan
from solver_core.planning.settings import Settings
from solver_core.solving.monitor import ConvergenceMonitor
from solver_core.trace import Row, Trace
from solver_core.verdict import wording
from solver_core.verdict.certificates import CertificateSearch, contradiction_certificate
from solver_core.verdict.diagnosis import Evidence, cautions, diagnose
from solver_core.verdict.outcome import Solution, Status, Verdict

MOST_RESTARTS = 3
_ZETA_GROWTH = 100.0
_TOO_CLOSE_TO_RESTART = 1e-6  # worst DIMACS error
_SCOUT = "predictor-corrector"


class Solver:
    """Call `advance` within `numerics` until there is a `verdict`.

    When a full-step method is in trouble, a *scout* runs the predictor-corrector method on the
    side, once. It finds a certificate of infeasibility, or else shows how large ζ has to be.
    """

    def __init__(self, workspace: Workspace, plan: Plan, trace: Trace) -> None:
        self.workspace, self.plan, self.trace = workspace, plan, trace
        self.verdict: Verdict | None = None
        self.current: ScaledIterate | None = None
        self.best: Point | None = None
        self.watch = ConvergenceMonitor(workspace, plan)
        self._row: Row | None = None
        self._steps: Iterator[ScaledIterate] = iter(())
        self._certificates = CertificateSearch(workspace)
        self._scout: Solver | None = None
        self._trouble: str | None = None  # why the method cannot go on
        self._seconds = 0.0
        self._zeta_suggested_before = 0.0

    def resume(
        self, current: Point, best: Point, verdict: Verdict | None, suggested_zeta: float | None
    ) -> None:
        """Go on from the end of a trace that was recorded earlier."""
        for values in self.trace.table():
            self._row = Row(*values.tolist())
            self.watch.see(self._row)
        assert self._row is not None
        homotopy = Homotopy.of(self.workspace, self._row.zeta, self.plan.balance)
        self._go_on_from(homotopy.measure(current))
        self.best, self._seconds = best, self._row.seconds
        self._judge()
        self.verdict, self._zeta_suggested_before = verdict, suggested_zeta or 0.0

    @property
    def is_scouting(self) -> bool:
        return self._scout is not None and self._scout.verdict is None

    def advance(self) -> ScaledIterate | None:
        """The next iterate, or None if the step was the scout's or only brought the verdict."""
        began = time.perf_counter()
        iterate = self._next()
        self._seconds += time.perf_counter() - began
        if iterate is not None:
            self.current, self._row = iterate, Row.of(iterate, self._row, self._seconds)
            self.watch.see(self._row)
            if self.watch.best is self._row:
                self.best = iterate.point
            self.trace.append(self._row)
            self._judge()
        return iterate

    def _next(self) -> ScaledIterate | None:
        if self.current is None:
            return self._start(self.plan.zeta, 0)
        is_zeta_disproved = self.watch.zeta_disproved_at is not None
        if self.plan.method.full_steps and (self._trouble or is_zeta_disproved):
            if self._scout is None or self.is_scouting:
                self._advance_scout()
                return None
            if self._should_restart():
                return self._start(self._larger_zeta(), len(self.trace))
        if self._trouble:
            self.verdict = self._give_up(self._trouble)
            return None
        try:
            return next(self._steps)
        except (Breakdown, np.linalg.LinAlgError) as error:
            self._trouble = str(error)
            return None
        except BaseException:
            self._go_on_from(self.current)  # the generator is spent, but the run can be continued
            raise

    def _start(self, zeta: float, k: int) -> ScaledIterate:
        self._trouble = None
        return self._go_on_from(Homotopy.of(self.workspace, zeta, self.plan.balance).start(k))

    def _go_on_from(self, iterate: ScaledIterate) -> ScaledIterate:
        self.current = iterate
        self._steps = self.plan.method.iterates(iterate, self.plan.parameters)
        return iterate

    def _judge(self) -> None:
        assert self._row is not None and self.current is not None
        plan, row, k = self.plan, self._row, self.current.point.k
        certificate = contradiction_certificate(self.workspace) if k == 0 else None
        if certificate is None and row.error(plan.stop) <= plan.eps:
            sentences = [wording.optimal(plan, self.trace), *cautions(self.trace, plan.eps)]
            self.verdict = self._at(Status.OPTIMAL, " ".join(sentences))
            return
        if certificate is None and not plan.method.full_steps:
            certificate = self._certificates.look_at(self.current, row)
        if certificate is not None:
            self.verdict = wording.infeasible(certificate, k)
        elif plan.max_iter is not None and k >= plan.max_iter:
            self.verdict = self._at(Status.ITERATION_LIMIT, wording.iteration_limit(plan, row))
        elif self.watch.has_stalled(row) and not self._certificates.is_closing_in:
            self._trouble = "the errors stopped falling"

    def _at(self, status: Status, message: str) -> Verdict:
        assert self.current is not None
        point = self.current.point
        return Verdict(status, message, point.k, Solution.at(self.workspace.problem, point))

    def stop(self) -> None:
        if self.verdict is None and self._row is not None:
            self.verdict = self._at(Status.STOPPED, wording.stopped(self.plan, self._row))

    def _advance_scout(self) -> None:
        if self._scout is None:
            plan = Plan.of(self.workspace.problem, Settings(_SCOUT))
            self._scout = Solver(self.workspace, plan, Trace())
        self._scout.advance()
        found = self._scout.verdict
        if found is not None and found.solution.is_ray:
            message = f"{found.message} {wording.handed_over(self.plan, _SCOUT)}"
            self.verdict = found._replace(message=message, k=len(self.trace) - 1)

    def _scouted_solution(self) -> Solution | None:
        found = self._scout and self._scout.verdict
        is_solved = found and found.status in (Status.OPTIMAL, Status.NEAR_OPTIMAL)
        return found.solution if found and is_solved else None

    def _should_restart(self) -> bool:
        assert self._row is not None
        has_restarts_left = self.plan.may_restart and len(self.trace.starts) <= MOST_RESTARTS
        is_far = self._row.worst_dimacs > _TOO_CLOSE_TO_RESTART
        return has_restarts_left and is_far and self.suggested_zeta() is not None

    def _larger_zeta(self) -> float:
        assert self._row is not None
        scouted = self._scouted_solution()
        needed = 10 * scouted.least_zeta() if scouted else self._zeta_suggested_before
        return float(f"{min(1e99, max(_ZETA_GROWTH * self._row.zeta, needed)):.2g}")

    def suggested_zeta(self) -> float | None:
        """A larger ζ to offer, where Lemma 4.10 or the scout's solution speaks against this one."""
        if self._row is None or (self.verdict is not None and self.verdict.solution.is_ray):
            return None
        scouted = self._scouted_solution()
        is_doubted = (
            scouted.least_zeta() if scouted else self._zeta_suggested_before
        ) > self._row.zeta
        is_disproved = self.watch.zeta_disproved_at is not None
        return self._larger_zeta() if is_disproved or is_doubted else None

    def _give_up(self, trouble: str) -> Verdict:
        assert self.best is not None and self.current is not None
        if not self.watch.is_near_optimal and self._certificates.best is not None:
            return wording.infeasible(self._certificates.best, self.current.point.k)
        evidence = Evidence(
            trouble,
            self.plan,
            self.trace,
            self.current,
            self.best.k,
            self.watch.zeta_disproved_at,
            self.suggested_zeta(),
            self._scouted_solution() is not None,
        )
        status = Status.NEAR_OPTIMAL if self.watch.is_near_optimal else Status.STALLED
        solution = Solution.at(self.workspace.problem, self.best)
        return Verdict(status, diagnose(status, evidence), self.best.k, solution)
