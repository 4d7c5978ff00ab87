"""One method on one problem: its steps, and the tests that end them."""

import time

import numpy as np

from solver_core.errors import Breakdown
from solver_core.newton import Homotopy, Workspace
from solver_core.planning import Plan
from solver_core.solving.history import History
from solver_core.verdict import (
    CertificateSearch,
    Evidence,
    Solution,
    Status,
    Verdict,
    cautions,
    contradiction_certificate,
    diagnose,
    wording,
)


class MethodRun:
    """After a step there may be a `verdict`, or `trouble`: why the method cannot go on."""

    def __init__(self, workspace: Workspace, plan: Plan, history: History) -> None:
        self.workspace, self.plan, self.history = workspace, plan, history
        self.verdict: Verdict | None = None
        self.trouble: str | None = None
        self._certificates = CertificateSearch(workspace)

    def start(self, zeta: float) -> None:
        """From X = S = ζI, in the next row of the trace."""
        began, self.trouble = time.perf_counter(), None
        start = Homotopy.of(self.workspace, zeta, self.plan.balance).start(len(self.history.trace))
        self.history.seconds += time.perf_counter() - began
        self.history.add(start)
        self.check_termination()

    def step(self) -> None:
        began, history = time.perf_counter(), self.history
        try:
            iterate = self.plan.method.step(history.current, self.plan.parameters)
        except (Breakdown, np.linalg.LinAlgError) as error:
            self.trouble = str(error)
            return
        finally:
            history.seconds += time.perf_counter() - began
        history.add(iterate)
        self.check_termination()

    def check_termination(self) -> None:
        plan, history, row = self.plan, self.history, self.history.row
        certificate = contradiction_certificate(self.workspace) if row.k == 0 else None
        if certificate is None and row.error(plan.stop) <= plan.eps:
            sentences = [wording.optimal(plan, history.trace), *cautions(history.trace, plan.eps)]
            self.end_here(Status.OPTIMAL, " ".join(sentences))
            return
        if certificate is None and not plan.method.full_steps:
            certificate = self._certificates.look_at(history.current, row)
        if certificate is not None:
            self.verdict = wording.infeasible(certificate, int(row.k))
        elif plan.max_iter is not None and row.k >= plan.max_iter:
            self.end_here(Status.ITERATION_LIMIT, wording.iteration_limit(plan, row))
        elif history.monitor.has_stalled(row) and not self._certificates.is_closing_in:
            self.trouble = "the errors stopped falling"

    def end_here(self, status: Status, message: str) -> None:
        point = self.history.current.point
        self.verdict = Verdict(status, message, point.k, Solution.at(self.workspace.problem, point))

    def give_up(self, suggested_zeta: float | None = None, is_solvable: bool = False) -> None:
        """End a run that is in trouble, with the best iterate and a diagnosis."""
        assert self.trouble is not None
        history, monitor = self.history, self.history.monitor
        if not monitor.is_near_optimal and self._certificates.best is not None:
            self.verdict = wording.infeasible(self._certificates.best, history.current.point.k)
            return
        evidence = Evidence(
            self.trouble,
            self.plan,
            history.trace,
            history.current,
            history.best.k,
            monitor.zeta_disproved_at,
            suggested_zeta,
            is_solvable,
        )
        status = Status.NEAR_OPTIMAL if monitor.is_near_optimal else Status.STALLED
        solution = Solution.at(self.workspace.problem, history.best)
        self.verdict = Verdict(status, diagnose(status, evidence), history.best.k, solution)
