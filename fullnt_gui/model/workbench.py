"""The one model of the window: a problem, its runs, and which of them is selected."""

import math
import time
from collections.abc import Callable, Hashable, Sequence

from fullnt_gui.model.driver import everything, nothing, only_the_start
from fullnt_gui.model.jobs import Job, Jobs
from fullnt_gui.model.listed_run import ListedRun
from fullnt_gui.model.opening import OpenedRun, watchable_speed
from fullnt_gui.model.player import SPEEDS, Player
from fullnt_gui.model.run_list import RunList, SetAside
from fullnt_gui.model.step_focus import StepFocus
from fullnt_gui.model.until import Until
from fullnt_gui.plots.step_choice import StepChoice
from solver_core.findings import Finding
from solver_core.planning import Settings
from solver_core.problem import Problem
from solver_core.record import DEFAULT_BUDGET, Run
from solver_core.solving import typical_steps

_SECONDS_TO_JOIN = 1.0


class Workbench:
    """For the window's thread alone, which calls `tick` once a frame and reads the rest."""

    def __init__(self, opened: OpenedRun, budget: int = DEFAULT_BUDGET) -> None:
        self.runs, self.jobs = RunList(budget), Jobs()
        self.batch = object()  # another one whenever a set of runs is opened, or begun
        self.queue: list[ListedRun] = []  # to be solved in turn, wherever the cursor is
        self.on_change: Callable[[], object] = lambda: None
        self._focus = StepFocus()
        self._revision, self._ticked_at = 0, time.monotonic()
        self.open(opened)

    @property
    def entries(self) -> list[ListedRun]:
        return self.runs.entries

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
    def step_choice(self) -> StepChoice:
        return self._focus.choice_at((self.run.token, self.cursor))

    def choose_step(self, choice: StepChoice, cursor: int | None = None) -> None:
        """For the cursor's step, or for that of a cursor to come."""
        self._focus.choose(choice, (self.run.token, self.cursor if cursor is None else cursor))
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
        return len(self.entries) > 1

    def has_unfinished(self) -> bool:
        return not self.queue and any(
            entry.is_compared and entry.player.can_advance for entry in self.entries
        )

    def can_go_forward(self) -> bool:
        return self.cursor < self.run.last_k or self.player.can_advance

    def can_stop(self) -> bool:
        is_under_way = self.run.verdict is None and (self.is_running or self.run.last_k > 0)
        return is_under_way or bool(self.queue)

    def queue_progress(self) -> str:
        """Empty unless a comparison is being solved."""
        if not self.queue:
            return ""
        left = f"{len(self.queue)} runs to go" if len(self.queue) > 1 else "the last run"
        return f"Solving #{self.queue[0].number}, {left}"

    def stamp(self) -> Hashable:
        """Differs whenever anything that a view shows does."""
        runs = tuple((entry.run.last_k, entry.status, entry.run.warnings) for entry in self.entries)
        cursor = self.cursor, self.player.state, self.player.is_at_result
        return self._revision, cursor, runs, self.selected.findings.stamp()

    def changed(self) -> None:
        """Call this after a change from outside, so that it shows before the next frame."""
        self._revision += 1
        self._move(0.0)
        self.on_change()

    def tick(self) -> None:
        """Move the cursor and collect finished work. Raises what a background thread raised."""
        before, self._ticked_at = self._ticked_at, time.monotonic()
        for entry in self.entries:
            if (error := entry.driver.take_error()) is not None:
                self.pause()
                raise error
        self._move(self._ticked_at - before)
        self.selected.findings.update(self.jobs)
        self.jobs.poll()

    def _move(self, seconds: float) -> None:
        for entry in self.entries:
            if entry is self.selected or entry.player.is_playing:
                entry.player.tick(seconds)
        self._focus.move_to((self.run.token, self.cursor))
        self.queue = [entry for entry in self.queue if entry.run.verdict is None]
        for entry in self.entries:
            # One at a time, so that their times can be compared.
            entry.is_waiting = entry in self.queue[1:] and entry.player.pace == math.inf
            if self.queue and entry is self.queue[0]:
                entry.driver.demand(everything)
            elif entry is self.selected:
                entry.driver.demand(only_the_start if entry.is_waiting else entry.player.demand())
            else:
                entry.driver.demand(nothing)

    def open(self, opened: OpenedRun) -> None:
        self._discard(self.runs.discarded_by(opened))
        self._take(opened)

    def derive(self, title: str, make: Callable[[Job], OpenedRun], solves: bool = False) -> None:
        """Make another problem from this one, in a job, and open it. `go_back` returns."""
        problem = self.problem

        def take(opened: OpenedRun) -> None:
            if self.problem is problem:
                self.pause()
                self.runs.set_aside.append(SetAside(self.entries, self.selected, self.note))
                self.runs.entries = []
                self._take(opened)
                if solves:
                    self.steer(Player.to_end)

        self.jobs.start(Job(make, take, title=title))

    def has_earlier_problem(self) -> bool:
        return bool(self.runs.set_aside)

    def go_back(self) -> None:
        self._discard(self.entries)
        self.runs.entries, selected, self.note = self.runs.set_aside.pop()
        self.runs.set_budget(self.runs.budget)
        self.batch = object()
        self.select(selected)

    def _take(self, opened: OpenedRun) -> None:
        if not self.entries:
            self.note = opened.note
            self._chosen_speed: float | None = None
        if opened.saved:
            self.runs.add_saved(opened.saved, self._speed_of)
        else:
            self.runs.add([opened.run], self._speed_of)
        self.batch = object()
        self.select(next(entry for entry in self.entries if entry.run is opened.run))

    def select(self, entry: ListedRun) -> None:
        for other in self.entries:
            if other not in self.queue:
                other.player.pause()
        self.selected = entry
        self.changed()

    def select_neighbour(self, by: int) -> None:
        self.select(self.entries[(self.entries.index(self.selected) + by) % len(self.entries)])

    def apply(self, settings: Settings) -> None:
        """Start a new run. The last one stays, unless it never took a step."""
        run = Run(self.problem, settings)
        if self.selected.is_untouched and self.selected not in self.queue:
            self._discard([self.selected])
        self.select(*self.runs.add([run], self._speed_of))

    def restart(self) -> None:
        self.queue = [entry for entry in self.queue if entry is not self.selected]
        self.select(self.runs.restart(self.selected))

    def remove(self, entries: Sequence[ListedRun]) -> None:
        """One run always stays."""
        place = self.entries.index(self.selected)
        nearest = [*self.entries[place::-1], *self.entries[place:]]
        if kept := [entry for entry in nearest if entry not in entries]:
            self._discard(entries)
            self.runs.set_budget(self.runs.budget)
            self.select(kept[0])

    def compare(self, entries: Sequence[ListedRun]) -> None:
        for entry in self.entries:
            entry.is_compared = entry in entries
        self.changed()

    def solve_each(self, batch: Sequence[Settings]) -> None:
        """Solve with each of these settings in turn, and compare just those runs."""
        known = {entry.run.settings: entry for entry in (*self.entries, self.selected)}
        new = [Run(self.problem, settings) for settings in batch if settings not in known]
        if self.selected.is_untouched and self.run.settings not in batch:
            self._discard([self.selected])
        known |= {entry.run.settings: entry for entry in self.runs.add(new, self._speed_of)}
        chosen = [known[settings] for settings in batch]
        for entry in self.entries:
            entry.is_compared = entry in chosen
        # The selected run's method stays, since the next sweep or setting starts from it.
        alike = [entry for entry in chosen if entry.run.plan.method is self.run.plan.method]
        self.selected = self.selected if self.selected in chosen else (alike or chosen)[0]
        self.batch = object()
        self.finish_compared()

    def finish_compared(self) -> None:
        """The quick ones first, so that they need not wait."""
        compared = (entry for entry in self.entries if entry.is_compared)
        self.queue = sorted(compared, key=lambda entry: typical_steps(self.problem, entry.run.plan))
        for entry in self.entries:
            entry.player.pause()
            if entry in self.queue:
                entry.player.to_end()
        self.changed()

    def pause(self) -> None:
        self.queue = []
        for entry in self.entries:
            entry.player.pause()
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

    def lift_limit(self) -> None:
        self.run.reopen()
        self.steer(Player.follow)

    def mark(self, finding: Finding | None) -> None:
        """For the views to point out its parts."""
        self.selected.findings.mark(finding)
        self.changed()

    def set_speed(self, speed: float) -> None:
        self._chosen_speed = speed
        for entry in self.entries:
            entry.player.set_speed(speed)
        self.changed()

    def change_speed(self, by: int) -> None:
        place = SPEEDS.index(self.player.speed) + by
        self.set_speed(SPEEDS[max(0, min(place, len(SPEEDS) - 1))])

    def _speed_of(self, run: Run) -> float:
        return self._chosen_speed or watchable_speed(run)

    def _discard(self, entries: Sequence[ListedRun]) -> None:
        self.runs.discard(entries)
        self.queue = [entry for entry in self.queue if entry not in entries]

    def close(self) -> None:
        """Wait for files being written, and a moment for the rest. A long step is left behind."""
        self.on_change = lambda: None
        entries = self.entries
        self._discard(self.runs.every_entry())
        self.runs.entries = entries  # the views may still be painted
        deadline = time.monotonic() + _SECONDS_TO_JOIN
        for thread in [*self.jobs.close(), *self.runs.retired]:
            thread.join(max(0.0, deadline - time.monotonic()) if thread.daemon else None)
