"""The main loop: from a plan to a verdict, one Newton step for each call of `advance`."""

import time
from collections.abc import Callable
from enum import Enum, auto

from solver_core.ipm import Row, Trace
from solver_core.ipm.newton import ScaledIterate, Workspace, numerics
from solver_core.ipm.planning import ZETA_GROWTH, Plan
from solver_core.problem import Point, Problem
from solver_core.solving.digits_review import DigitsReview
from solver_core.solving.digits_run import DigitsRun
from solver_core.solving.method_run import DIAGNOSTIC_METHOD, MethodRun
from solver_core.solving.review import FinishedRun, Review
from solver_core.verdict import Source, Status, Verdict, digit_wording, wording

MOST_RESTARTS = 3
_MARGIN = 1.5  # over the size of a known solution; more costs digits where the iterates grow with ζ
_FAR_APART = 0.5  # a relative gap, which is at most 1
_TOO_CLOSE_TO_RESTART = 1e-6  # worst DIMACS error


class SolverPhase(Enum):
    STEPPING = auto()  # the chosen method takes steps, and restarts if ζ is too small
    DIAGNOSING = auto()  # the diagnostic run looks for the reason why full steps are in trouble
    REVIEWING = auto()  # the method's answer is held against all else that is known
    FINISHED = auto()


