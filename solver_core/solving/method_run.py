"""One method on one problem: its steps, and the tests that end them."""

import time

import numpy as np

from solver_core.errors import Breakdown
from solver_core.newton import Homotopy, Workspace
from solver_core.planning import Plan
from solver_core.solving.history import History
from solver_core.solving.no_cost import FeasiblePoint, side_without_cost
from solver_core.verdict import (
    CertificateSearch,
    Evidence,
    InteriorEvidence,
    Solution,
    Status,
    Verdict,
    cautions,
    contradiction_certificate,
    diagnose,
    meets_own_constraints,
    wording,
)


class MethodRun:
    """After a step there may be a `verdict`, or `trouble`: why the method cannot go on."""

    def __init__(self, workspace: Workspace, plan: Plan, history: History) -> None:
        self.workspace, self.plan, self.history = workspace, plan, history
        self.verdict: Verdict | None = None
        self.trouble: str | None = None
        self._certificates = CertificateSearch(workspace)
        self.interiors = InteriorEvidence()
        side = side_without_cost(workspace.problem)
        self._feasible = None if side is None else FeasiblePoint(workspace, plan, side)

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
        self.interiors.see(history.current)
        if certificate is None and self._is_feasible_and_has_no_cost():
            return
        if certificate is None and row.error(plan.stop) <= plan.eps and self._may_end():
            sentences = [wording.optimal(plan, history.trace), *cautions(history.trace, plan.eps)]
            self.verdict = self.here(Status.OPTIMAL, " ".join(sentences))
            return
        if certificate is None and not plan.method.full_steps:
            certificate = self._certificates.look_at(history.current, row)
        if certificate is not None:
            self.verdict = wording.infeasible(certificate, int(row.k))
        elif plan.max_iter is not None and row.k >= plan.max_iter:
            self.verdict = self.here(Status.ITERATION_LIMIT, wording.iteration_limit(plan, row))
        elif history.monitor.has_stalled(row) and not self._certificates.is_closing_in:
            self.trouble = "the errors stopped falling"

    def _may_end(self) -> bool:
        """More steps may mend what a conversion magnifies. A fixed θ keeps to the paper's rule."""
        solution = Solution.at(self.workspace.problem, self.history.current.point)
        return self.plan.method.uses("theta") or meets_own_constraints(solution, self.plan.eps)

    def _is_feasible_and_has_no_cost(self) -> bool:
        """A method with a fixed θ goes on to its own stopping rule, and keeps the point in hand."""
        if self._feasible is not None:
            self._feasible.see(self.history.current, self.interiors)
            if self._feasible.is_strict and not self.plan.method.uses("theta"):
                self.verdict = self._feasible.verdict
                return True
        return False

    @property
    def has_strictly_feasible_point(self) -> bool:
        """Of a problem with no cost."""
        return self._feasible is not None and self._feasible.is_strict

    def here(self, status: Status, message: str) -> Verdict:
        point = self.history.current.point
        return Verdict(status, message, point.k, Solution.at(self.workspace.problem, point))

    def cautioned(self, verdict: Verdict) -> Verdict:
        """With a caution on an optimum, if a side that matters may have no interior."""
        is_optimal = verdict.status is Status.OPTIMAL
        if not is_optimal or verdict.has_caution or self.has_strictly_feasible_point:
            return verdict
        self.interiors.look_harder(self.history.current)
        matters = (self._feasible.side,) if self._feasible else ("primal", "dual")
        unseen = [side for side in self.interiors.unseen if side in matters]
        return verdict.adding(wording.unseen_interior(unseen)) if unseen else verdict

    def give_up(self, suggested_zeta: float | None = None) -> None:
        """End a run that is in trouble, with the best iterate and a diagnosis."""
        assert self.trouble is not None
        history, monitor = self.history, self.history.monitor
        certificate = None if monitor.is_near_optimal else self._certificates.best
        if certificate is not None and not self.has_strictly_feasible_point:
            self.verdict = wording.infeasible(certificate, history.current.point.k)
            return
        if self._feasible is not None and self._feasible.verdict is not None:
            self.verdict = self._feasible.verdict
            return
        evidence = Evidence(
            self.trouble,
            self.plan,
            history.trace,
            history.current,
            history.best.k,
            monitor.zeta_disproved_at,
            suggested_zeta,
        )
        status = Status.NEAR_OPTIMAL if monitor.is_near_optimal else Status.STALLED
        solution = Solution.at(self.workspace.problem, history.best)
        self.verdict = Verdict(status, diagnose(status, evidence), history.best.k, solution)
