"""The main loop: from a plan to a verdict, one Newton step for each call of `advance`."""

import time
from collections.abc import Callable

from solver_core.newton import Homotopy, Point, Workspace
from solver_core.planning import Plan
from solver_core.solving.history import History, Keeper
from solver_core.solving.method_run import MethodRun
from solver_core.solving.restarts import larger_zeta, may_restart
from solver_core.solving.review import Review
from solver_core.solving.side_run import SIDE_METHOD, SideRun
from solver_core.solving.standing import Standing, warnings_of
from solver_core.trace import Trace
from solver_core.verdict import Source, Status, Verdict, wording


class Solver:
    """Call `advance` within `numerics` until the `standing` has a verdict."""

    def __init__(self, workspace: Workspace, plan: Plan, trace: Trace, keep: Keeper | None) -> None:
        self.history = History(workspace, plan, trace, keep)
        self.main = MethodRun(workspace, plan, self.history)
        self.standing = Standing(workspace.problem.warnings)
        self.review: Review | None = None
        self._side: SideRun | None = None
        self._verdict: Verdict | None = None  # the main run's own is not final
        self._zeta_suggested_before = 0.0  # when the run was saved

    def advance(self) -> None:
        main = self.main
        if not self.history.has_begun:
            main.start(main.plan.zeta)
        elif main.verdict is not None:
            self._timed(self._advance_review)
        elif not self._is_in_doubt():
            main.step()
            if self.history.monitor.zeta_disproved_at is None:
                return  # no news, as after most steps
        elif self._needs_side_run():
            self._timed(self._advance_side_run)
        elif may_restart(main.plan, self.history) and (zeta := self._larger_zeta()):
            main.start(zeta)
        elif main.trouble:
            main.give_up(self._larger_zeta())
        else:
            main.step()  # without the guarantee, which a ζ that is too small has voided
            return
        self._publish()

    def _is_in_doubt(self) -> bool:
        return self.main.trouble is not None or self.history.monitor.zeta_disproved_at is not None

    def _needs_side_run(self) -> bool:
        return self.main.plan.method.full_steps and not (self._side and self._side.verdict)

    @property
    def is_on_the_side(self) -> bool:
        """Whether the steps in hand are those of the side run, or of the reduced problem."""
        is_under_way = self.review is not None or (self._side and not self._side.verdict)
        return self._verdict is None and bool(is_under_way)

    def _timed(self, phase: Callable[[], None]) -> None:
        began = time.perf_counter()
        phase()
        self.history.seconds += time.perf_counter() - began

    def _advance_side_run(self) -> None:
        self._side = side = self._side or SideRun(self.main.workspace)
        side.advance()
        if (found := side.verdict) is not None and found.solution.is_ray:
            found = found.adding(wording.handed_over(self.main.plan, SIDE_METHOD))
            self.main.verdict = found._replace(k=int(self.history.row.k))

    def _advance_review(self) -> None:
        assert self.main.verdict is not None
        if self.main.verdict.status is Status.ITERATION_LIMIT and self.main.plan.has_users_limit:
            self._verdict = self.main.verdict
            return
        self.review = self.review or Review(self.main, self._side, self._are_settings_to_blame())
        self.review.advance()
        self._verdict = self.review.verdict

    def _are_settings_to_blame(self) -> bool:
        """A run that fails by the user's own θ, τ or ζ is not rescued: that is the lesson."""
        plan, problem = self.main.plan, self.main.workspace.problem
        is_solvable = self._side is not None and self._side.solution is not None
        is_zeta_to_blame = plan.method.full_steps and not plan.may_restart
        is_zeta_to_blame = is_zeta_to_blame and (is_solvable or self._larger_zeta() is not None)
        return is_zeta_to_blame or plan.has_bold_parameters(problem.n)

    def _larger_zeta(self) -> float | None:
        verdict = self._verdict or self.main.verdict
        if verdict is not None and (verdict.solution.is_ray or verdict.source is not Source.RUN):
            return None
        size = self._side.solution_size if self._side else 0.0
        return larger_zeta(self.history, size, self._zeta_suggested_before)

    def _publish(self) -> None:
        zeta = self._larger_zeta()
        self.standing = Standing(warnings_of(self.main, zeta), self._verdict, zeta)

    def stop(self) -> None:
        message = wording.stopped(self.main.plan, self.history.row)
        self._verdict = self.main.here(Status.STOPPED, message)
        self._publish()

    def reopen(self, plan: Plan) -> None:
        """Take back a verdict that the user's own stop or limit brought."""
        main = self.main
        if plan.max_iter != main.plan.max_iter:
            main.verdict = self.review = None
        main.plan, self._verdict = plan, None
        self._publish()

    def resume(self, current: Point, best: Point, saved: Standing) -> None:
        """Go on from the end of a trace that was recorded earlier."""
        main, zeta = self.main, self.history.trace.row(-1).zeta
        self.history.restore(Homotopy.of(main.workspace, zeta, main.plan.balance), current, best)
        main.check_termination()
        self._verdict, self._zeta_suggested_before = saved.verdict, saved.suggested_zeta or 0.0
        self._publish()
