"""A run: a problem, its settings, and all that is kept of solving it."""

import threading
from collections.abc import Callable
from functools import cached_property

import numpy as np

from solver_core.algebra.arrays import Indices
from solver_core.errors import Breakdown, Cancelled, InputError
from solver_core.newton.arithmetic import numerics
from solver_core.newton.iterates import Homotopy, Point, ScaledIterate
from solver_core.newton.workspace import Workspace
from solver_core.planning.plan import Plan
from solver_core.planning.settings import Settings
from solver_core.problem.standard_form import Problem
from solver_core.record.thinned import Checkpoints, ThinnedRows
from solver_core.solving.forecast import Forecast, forecast
from solver_core.solving.solver import Solver
from solver_core.trace import Trace
from solver_core.verdict import wording
from solver_core.verdict.outcome import Solution, Status, Verdict

DEFAULT_BUDGET = 512 * 2**20
MOST_SEPARATE_EIGENVALUES = 20
BAND_QUANTILES = (0.0, 0.1, 0.25, 0.5, 0.75, 0.9, 1.0)
_ROWS_SHARE = 8  # the spectra and the path of y may each take 1/8 of the budget


def kept_ranks(n: int) -> Indices:
    """Which of V's sorted eigenvalues are kept for every iterate: all, or the edges of bands."""
    if n <= MOST_SEPARATE_EIGENVALUES:
        return np.arange(n)
    return np.rint(np.multiply(BAND_QUANTILES, n - 1)).astype(np.intp)


