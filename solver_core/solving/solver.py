"""The main loop: from a plan to a verdict, one Newton step for each call of `advance`."""

import time

from solver_core.newton import Homotopy, Point, Workspace
from solver_core.planning import Plan
from solver_core.solving.history import History, Keeper
from solver_core.solving.method_run import MethodRun
from solver_core.solving.restarts import larger_zeta, may_restart
from solver_core.solving.side_run import SIDE_METHOD, SideRun
from solver_core.solving.standing import Standing, warnings_of
from solver_core.trace import Trace
from solver_core.verdict import Status, wording


class Solver:
    """Call `advance` within `numerics` until the `standing` has a verdict."""

    def __init__(self, workspace: Workspace, plan: Plan, trace: Trace, keep: Keeper) -> None:
        self.history = History(workspace, plan, trace, keep)
        self.main = MethodRun(workspace, plan, self.history)
        self.standing = Standing(workspace.problem.warnings)
        self._side: SideRun | None = None
        self._zeta_suggested_before = 0.0  # when the run was saved

    def advance(self) -> None:
        main = self.main
        if not self.history.has_begun:
            main.start(main.plan.zeta)
        elif not self._is_in_doubt():
            main.step()
            if main.verdict is None and self.history.monitor.zeta_disproved_at is None:
                return  # no news, as after most steps
        elif self._needs_side_run():
            self._advance_side_run()
        elif may_restart(main.plan, self.history) and (zeta := self._larger_zeta()):
            main.start(zeta)
        elif main.trouble:
            main.give_up(self._larger_zeta(), bool(self._side and self._side.solution))
        else:
            main.step()  # without the guarantee, which a ζ that is too small has voided
            if main.verdict is None:
                return
        self._publish()

    def _is_in_doubt(self) -> bool:
        return self.main.trouble is not None or self.history.monitor.zeta_disproved_at is not None

    def _needs_side_run(self) -> bool:
        return self.main.plan.method.full_steps and (self._side is None or self.is_on_the_side)

    @property
    def is_on_the_side(self) -> bool:
        return self._side is not None and self._side.verdict is None

    def _advance_side_run(self) -> None:
        began, side = time.perf_counter(), self._side or SideRun(self.main.workspace)
        self._side = side
        side.advance()
        self.history.seconds += time.perf_counter() - began
        if (found := side.verdict) is not None and found.solution.is_ray:
            message = f"{found.message} {wording.handed_over(self.main.plan, SIDE_METHOD)}"
            self.main.verdict = found._replace(message=message, k=int(self.history.row.k))

    def _larger_zeta(self) -> float | None:
        if self.main.verdict is not None and self.main.verdict.solution.is_ray:
            return None
        size = self._side.solution_size if self._side else 0.0
        return larger_zeta(self.history, size, self._zeta_suggested_before)

    def _publish(self) -> None:
        zeta = self._larger_zeta()
        self.standing = Standing(warnings_of(self.main, zeta), self.main.verdict, zeta)

    def stop(self) -> None:
        self.main.end_here(Status.STOPPED, wording.stopped(self.main.plan, self.history.row))
        self._publish()

    def reopen(self, plan: Plan) -> None:
        """Take back a verdict that the user's own stop or limit brought."""
        self.main.plan, self.main.verdict = plan, None
        self._publish()

    def resume(self, current: Point, best: Point, saved: Standing) -> None:
        """Go on from the end of a trace that was recorded earlier."""
        main, zeta = self.main, self.history.trace.row(-1).zeta
        self.history.restore(Homotopy.of(main.workspace, zeta, main.plan.balance), current, best)
        main.check_termination()
        main.verdict, self._zeta_suggested_before = saved.verdict, saved.suggested_zeta or 0.0
        self._publish()
