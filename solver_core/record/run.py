"""A run: a solver that keeps a record, from which any iterate can be had again."""

import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from solver_core.errors import InputError
from solver_core.formats.writers import write_solution
from solver_core.ipm import Trace
from solver_core.ipm.digits import PreciseSolution
from solver_core.ipm.newton import ScaledIterate, numerics
from solver_core.ipm.planning import USUAL_DIGITS, Plan, Settings, allows_digits
from solver_core.ipm.replay import Deviation, FailedStep, deviation_of
from solver_core.problem import Point, Problem
from solver_core.progress import Check, never_cancelled
from solver_core.record.archive import DEFAULT_BUDGET, Archive
from solver_core.record.replay import Waypoint, replay
from solver_core.solving import DigitsRun, Forecast, MethodRun, Solver, forecast_end
from solver_core.verdict import Source, Status, Verdict

LONGEST_NAME = 60
_MOST_REPLAYS_KEPT = 4  # one for each view that may be replaying at the same time


def checked_name(name: str) -> str:
    """Return the name as one line of text, or raise `InputError` if it is too long."""
    name = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    if len(name) > LONGEST_NAME:
        raise InputError(f"a name may have {LONGEST_NAME} characters, not {len(name)}")
    return name


class Run(Solver):
    """One thread advances a run. Any thread may read it, or replay it, meanwhile."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        budget: int = DEFAULT_BUDGET,
        plan: Plan | None = None,
        trace: Trace | None = None,
    ) -> None:
        """The budget is in bytes. A plan and a trace are those of a saved run."""
        trace = Trace() if trace is None else trace
        self.archive = Archive(problem, trace, budget)
        super().__init__(problem, plan or Plan.of(problem, settings), trace, self.archive.keep)
        self.settings = settings
        self.name = ""  # unless the user has given it one
        self.token = object()  # stands for the run in a cache, without keeping it alive
        self.lock = threading.RLock()  # held while the record changes
        self._replayed: dict[int, Waypoint] = {}  # replaced whole, since any thread may replay
        self._deviations: dict[int, Deviation] = {}
        self.saved_ends: dict[int, Point] = {}  # a file's last and best point, by their k
        self.saved_optimum: PreciseSolution | None = None  # from a file, so it needs no replay
        self._last_and_best: tuple[Point, Point] | None = None  # once the workspace is released

    def __getstate__(self) -> dict[str, Any]:
        """A `Result` holds its run and can be pickled, which a lock cannot."""
        return vars(self) | {"lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, lock=threading.RLock())

    def rename(self, name: str) -> None:
        """An empty name takes the name away."""
        self.name = checked_name(name)

    @property
    def last_k(self) -> int:
        """The number of the latest iterate, or −1 before the start is recorded."""
        return len(self.trace) - 1

    @property
    def has_reduced_problem(self) -> bool:
        """Whether the verdict was held against a reduced problem."""
        if self.verdict is None:
            return False
        return self.verdict.source is Source.REDUCED or bool(self.review and self.review.reduction)

    @property
    def suggested_digits(self) -> int | None:
        """The digits to offer where double precision stalled, or left a bound unproved."""
        verdict = self.verdict
        if verdict is None or verdict.solution.is_ray or verdict.status.is_by_the_user:
            return None
        has_small_zeta = self.suggested_zeta is not None and not self.plan.may_restart
        is_by_settings = has_small_zeta or self.plan.has_bold_parameters(self.problem.n)
        if verdict.status is Status.STALLED and is_by_settings:
            return None
        is_proved = verdict.status is Status.OPTIMAL and verdict.own_bounds.are_both_proved
        is_possible = self.plan.digits is None and allows_digits(self.problem)
        return USUAL_DIGITS if is_possible and not is_proved else None

    def advance(self) -> None:
        with self.lock:
            super().advance()

    def stop(self) -> None:
        with self.lock:
            super().stop()

    def reopen(self) -> None:
        with self.lock:
            super().reopen()

    def set_budget(self, budget: int) -> None:
        with self.lock:
            self.archive.set_budget(budget)

    def finish(self, keep_going: Callable[[], bool] = lambda: True) -> Verdict:
        """Advance to a verdict, which is `stopped` if `keep_going` says no first."""
        with numerics(self.problem):
            while (verdict := self.verdict) is None:
                self.advance()
                if not keep_going():
                    self.stop()
        return verdict

    def release_workspace(self) -> None:
        """Free the working memory of a finished run. A replay builds it again."""
        main, (_, best) = self.main, self.main.best
        self._diagnostic = self._diagnosis = self.review = None
        if isinstance(main, DigitsRun):  # it keeps the digits of its solution
            main.release()
        else:
            self._main, self._last_and_best = None, (main.last_point, best)

    def _new_main(self) -> MethodRun:
        main = super()._new_main()
        if self._last_and_best is not None:
            main.resume(*self._last_and_best)
        return main

    def forecast(self) -> Forecast | None:
        return forecast_end(self.trace, self.plan, self.problem.n, self.suggested_zeta is not None)

    def check_recorded(self, k: int) -> None:
        if not 0 <= k <= self.last_k:
            raise InputError(f"there is no iteration {k}: this run has 0 to {self.last_k}")

    @property
    def deviations(self) -> dict[int, Deviation]:
        """The iterates that have been asked for and did not come out as recorded, by their k."""
        main = self._main
        return (main.record.deviations if isinstance(main, DigitsRun) else self._deviations).copy()

    def iterate_at(self, k: int, check: Check = never_cancelled) -> ScaledIterate:
        """Return iterate k, replayed from the nearest earlier point that is known.

        If it does not come out as the trace has it, `deviations` then says how it differs.
        """
        self.check_recorded(k)
        main = self.main
        if isinstance(main, DigitsRun):
            point = self.archive.checkpoints.points.get(k) or self.saved_ends.get(k)
            with numerics(self.problem):
                return main.record.rounded_at(k, point, check)
        if (current := main.current).k != k:
            with numerics(self.problem):
                return self._replay(main, k, check)
        if current.is_scaled_inside:
            self._note_deviation(current, is_stored=True)
        return current

    def _replay(self, main: MethodRun, k: int, check: Check) -> ScaledIterate:
        """The latest replays are kept, so going through a run in ascending order is cheap."""
        stored = dict([main.best]) | self.saved_ends | self.archive.checkpoints.points.copy()
        replayed = self._replayed
        start = self.trace.start_of(k)
        nearest = max((at for at in (*stored, *replayed) if start <= at <= k), default=start)
        origin = replayed.get(nearest) or Waypoint(self.trace.row(nearest), stored.get(nearest))
        iterate, reached = replay(main, origin, k, check)
        self._note_deviation(iterate, k in stored, reached.failed)
        others = [(at, waypoint) for at, waypoint in self._replayed.items() if at != nearest]
        self._replayed = dict([*others, (k, reached)][-_MOST_REPLAYS_KEPT:])
        return iterate

    def _note_deviation(
        self, iterate: ScaledIterate, is_stored: bool, failed: FailedStep | None = None
    ) -> None:
        """A stored point is exact, so all that can deviate is a scaling that is not its own."""
        if is_stored and not iterate.is_scaled_inside:
            return
        if deviation := deviation_of(iterate, self.trace.row(iterate.k), self.plan, failed):
            self._deviations[iterate.k] = deviation._replace(is_stored=is_stored)

    def solution_at(self, k: int | None = None) -> Point:
        """Return iterate k. The default is the verdict's point, or else the latest iterate."""
        if k is None and self.verdict is not None:
            return self.verdict.solution
        return self.iterate_at(self.last_k if k is None else k).point

    def write_solution(self, path: Path, k: int | None = None) -> None:
        """Write `solution_at` k. Of a run with `digits`, a CSV file has all the digits."""
        verdict, all_digits = self.verdict if k is None else None, None
        if self.plan.digits and (verdict is None or verdict.is_iterate):
            at = verdict.k if verdict else self.last_k if k is None else k
            all_digits = partial(self.precise_solution_at, at)
        with numerics(self.problem):
            write_solution(path, self.solution_at(k), all_digits)

    def precise_solution_at(self, k: int) -> PreciseSolution:
        """Return iterate k of a run with `digits`, with all of them."""
        if self.saved_optimum is not None and self.verdict is not None and k == self.verdict.k:
            return self.saved_optimum
        assert isinstance(self.main, DigitsRun)
        return self.main.precise_solution_at(k)