class Solver:
    """Call `advance` within `numerics` until there is a `verdict`.

    Other threads may read `phase`, `verdict`, `warnings`, `suggested_zeta` and `first_beyond_tau`
    at any time.
    """

    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        trace: Trace | None = None,
        keep: Callable[[ScaledIterate], object] = lambda iterate: None,
    ) -> None:
        """`keep` gets each iterate of the chosen method."""
        self.problem, self.plan, self._keep = problem, plan, keep
        self.trace = Trace() if trace is None else trace
        self.phase = SolverPhase.STEPPING
        self.verdict: Verdict | None = None
        self.warnings = problem.warnings
        self.suggested_zeta: float | None = None
        self.first_beyond_tau: Row | None = None  # in the latest attempt
        self.review: Review | DigitsReview | None = None
        self._main: MethodRun | None = None
        self._diagnostic: MethodRun | None = None
        self._diagnostic_result: FinishedRun | None = None
        self._zeta_suggested_before = 0.0  # when the run was saved

    @property
    def main(self) -> MethodRun:
        """The chosen method's run. It is built at first use, which takes as long as a step."""
        if self._main is None:
            self._main = self._new_main()
        return self._main

    def _new_main(self) -> MethodRun:
        workspace = Workspace(self.problem, self.plan.shortcuts)
        kind = DigitsRun if self.plan.digits else MethodRun
        return kind(workspace, self.plan, self.trace, self._keep)

    def advance(self) -> None:
        main, before = self.main, self._milestones()
        if self.phase is SolverPhase.STEPPING:
            self._step(main)
        else:
            began = time.perf_counter()
            (self._diagnose if self.phase is SolverPhase.DIAGNOSING else self._review)()
            main.seconds += time.perf_counter() - began
        if self._milestones() != before:
            self._update_warnings()

    def _milestones(self) -> object:
        """The warnings change only when one of these does."""
        monitor, attempts = self.main.monitor, len(self.trace.starts)
        return self.phase, attempts, monitor.zeta_disproved_at, monitor.first_beyond_tau is None

    def _step(self, main: MethodRun) -> None:
        is_in_doubt = main.trouble is not None or main.monitor.zeta_disproved_at is not None
        if len(self.trace) == 0:
            answer = main.start(self.plan.zeta)
        elif isinstance(main, DigitsRun):  # it chooses its own restarts
            answer = main.advance()
        elif is_in_doubt and self._needs_diagnostic_run():
            self.phase = SolverPhase.DIAGNOSING
            return
        elif is_in_doubt and self._may_restart() and (zeta := self._larger_zeta()):
            answer = main.start(zeta)
        elif main.trouble:
            answer = main.give_up(self._larger_zeta())
        else:
            answer = main.step()
        if answer is not None:
            self._conclude(answer)

    def _needs_diagnostic_run(self) -> bool:
        """A larger ζ costs few curved steps, so the first restart needs no diagnostic run.

        Objectives that are far apart suggest an infeasible problem, which always needs one.
        """
        plan, main = self.plan, self.main
        if not plan.method.full_steps or self._diagnostic_result is not None:
            return False
        gap = abs(main.current.relative_errors().objective_gap)
        if main.trouble or not plan.may_restart or plan.parameters.order == 1 or gap > _FAR_APART:
            return True
        return len(self.trace.starts) > 1 and self._may_restart()

    def _diagnose(self) -> None:
        self._diagnostic = run = self._diagnostic or MethodRun.diagnostic(self.main.workspace)
        if (found := run.advance()) is None:
            return
        self._diagnostic_result, self.phase = FinishedRun(run, found), SolverPhase.STEPPING
        if found.solution.is_ray:
            found = found.with_remark(wording.handed_over(self.plan, DIAGNOSTIC_METHOD))
            self._conclude(found._replace(k=len(self.trace) - 1))

    def _conclude(self, answer: Verdict) -> None:
        """Hand the method's own answer to the review, unless the user's limit cut the run short."""
        if answer.status is Status.ITERATION_LIMIT and self.plan.has_users_limit:
            self._finish(self.main.with_bounds(answer))
        elif isinstance(self.main, DigitsRun):
            self.review, self.phase = DigitsReview(answer, self.main), SolverPhase.REVIEWING
        else:
            are_settings_to_blame = self._are_settings_to_blame(answer)
            self.review = Review(answer, self.main, self._diagnostic_result, are_settings_to_blame)
            self.phase = SolverPhase.REVIEWING

    def _review(self) -> None:
        assert self.review is not None
        if (verdict := self.review.advance()) is not None:
            self._finish(verdict)

    def _finish(self, verdict: Verdict) -> None:
        if (beyond := self.main.monitor.first_beyond_tau) is not None:
            verdict = verdict.with_remark(wording.passed_tau(self.plan, beyond))
        self._publish(verdict)

    def _publish(self, verdict: Verdict) -> None:
        self._update_warnings(verdict)  # first, since a reader who sees the verdict relies on them
        self.verdict, self.phase = verdict, SolverPhase.FINISHED

    def _are_settings_to_blame(self, answer: Verdict) -> bool:
        """Whether the user's own settings would explain a failure. Such a run is not rescued."""
        plan, result = self.plan, self._diagnostic_result
        if plan.has_bold_parameters(self.problem.n):
            return True
        is_solvable = result is not None and result.verdict.status.has_objective
        has_users_zeta = plan.method.full_steps and not plan.may_restart
        return has_users_zeta and (is_solvable or self._larger_zeta(answer) is not None)

    def _may_restart(self) -> bool:
        has_restarts_left = self.plan.may_restart and len(self.trace.starts) <= MOST_RESTARTS
        return has_restarts_left and self.main.row.worst_dimacs > _TOO_CLOSE_TO_RESTART

    def _larger_zeta(self, answer: Verdict | None = None) -> float | None:
        """Return a ζ to try, if Lemma 4.10 or the size of a solution speaks against this one."""
        if answer is not None and (answer.solution.is_ray or answer.source is not Source.RUN):
            return None
        zeta, before = self.main.row.zeta, self._zeta_suggested_before
        size = self._diagnostic_result.solution_size if self._diagnostic_result else 0.0
        if self.main.monitor.zeta_disproved_at is None and (size or before) <= zeta:
            return None
        if not size and before > zeta:
            return before
        return float(f"{min(1e99, max(ZETA_GROWTH * zeta, _MARGIN * size)):.2g}")

    def _update_warnings(self, verdict: Verdict | None = None) -> None:
        main, trace = self.main, self.trace
        answer = self.review.answer if self.review else None
        zeta = self._larger_zeta(verdict or self.verdict or answer)
        notes = [*self.problem.warnings, *wording.dependent(main.workspace)]
        for k in trace.starts[1:]:
            notes.append(wording.restarted(k, trace.row(k - 1).zeta, trace.row(k).zeta))
        if zeta is not None and (broken_at := main.monitor.zeta_disproved_at) is not None:
            notes.append(wording.guarantee_void(broken_at, main.row.zeta, zeta))
        if verdict := verdict or self.verdict:
            notes += digit_wording.doubts_about_data(verdict)
        self.first_beyond_tau = main.monitor.first_beyond_tau
        self.warnings, self.suggested_zeta = tuple(notes), zeta

    def stop(self) -> None:
        """End an unfinished run with the status `stopped`."""
        if len(self.trace) and self.verdict is None:
            main = self.main
            stopped = wording.at_iterate(Status.STOPPED, self.plan, main.row, main.last_point)
            with numerics(self.problem):
                self._finish(main.with_bounds(stopped))

    def reopen(self) -> None:
        """Take back a stop, or lift the iteration limit that ended the run."""
        if self.verdict is None or not self.verdict.status.is_by_the_user:
            return
        if self.verdict.status is Status.ITERATION_LIMIT:
            self.plan = self.main.plan = self.plan._replace(max_iter=None)
            self.review = None
        self.phase = SolverPhase.REVIEWING if self.review else SolverPhase.STEPPING
        self.verdict = None
        self._update_warnings()

    def resume(
        self, last: Point, best: Point, verdict: Verdict | None, suggested_zeta: float | None
    ) -> None:
        """Go on from the end of a trace that was recorded earlier."""
        main = self.main
        main.resume(last, best)
        self._zeta_suggested_before = suggested_zeta or 0.0
        is_open = verdict is None or verdict.status.is_by_the_user
        answer = main.check_termination() if is_open else None
        if answer is not None and (verdict is None or verdict.status is Status.STOPPED):
            self._conclude(answer)
        if verdict is not None:
            self._publish(verdict)
        self._update_warnings()