class Run:
    """One thread advances a run; any thread may read it, or replay it, meanwhile.

    The trace is never thinned. The checkpoints get what it, the spectra and the path leave of
    `budget` bytes.
    """

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        budget: int = DEFAULT_BUDGET,
        plan: Plan | None = None,
    ) -> None:
        self.problem, self.settings, self.budget = problem, settings, budget
        self.plan = plan or Plan.of(problem, settings)
        self.trace = Trace()
        self._ranks = kept_ranks(problem.n)
        self.spectra = ThinnedRows(np.empty((0, len(self._ranks))))
        self.path = ThinnedRows(np.empty((0, problem.m)))  # of y
        self.checkpoints = Checkpoints([])
        self.verdict: Verdict | None = None
        self.warnings = problem.warnings
        self.suggested_zeta: float | None = None
        self.token = object()  # stands for the run in a cache, without keeping it alive
        self.lock = threading.RLock()  # held while the record changes

    @cached_property
    def solver(self) -> Solver:
        """Built at first use, since that takes about as long as a step."""
        return Solver(Workspace(self.problem), self.plan, self.trace)

    @property
    def last_k(self) -> int:
        """−1 before the start is recorded."""
        return len(self.trace) - 1

    @property
    def is_scouting(self) -> bool:
        return self.last_k >= 0 and self.solver.is_scouting

    def advance(self) -> ScaledIterate | None:
        """One Newton step, within `numerics`. None if it brought no new iterate."""
        with self.lock:
            solver = self.solver
            iterate = solver.advance()
            if iterate is not None:
                self._keep(iterate)
            is_zeta_disproved = solver.watch.zeta_disproved_at is not None
            has_begun = self.trace.starts[-1] == self.last_k
            is_news = is_zeta_disproved and self.suggested_zeta is None
            if iterate is None or has_begun or is_news or solver.verdict is not None:
                self.sync()
            return iterate

    def finish(self, keep_going: Callable[[], bool] = lambda: True) -> Verdict:
        """Advance to a verdict, which is `stopped` if `keep_going` says no first."""
        with numerics(self.problem):
            while self.verdict is None:
                self.advance()
                if not keep_going():
                    self.stop()
        return self.verdict

    def stop(self) -> None:
        with self.lock:
            if self.last_k >= 0 and self.verdict is None:
                self.solver.stop()
                self.sync()

    @property
    def can_continue(self) -> bool:
        verdict = self.verdict
        return verdict is None or verdict.status in (Status.STOPPED, Status.ITERATION_LIMIT)

    def reopen(self) -> None:
        """Take back a stop, or lift the iteration limit that ended the run."""
        with self.lock:
            if self.verdict is not None and self.can_continue:
                if self.verdict.status is Status.ITERATION_LIMIT:
                    self.plan = self.solver.plan = self.plan._replace(max_iter=None)
                self.verdict = self.solver.verdict = None

    def _keep(self, iterate: ScaledIterate) -> None:
        point, share = iterate.point, self.budget // _ROWS_SHARE
        if self.spectra.wants(point.k):
            self.spectra.append(np.sort(iterate.v)[self._ranks], share)
        if self.path.wants(point.k):
            self.path.append(point.y, share)
        if self.budget and point.k % self.checkpoints.stride == 0:
            self.checkpoints.add(point, self._checkpoint_budget())

    def _checkpoint_budget(self) -> int:
        return self.budget - 2 * (self.budget // _ROWS_SHARE) - 3 * self.trace.nbytes // 2

    def set_budget(self, budget: int) -> None:
        with self.lock:
            self.budget = budget
            self.spectra.thin_to(budget // _ROWS_SHARE)
            self.path.thin_to(budget // _ROWS_SHARE)
            self.checkpoints = self.checkpoints.thinned(self._checkpoint_budget())

    def sync(self) -> None:
        """Publish the solver's warnings and verdict to the threads that read the run."""
        solver, trace, notes = self.solver, self.trace, list(self.problem.warnings)
        dependence = solver.workspace.dependence
        if len(dependence.dropped) and dependence.contradiction is None:
            notes.append(wording.dependent_constraints((dependence.dropped + 1).tolist()))
        for k in trace.starts[1:]:
            notes.append(wording.restarted(k, trace.row(k - 1).zeta, trace.row(k).zeta))
        self.suggested_zeta, broken_at = solver.suggested_zeta(), solver.watch.zeta_disproved_at
        if self.suggested_zeta is not None and broken_at is not None:
            notes.append(wording.guarantee_void(broken_at, trace.row(-1).zeta, self.suggested_zeta))
        self.warnings, self.verdict = tuple(notes), solver.verdict

    def forecast(self) -> Forecast | None:
        return forecast(self.trace, self.plan, self.problem.n, self.suggested_zeta is not None)

    def check_recorded(self, k: int) -> None:
        if not 0 <= k <= self.last_k:
            raise InputError(f"there is no iteration {k}: this run has 0 to {self.last_k}")

    def iterate_at(
        self, k: int, is_cancelled: Callable[[], bool] = lambda: False, near: Point | None = None
    ) -> ScaledIterate:
        """ScaledIterate k, replayed from the last point kept before it, or from `near` if later."""
        self.check_recorded(k)
        solver, current = self.solver, self.solver.current
        if current is not None and current.point.k == k:
            return current
        start = self.trace.start_of(k)
        known = [*self.checkpoints.points, solver.best, near]
        usable = [point for point in known if point is not None and start <= point.k <= k]
        with numerics(self.problem):
            homotopy = Homotopy.of(solver.workspace, self.trace.row(k).zeta, self.plan.balance)
            try:
                nearest = max(usable, key=lambda point: point.k, default=None)
                iterate = homotopy.start(start) if nearest is None else homotopy.measure(nearest)
                steps = self.plan.method.iterates(iterate, self.plan.parameters)
                while iterate.point.k < k:
                    if is_cancelled():
                        raise Cancelled
                    iterate = next(steps)
            except Breakdown as error:
                raise InputError(
                    f"iteration {k} cannot be replayed with this computer's rounding: {error}"
                ) from error
        return iterate

    def solution_at(self, k: int | None = None) -> Solution:
        """ScaledIterate k; by default what the verdict returns, or else the latest iterate."""
        if k is None and self.verdict is not None:
            return self.verdict.solution
        return Solution.at(self.problem, self.iterate_at(self.last_k if k is None else k).point)

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in (self.trace, self.spectra, self.path, self.checkpoints))
