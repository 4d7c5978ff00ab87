"""The state of the window: a problem, its runs, and which of them is selected."""

import math
import time
from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar

from fullnt_gui.state.driver import everything, nothing, only_the_start
from fullnt_gui.state.jobs import Job, Jobs
from fullnt_gui.state.opening import OpenedRun
from fullnt_gui.state.player import SPEEDS, Player, Until
from fullnt_gui.state.run_list import ListedRun, LiveChange, RunList, SetAside
from fullnt_gui.step.analysis import StepChoice
from solver_core import InputError
from solver_core.explain.findings import Finding
from solver_core.explain.verdict import Verdict
from solver_core.ipm.newton import numerics
from solver_core.ipm.planning import Settings
from solver_core.problem import Problem
from solver_core.progress import Check
from solver_core.record import DEFAULT_BUDGET, Run
from solver_core.solving import typical_steps

Answer = TypeVar("Answer")
_SECONDS_TO_JOIN = 1.0


class Workbench:
    """Only the window's thread uses the workbench. It calls `tick` once a frame."""

    def __init__(self, opened: OpenedRun, budget: int = DEFAULT_BUDGET) -> None:
        self.runs, self.jobs = RunList(budget), Jobs()
        self.batch = object()  # replaced whenever a set of runs is opened or begun
        self.queue: list[ListedRun] = []  # to be solved in turn, wherever the cursor is
        self.on_change: Callable[[], object] = lambda: None
        self.trial = LiveChange()
        self._revision, self._ticked_at = 0, time.monotonic()
        self.open(opened)

    @property
    def listed_runs(self) -> list[ListedRun]:
        return self.runs.listed_runs

    @property
    def run(self) -> Run:
        return self.selected.run

    @property
    def problem(self) -> Problem:
        return self.run.problem

    @property
    def player(self) -> Player:
        return self.selected.player

    @property
    def cursor(self) -> int:
        return self.player.cursor

    @property
    def verdict_at_cursor(self) -> Verdict | None:
        return self.run.verdict if self.player.is_at_result else None

    @property
    def step_choice(self) -> StepChoice:
        return self.player.step_choice

    def choose_step(self, choice: StepChoice, cursor: int | None = None) -> None:
        self.player.choose_step(choice, cursor)
        self.changed()

    @property
    def is_running(self) -> bool:
        return self.player.is_playing or bool(self.queue)

    @property
    def is_hurrying(self) -> bool:
        return bool(self.queue) or (self.player.is_playing and self.player.pace == math.inf)

    def has_started(self) -> bool:
        return self.run.last_k >= 0

    def has_several(self) -> bool:
        return len(self.listed_runs) > 1

    def has_unfinished(self) -> bool:
        return not self.queue and any(
            listed.is_compared and listed.player.can_advance for listed in self.listed_runs
        )

    def can_go_forward(self) -> bool:
        return self.cursor < self.run.last_k or self.player.can_advance

    def can_stop(self) -> bool:
        is_under_way = self.run.verdict is None and (self.is_running or self.run.last_k > 0)
        return is_under_way or bool(self.queue)

    def queue_progress(self) -> str:
        """Say which run of a comparison is being solved, if any is."""
        if not self.queue:
            return ""
        left = f"{len(self.queue)} runs to go" if len(self.queue) > 1 else "the last run"
        return f"Solving #{self.queue[0].number}, {left}"

    def stamp(self) -> Hashable:
        """Return a value that changes whenever anything that a view shows does."""
        runs = tuple(
            (listed.run.last_k, listed.status, listed.run.warnings) for listed in self.listed_runs
        )
        cursor = self.cursor, self.player.state, self.player.is_at_result
        return self._revision, cursor, runs, self.selected.findings.stamp()

    def changed(self) -> None:
        """Call this after a change from outside, so that it shows before the next frame."""
        self._revision += 1
        self._move(0.0)
        self.on_change()

    def tick(self) -> None:
        """Move the cursor, collect finished work, and raise what a background thread raised."""
        before, self._ticked_at = self._ticked_at, time.monotonic()
        for listed in self.listed_runs:
            if (error := listed.driver.take_error()) is not None:
                self.pause()
                raise error
        self._move(self._ticked_at - before)
        if self.trial.grasp is None:
            self.selected.findings.update(self.jobs)
        self.jobs.poll()

    def _move(self, seconds: float) -> None:
        for listed in self.listed_runs:
            if listed is self.selected or listed.player.is_playing:
                listed.player.tick(seconds)
        self.queue = [listed for listed in self.queue if listed.run.verdict is None]
        for listed in self.listed_runs:
            # Runs are solved one at a time, so that their times can be compared.
            listed.is_waiting = listed in self.queue[1:] and listed.player.pace == math.inf
            if self.queue and listed is self.queue[0]:
                listed.driver.demand(everything)
            elif listed is self.selected:
                listed.driver.demand(
                    only_the_start if listed.is_waiting else listed.player.demand()
                )
            else:
                listed.driver.demand(nothing)

    def compute(
        self,
        lane: Hashable,
        work: Callable[[Check], Answer],
        show: Callable[[Answer], object],
        refuse: Callable[[InputError], object],
    ) -> None:
        """Do a view's `work` in a job, and `show` the answer if the same run is still selected."""
        run = self.run

        def done(answer: Answer) -> None:
            if self.run is run:
                show(answer)

        def in_job(job: Job) -> Answer:
            with numerics(run.problem):
                return work(job.check)

        # While the cursor moves by itself, interrupting would mean never showing anything.
        self.jobs.start(Job(in_job, done, refuse, lane=lane, interrupts=not self.player.is_playing))

    def open(self, opened: OpenedRun) -> None:
        self._discard(self.runs.discarded_by(opened))
        self._take(opened)

    def derive(self, title: str, make: Callable[[Job], OpenedRun], solves: bool = False) -> None:
        """Make another problem from this one, in a job, and open it. `go_back` returns."""
        problem = self.problem

        def take(opened: OpenedRun) -> None:
            if self.problem is problem:
                self._set_aside()
                self._take(opened)
                if solves:
                    self.steer(Player.to_end)

        self.jobs.start(Job(make, take, title=title))

    def _set_aside(self) -> None:
        self.pause()
        earlier = SetAside(self.listed_runs, self.selected, self.note, self.is_relaxed)
        self.runs.set_aside.append(earlier)
        self.runs.listed_runs = []

    def has_earlier_problem(self) -> bool:
        return bool(self.runs.set_aside)

    def go_back(self) -> None:
        self._discard(self.listed_runs)
        self.runs.listed_runs, selected, self.note, self.is_relaxed = self.runs.set_aside.pop()
        self.runs.set_budget(self.runs.budget)
        self.batch = object()
        self.select(selected)

    def _take(self, opened: OpenedRun) -> None:
        if not self.listed_runs:
            self.note, self.is_relaxed = opened.note, opened.is_relaxed
            self.runs.chosen_speed = None
        if opened.saved:
            self.runs.add_saved(opened.saved)
        else:
            self.runs.add([opened.run])
        self.batch = object()
        self.select(next(listed for listed in self.listed_runs if listed.run is opened.run))

    def select(self, listed: ListedRun) -> None:
        for other in self.listed_runs:
            if other not in self.queue:
                other.player.pause()
            if other is not listed:
                other.player.choose_step(StepChoice())
        self.selected = listed
        self.changed()

    def select_neighbour(self, by: int) -> None:
        self.select(
            self.listed_runs[(self.listed_runs.index(self.selected) + by) % len(self.listed_runs)]
        )

    def apply(self, settings: Settings) -> None:
        """Start a new run. The last one stays, unless it never took a step."""
        self.select(self.add_changed(Run(self.problem, settings)))

    def add_changed(self, run: Run, replaces: bool = False) -> ListedRun:
        """List a run with other settings than the selected one, or of an edited problem."""
        old = self.selected
        earlier = old.earlier_settings if replaces else (*old.earlier_settings, old.run.settings)
        if run.problem is not self.problem and not replaces:
            self._set_aside()
            self.note, self.is_relaxed, earlier = "", False, ()
        elif replaces or (old.is_untouched and old not in self.queue):
            self._discard([old])
        (listed,) = self.runs.add([run])
        listed.earlier_settings = earlier
        return listed

    def restart(self) -> None:
        self.queue = [listed for listed in self.queue if listed is not self.selected]
        self.select(self.runs.restart(self.selected))

    def remove(self, listed_runs: Sequence[ListedRun]) -> None:
        """Remove these runs, unless none would be left."""
        place = self.listed_runs.index(self.selected)
        nearest = [*self.listed_runs[place::-1], *self.listed_runs[place:]]
        if kept := [listed for listed in nearest if listed not in listed_runs]:
            self._discard(listed_runs)
            self.runs.set_budget(self.runs.budget)
            self.select(kept[0])

    def compare(self, listed_runs: Sequence[ListedRun]) -> None:
        for listed in self.listed_runs:
            listed.is_compared = listed in listed_runs
        self.changed()

    def solve_each(self, batch: Sequence[Settings]) -> None:
        """Solve with each of these settings in turn, and compare just those runs."""
        known = {listed.run.settings: listed for listed in (*self.listed_runs, self.selected)}
        new = [Run(self.problem, settings) for settings in batch if settings not in known]
        if self.selected.is_untouched and self.run.settings not in batch:
            self._discard([self.selected])
        known |= {listed.run.settings: listed for listed in self.runs.add(new)}
        chosen = [known[settings] for settings in batch]
        for listed in self.listed_runs:
            listed.is_compared = listed in chosen
        # The selected run's method stays, since the next sweep or setting starts from it.
        alike = [listed for listed in chosen if listed.run.plan.method is self.run.plan.method]
        self.selected = self.selected if self.selected in chosen else (alike or chosen)[0]
        self.batch = object()
        self.finish_compared()

    def finish_compared(self) -> None:
        """Solve the ticked runs in turn, with the quick ones first."""
        compared = (listed for listed in self.listed_runs if listed.is_compared)
        self.queue = sorted(
            compared, key=lambda listed: typical_steps(self.problem, listed.run.plan)
        )
        for listed in self.listed_runs:
            listed.player.pause()
            if listed in self.queue:
                listed.player.to_end()
        self._revision += 1  # making many runs and drawing them are then two short waits
        self._move(0.0)

    def solve_ahead(self) -> None:
        """Solve the selected run and leave the cursor where it is, so that no plot is empty."""
        self.selected.is_solved_ahead, self.queue = True, [self.selected]

    def pause(self) -> None:
        self.queue = []
        for listed in self.listed_runs:
            listed.player.pause()
        self.changed()

    def toggle_play(self) -> None:
        if self.is_running:
            self.pause()
        else:
            self.steer(Player.play)

    def steer(self, move: Callable[[Player], object]) -> None:
        move(self.player)
        self.changed()

    def seek(self, k: int) -> None:
        self.steer(lambda player: player.seek(k))

    def run_until(self, until: Until) -> None:
        self.steer(lambda player: player.run_until(until))

    def stop(self) -> None:
        (self.queue or [self.selected])[0].driver.stop()
        self.pause()

    def mark(self, finding: Finding | None) -> None:
        """Mark a finding, so that the views point out its parts."""
        self.selected.findings.mark(finding)
        self.changed()

    def set_speed(self, speed: float) -> None:
        self.runs.chosen_speed = speed
        for listed in self.listed_runs:
            listed.player.set_speed(speed)
        self.changed()

    def change_speed(self, by: int) -> None:
        place = SPEEDS.index(self.player.speed) + by
        self.set_speed(SPEEDS[max(0, min(place, len(SPEEDS) - 1))])

    def _discard(self, listed_runs: Sequence[ListedRun]) -> None:
        self.runs.discard(listed_runs)
        self.queue = [listed for listed in self.queue if listed not in listed_runs]

    def close(self) -> None:
        """Wait for files being written, and briefly for other threads. A long step is abandoned."""
        self.on_change = lambda: None
        listed_runs = self.listed_runs
        self._discard(self.runs.all_runs())
        self.runs.listed_runs = listed_runs  # the views may still be painted
        deadline = time.monotonic() + _SECONDS_TO_JOIN
        for thread in [*self.jobs.close(), *self.runs.retired]:
            thread.join(max(0.0, deadline - time.monotonic()) if thread.daemon else None)
