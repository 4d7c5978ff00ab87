"""The predictor-corrector method, run on the side of a method that is in trouble."""

from solver_core.newton import Workspace
from solver_core.planning import Plan, Settings
from solver_core.solving.history import History
from solver_core.solving.method_run import MethodRun
from solver_core.trace import Trace
from solver_core.verdict import Solution

SIDE_METHOD = "predictor-corrector"


class SideRun(MethodRun):
    """It finds a certificate of infeasibility, or a solution, which shows how large ζ has to be."""

    def __init__(self, workspace: Workspace, like: Plan | None = None) -> None:
        """It stops by the rule of the plan that it is `like`, or else by its own."""
        settings = (
            Settings(SIDE_METHOD, eps=like.eps, stop=like.stop) if like else Settings(SIDE_METHOD)
        )
        plan = Plan.of(workspace.problem, settings)
        super().__init__(workspace, plan, History(workspace, plan, Trace()))

    def advance(self) -> None:
        if not self.history.has_begun:
            self.start(self.plan.zeta)
        elif self.trouble:
            self.give_up()
        else:
            self.step()

    @property
    def solution(self) -> Solution | None:
        """Once it has got near an optimum."""
        found = self.verdict
        return found.solution if found and found.status.has_objective else None

    @property
    def solution_size(self) -> float:
        """The least ζ with X + S ⪯ ζI at its solution, or 0 without one."""
        return self.solution.least_zeta() if self.solution else 0.0
