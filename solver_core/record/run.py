"""A run: a problem, its settings, and all that is kept of solving it."""

import threading
from collections.abc import Callable

from solver_core.errors import InputError
from solver_core.newton import Point, ScaledIterate, Workspace, numerics
from solver_core.planning import Plan, Settings
from solver_core.problem import Problem
from solver_core.record.archive import DEFAULT_BUDGET, Archive
from solver_core.record.replay import replay
from solver_core.record.thinned import Checkpoints, ThinnedRows
from solver_core.solving import Forecast, Solver, Standing, forecast_end
from solver_core.trace import Trace
from solver_core.verdict import Solution, Source, Status, Verdict

LONGEST_NAME = 60


class Run:
    """One thread advances a run; any thread may read it, or replay it, meanwhile."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        budget: int = DEFAULT_BUDGET,
        plan: Plan | None = None,
        trace: Trace | None = None,
    ) -> None:
        """The budget is in bytes. A plan and a trace are those of a saved run."""
        self.problem, self.settings = problem, settings
        self.name = ""  # unless the user has given it one
        self.plan = plan or Plan.of(problem, settings)
        self.trace = Trace() if trace is None else trace
        self.archive = Archive(problem, self.trace, budget)
        self.token = object()  # stands for the run in a cache, without keeping it alive
        self.lock = threading.RLock()  # held while the record changes
        self._solver: Solver | None = None

    def rename(self, name: str) -> None:
        """A name is one line of text. An empty one takes the name away."""
        name = " ".join("".join(c if c.isprintable() else " " for c in name).split())
        if len(name) > LONGEST_NAME:
            raise InputError(f"a name may have {LONGEST_NAME} characters, not {len(name)}")
        self.name = name

    @property
    def solver(self) -> Solver:
        """Built at first use, since that takes about as long as a step."""
        if self._solver is None:
            workspace = Workspace(self.problem, self.plan.shortcuts)
            self._solver = Solver(workspace, self.plan, self.trace, self.archive.keep)
        return self._solver

    @property
    def standing(self) -> Standing:
        return self._solver.standing if self._solver else Standing(self.problem.warnings)

    @property
    def verdict(self) -> Verdict | None:
        return self.standing.verdict

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.standing.warnings

    @property
    def suggested_zeta(self) -> float | None:
        return self.standing.suggested_zeta

    @property
    def spectra(self) -> ThinnedRows:
        return self.archive.spectra

    @property
    def path(self) -> ThinnedRows:
        return self.archive.path

    @property
    def checkpoints(self) -> Checkpoints:
        return self.archive.checkpoints

    @property
    def budget(self) -> int:
        return self.archive.budget

    @property
    def nbytes(self) -> int:
        return self.archive.nbytes

    @property
    def last_k(self) -> int:
        """−1 before the start is recorded."""
        return len(self.trace) - 1

    @property
    def is_on_the_side(self) -> bool:
        """Whether the steps in hand are those of a side run, or of the reduced problem."""
        return self._solver is not None and self._solver.is_on_the_side

    @property
    def has_reduced_problem(self) -> bool:
        """Whether the verdict was held against one."""
        if (verdict := self.verdict) is None:
            return False
        review = self.solver.review
        return verdict.source is Source.REDUCED or bool(review and review.reduction)

    def advance(self) -> ScaledIterate | None:
        """One Newton step, within `numerics`. None if it brought no new iterate."""
        with self.lock:
            history = (solver := self.solver).history
            before = history.current if history.has_begun else None
            solver.advance()
            return None if history.current is before else history.current

    def finish(self, keep_going: Callable[[], bool] = lambda: True) -> Verdict:
        """Advance to a verdict, which is `stopped` if `keep_going` says no first."""
        with numerics(self.problem):
            solver = self.solver
            while (verdict := solver.standing.verdict) is None:
                with self.lock:
                    solver.advance()
                if not keep_going():
                    self.stop()
        return verdict

    def stop(self) -> None:
        with self.lock:
            if self.last_k >= 0 and self.verdict is None:
                self.solver.stop()

    @property
    def can_continue(self) -> bool:
        verdict = self.verdict
        return verdict is None or verdict.status.is_by_the_user

    def reopen(self) -> None:
        """Take back a stop, or lift the iteration limit that ended the run."""
        with self.lock:
            if self.verdict is not None and self.can_continue:
                if self.verdict.status is Status.ITERATION_LIMIT:
                    self.plan = self.plan._replace(max_iter=None)
                self.solver.reopen(self.plan)

    def set_budget(self, budget: int) -> None:
        with self.lock:
            self.archive.set_budget(budget)

    def forecast(self) -> Forecast | None:
        return forecast_end(self.trace, self.plan, self.problem.n, self.suggested_zeta is not None)

    def check_recorded(self, k: int) -> None:
        if not 0 <= k <= self.last_k:
            raise InputError(f"there is no iteration {k}: this run has 0 to {self.last_k}")

    def iterate_at(
        self, k: int, is_cancelled: Callable[[], bool] = lambda: False, near: Point | None = None
    ) -> ScaledIterate:
        """Iterate k, replayed from the last point kept before it, or from `near` if later."""
        self.check_recorded(k)
        history, start = self.solver.history, self.trace.start_of(k)
        if (current := history.current).point.k == k:
            return current
        known = [*self.checkpoints.points, history.best, near]
        usable = [point for point in known if point is not None and start <= point.k <= k]
        nearest = max(usable, key=lambda point: point.k, default=None)
        with numerics(self.problem):
            workspace = current.homotopy.workspace
            return replay(workspace, self.plan, self.trace, k, nearest, is_cancelled)

    def solution_at(self, k: int | None = None) -> Solution:
        """Iterate k; by default what the verdict returns, or else the latest iterate."""
        if k is None and self.verdict is not None:
            return self.verdict.solution
        return Solution.at(self.problem, self.iterate_at(self.last_k if k is None else k).point)
