"""The main loop: from a plan to an outcome, one Newton step for each call of `advance`."""

import time
from collections.abc import Callable

from solver_core.evidence import Examiner
from solver_core.ipm import Trace
from solver_core.ipm.newton import ScaledIterate, Workspace
from solver_core.ipm.planning import Plan
from solver_core.problem import Problem
from solver_core.problem.exact import exact_model_of
from solver_core.solving.digits_run import DigitsRun
from solver_core.solving.ending import End
from solver_core.solving.inquiry import Attempt, Conclusion, Inquiry, Source
from solver_core.solving.method_run import MethodRun
from solver_core.solving.restarts import Restarts
from solver_core.solving.strategy import Steps, strategy


class Solver:
    """Call `advance` within `numerics` until it returns the outcome."""

    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        trace: Trace | None = None,
        keep: Callable[[ScaledIterate], object] = lambda iterate: None,
        suggested_zeta: float | None = None,
    ) -> None:
        """`keep` gets each iterate of the chosen method. The ζ comes from a saved run."""
        self._model = model = exact_model_of(problem)
        examiner = Examiner(model.program, model, problem.origin.side)
        kind = DigitsRun if plan.digits else MethodRun
        trace = Trace() if trace is None else trace
        self.main = kind(Workspace(problem, plan.shortcuts), plan, examiner, trace, keep)
        self._restarts = Restarts(self.main, suggested_zeta or 0.0)
        self._inquiry = Inquiry(self.main, model)
        self._steps: Steps | None = None

    @property
    def is_looking_further(self) -> bool:
        """Whether the work is on anything but the chosen method's own steps."""
        return self._inquiry.is_diagnosing or self._inquiry.is_past_the_method

    @property
    def suggested_zeta(self) -> float | None:
        return self._restarts.larger_zeta(self._inquiry.diagnostic)

    def advance(self) -> Conclusion | None:
        if self._steps is None:  # after an error too, the strategy goes on from the last iterate
            self._inquiry = Inquiry(self.main, self._model)
        steps, self._steps = self._steps or strategy(self._inquiry, self._restarts), None
        began, seconds = time.perf_counter(), self.main.seconds
        try:
            next(steps)
        except StopIteration:
            return self._inquiry.outcome()
        finally:
            self.main.seconds = seconds + time.perf_counter() - began
        self._steps = steps
        return None

    def outcome_if_stopped(self) -> Conclusion:
        """Return the last iterate, with the bounds that are proved so far. The run can go on."""
        inquiry = Inquiry(self.main, self._model)
        inquiry.add(Attempt(Source.RUN, self.main, self.main.at_last_iterate(End.STOPPED)))
        return inquiry.outcome()
