"""When a run starts again from a larger ζ, and which ζ is offered where it may not."""

from solver_core.solving.ending import End
from solver_core.solving.inquiry import Attempt
from solver_core.solving.judge import NEAR_OPTIMAL
from solver_core.solving.method_run import MethodRun

MOST_RESTARTS = 3
_MARGIN = 1.5  # over the size of a known solution; more costs digits where the iterates grow with ζ
_FAR_APART = 0.5  # a relative gap, which is at most 1
_TOO_CLOSE_TO_RESTART = 1e-6  # worst DIMACS error, in double precision
_LONG_STEP = 0.4  # a θ
_LARGEST_ZETA = 1e95


def _solution_size(diagnostic: Attempt | None) -> float:
    """Return the least ζ with X + S ⪯ ζI at the diagnostic run's solution, or 0 if it has none."""
    if diagnostic is None or (ending := diagnostic.ending).dimacs is None:
        return 0.0
    is_solution = ending.reason is End.ROUNDING or ending.dimacs.worst <= NEAR_OPTIMAL
    return ending.point.least_zeta() if is_solution else 0.0


class Restarts:
    def __init__(self, run: MethodRun, suggested_before: float = 0.0) -> None:
        """A saved run remembers the ζ that was suggested, but not its diagnostic run."""
        self.run, self._suggested_before = run, suggested_before

    @property
    def _is_in_doubt(self) -> bool:
        run = self.run
        return run.trouble is not None or (run.needs_larger_zeta and not self._is_nearly_through)

    @property
    def _is_nearly_through(self) -> bool:
        """Whether the steps are long and the objectives close, so that going on is quicker.

        Iterates that outgrow ζ only near the end diverge, and their steps would soon dwindle.
        """
        run, plan, k = self.run, self.run.plan, self.run.monitor.zeta_disproved_at
        if k is None or plan.digits or plan.parameters.order == 1:
            return False
        is_diverging = run.trace.row(k).worst_dimacs <= NEAR_OPTIMAL
        return (
            run.row.theta >= _LONG_STEP and run.row.worst_dimacs <= _FAR_APART and not is_diverging
        )

    @property
    def _may_restart(self) -> bool:
        run = self.run
        is_close = run.row.worst_dimacs <= _TOO_CLOSE_TO_RESTART and not run.plan.digits
        has_room = len(run.trace.starts) <= MOST_RESTARTS and run.row.zeta < _LARGEST_ZETA
        return run.plan.may_restart and has_room and not is_close

    def needs_diagnostic_run(self, diagnostic: Attempt | None) -> bool:
        """A larger ζ costs few curved steps, so the first restart needs no diagnostic run.

        Objectives that are far apart suggest an infeasible problem, which always needs one.
        """
        run, plan = self.run, self.run.plan
        if diagnostic is not None or not (plan.method.full_steps and self._is_in_doubt):
            return False
        gap = abs(run.row.relative_errors(run.workspace).objective_gap)
        if run.trouble or not plan.may_restart or plan.parameters.order == 1 or gap > _FAR_APART:
            return True
        return len(run.trace.starts) > 1 and self._may_restart

    def next_zeta(self, diagnostic: Attempt | None) -> float | None:
        return self.larger_zeta(diagnostic) if self._is_in_doubt and self._may_restart else None

    def larger_zeta(self, diagnostic: Attempt | None) -> float | None:
        """Return a ζ to try, if the run or the size of a solution speaks against this one."""
        zeta, before, size = self.run.row.zeta, self._suggested_before, _solution_size(diagnostic)
        if not self.run.needs_larger_zeta and (size or before) <= zeta:
            return None
        if not size and before > zeta:
            return before
        wanted = max(self.run.plan.zeta_growth * zeta, _MARGIN * size)
        return float(f"{min(max(_LARGEST_ZETA, zeta), wanted):.2g}")

    def are_settings_to_blame(self, diagnostic: Attempt | None) -> bool:
        """Whether the user's own settings would explain a failure. Such a run is not rescued."""
        run, plan = self.run, self.run.plan
        if run.trouble is None:
            return False
        has_users_zeta = plan.method.full_steps and not plan.may_restart
        is_zeta_to_blame = has_users_zeta and (
            _solution_size(diagnostic) > 0 or run.needs_larger_zeta
        )
        return is_zeta_to_blame or plan.has_bold_parameters(run.workspace.problem.n)
