"""A run: a solver that keeps a record, from which any iterate can be had again."""

import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from solver_core.errors import InputError
from solver_core.evidence import Bounds
from solver_core.explain.findings import RunFacts
from solver_core.explain.verdict import Verdict, verdict_of, warnings_of
from solver_core.formats.writers import write_solution
from solver_core.ipm import Row, Trace
from solver_core.ipm.digits import PreciseSolution
from solver_core.ipm.newton import ScaledIterate, numerics, on_idle_cores
from solver_core.ipm.planning import USUAL_DIGITS, Plan, Settings, allows_digits, step_cost
from solver_core.ipm.replay import Deviation, FailedStep, deviation_of
from solver_core.problem import Point, Problem
from solver_core.progress import Check, never_cancelled
from solver_core.record.archive import DEFAULT_BUDGET, Archive
from solver_core.record.replay import Waypoint, replay
from solver_core.solving import (
    Conclusion,
    DigitsRun,
    Evidence,
    Forecast,
    MethodRun,
    Solver,
    Source,
    Status,
    forecast_end,
)
from solver_core.solving.reduction import Reduction

LONGEST_NAME = 60
_MOST_REPLAYS_KEPT = 4  # one for each view that may be replaying at the same time


def checked_name(name: str) -> str:
    """Return the name as one line of text, or raise `InputError` if it is too long."""
    name = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    if len(name) > LONGEST_NAME:
        raise InputError(f"a name may have {LONGEST_NAME} characters, not {len(name)}")
    return name


class Run:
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
        self.problem, self.settings = problem, settings
        self.plan = plan or Plan.of(problem, settings)
        self.trace = Trace() if trace is None else trace
        self.archive = Archive(problem, self.trace, budget)
        self.verdict: Verdict | None = None
        self.evidence: Evidence | None = None  # on which the verdict rests, unless it was saved
        self.reduction: Reduction | None = None  # that the verdict was held against
        self.warnings = problem.warnings
        self.suggested_zeta: float | None = None
        self.first_beyond_tau: Row | None = None  # in the latest attempt
        self.name = ""  # unless the user has given it one
        self.token = object()  # stands for the run in a cache, without keeping it alive
        self.lock = threading.RLock()  # held while the record changes
        self.saved_ends: dict[int, Point] = {}  # a file's last and best point, by their k
        self.saved_optimum: PreciseSolution | None = None  # with digits, so it needs no replay
        self._solver: Solver | None = None
        self._last_and_best: tuple[Point, Point] | None = None  # from which it is built again
        self._replayed: dict[int, Waypoint] = {}  # replaced whole, since any thread may replay
        self._deviations: dict[int, Deviation] = {}

    def __getstate__(self) -> dict[str, Any]:
        """A `Result` holds its run and can be pickled, which a lock and a solver cannot."""
        with self.lock:
            ends = self._last_and_best if self._solver is None else self._ends()
            return vars(self) | {"lock": None, "_solver": None, "_last_and_best": ends}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, lock=threading.RLock())

    @property
    def solver(self) -> Solver:
        """It is built at first use, which takes as long as a step."""
        if self._solver is None:
            solver = Solver(
                self.problem, self.plan, self.trace, self.archive.keep, self.suggested_zeta
            )
            if self._last_and_best is not None:
                solver.main.resume(*self._last_and_best)
            self._solver = solver
        return self._solver

    @property
    def main(self) -> MethodRun:
        """The chosen method's run."""
        return self.solver.main

    @property
    def is_looking_further(self) -> bool:
        solver = self._solver
        return self.verdict is None and solver is not None and solver.is_looking_further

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
        return self.verdict.source is Source.REDUCED or self.reduction is not None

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
        is_proved = (
            verdict.status is Status.OPTIMAL and (verdict.bounds or Bounds()).proved_count == 2
        )
        is_possible = self.plan.digits is None and allows_digits(self.problem)
        return USUAL_DIGITS if is_possible and not is_proved else None

    def advance(self) -> None:
        """Take one Newton step or find one face. Call it within `numerics`."""
        with self.lock, on_idle_cores(self.problem):
            before = self._milestones()
            if (outcome := self.solver.advance()) is not None:
                self._conclude(outcome)
            elif self._milestones() != before:
                self._publish(None)

    def _milestones(self) -> object:
        """The warnings change only when one of these does."""
        monitor, is_further = self.main.monitor, self.solver.is_looking_further
        return (
            is_further,
            len(self.trace.starts),
            monitor.zeta_disproved_at,
            monitor.first_beyond_tau is None,
        )

    def _conclude(self, outcome: Conclusion) -> None:
        self.evidence, self.reduction = outcome.answer.evidence, outcome.reduction
        self._publish(verdict_of(outcome, self.solver.suggested_zeta))

    def _publish(self, verdict: Verdict | None) -> None:
        """The verdict comes last, since a reader who sees it relies on the rest."""
        is_the_methods = verdict is None or verdict.is_iterate
        self.suggested_zeta = self.solver.suggested_zeta if is_the_methods else None
        self.first_beyond_tau = self.main.monitor.first_beyond_tau
        self.warnings = tuple(warnings_of(self.main, self.suggested_zeta, verdict))
        self.verdict = verdict

    def stop(self) -> None:
        """End an unfinished run with the status `stopped`."""
        with self.lock, numerics(self.problem):
            if len(self.trace) and self.verdict is None:
                self._conclude(self.solver.outcome_if_stopped())

    def reopen(self) -> None:
        """Take back a stop, or lift the iteration limit that ended the run."""
        with self.lock:
            if self.verdict is None or not self.verdict.status.is_by_the_user:
                return
            if self.verdict.status is Status.ITERATION_LIMIT:
                self.plan = self.main.plan = self.plan._replace(max_iter=None)
            self._publish(None)

    def resume(
        self, last: Point, best: Point, verdict: Verdict | None, suggested_zeta: float | None
    ) -> None:
        """Go on from the end of a trace that was recorded earlier."""
        self._last_and_best, self.suggested_zeta = (last, best), suggested_zeta
        self._publish(verdict)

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
        verdict = self.verdict
        if verdict is not None and verdict.digits and verdict.digits.objective:
            self.saved_optimum = self.precise_solution_at(verdict.k)
        self._last_and_best, self._solver = self._ends(), None

    def _ends(self) -> tuple[Point, Point] | None:
        return (self.main.last_point, self.main.best[1]) if len(self.trace) else None

    def facts(self) -> RunFacts:
        """Return all that the findings need of the run."""
        main, verdict = self.main, self.verdict
        if verdict and verdict.status is Status.STOPPED:
            verdict = None  # the run is only unfinished
        if verdict and verdict.status is Status.ITERATION_LIMIT and self.plan.has_users_limit:
            verdict = None
        dependence = main.workspace.dependence
        return RunFacts(
            self.problem,
            dependence.dropped[: None if dependence.contradiction is None else 0],
            verdict,
            self.reduction,
            self.evidence is not None,
            len(self.trace) * step_cost(self.problem, self.plan.parameters.order),
        )

    def forecast(self) -> Forecast | None:
        return forecast_end(self.trace, self.plan, self.problem.n, self.suggested_zeta is not None)

    def check_recorded(self, k: int) -> None:
        if not 0 <= k <= self.last_k:
            raise InputError(f"there is no iteration {k}: this run has 0 to {self.last_k}")

    @property
    def deviations(self) -> dict[int, Deviation]:
        """The iterates that have been asked for and did not come out as recorded, by their k."""
        main = self._solver and self._solver.main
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
