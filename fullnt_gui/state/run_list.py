"""The runs of the open problem, which share one budget of memory."""

import threading
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fullnt_gui.plots.comparison.compared_run import ComparedRun, compared_runs
from fullnt_gui.state.driver import Driver
from fullnt_gui.state.findings import RunFindings
from fullnt_gui.state.opening import OpenedRun, watchable_speed
from fullnt_gui.state.player import Player
from fullnt_gui.text.captions import distinguishing_settings
from fullnt_gui.text.outcome import status_words
from solver_core.ipm.planning import Settings
from solver_core.record import Run, SavedRun
from solver_core.solving import Source

LONG_RUN_SECONDS = 10  # of solving
_HELP = {
    Source.DIAGNOSTIC_RUN: " by a diagnostic run",
    Source.MOVED_ORIGIN: " by a diagnostic run",
    Source.REDUCED: " by reduction",
}


class ListedRun:
    def __init__(self, run: Run, number: int, speed: float) -> None:
        self.run, self.number = run, number
        self.player, self.driver = Player(run, speed), Driver(run)
        self.findings = RunFindings(run)
        self.is_compared = True
        self.is_solved_ahead = False  # for the first screen, and not because the user asked
        self.is_waiting = False  # for its turn in a comparison
        self.earlier_settings: tuple[Settings, ...] = ()  # that Undo goes back to, the latest last
        self.saved_k, self._saved_name = -1, ""

    def note_saved(self, k: int, name: str) -> None:
        self.saved_k, self._saved_name = k, name

    def retire(self) -> None:
        self.driver.retire()
        self.findings.cancel()

    @property
    def is_unsaved(self) -> bool:
        return self.run.last_k > self.saved_k or self.run.name != self._saved_name

    @property
    def is_untouched(self) -> bool:
        is_new = self.run.last_k <= 0 and self.run.verdict is None
        return (is_new or (self.is_solved_ahead and self.player.cursor == 0)) and not self.run.name

    @property
    def seconds(self) -> float:
        return self.run.trace.row(-1).seconds if self.run.last_k >= 0 else 0.0

    @property
    def took_long(self) -> bool:
        return self.seconds >= LONG_RUN_SECONDS

    @property
    def status(self) -> str:
        if (verdict := self.run.verdict) is not None:
            return status_words(verdict) + _HELP.get(verdict.source, "")
        if self.is_waiting:
            return "waiting"
        if self.player.is_playing or self.driver.is_busy:
            return "running"
        return "ready" if self.run.last_k <= 0 else "paused"


def worth_saving(listed_runs: Sequence[ListedRun]) -> list[ListedRun]:
    """Return the unsaved runs, or none if the only one at stake is quick and has no name."""
    touched = [listed for listed in listed_runs if not listed.is_untouched]
    if len(touched) == 1 and not touched[0].run.name and not touched[0].took_long:
        return []
    return [listed for listed in touched if listed.is_unsaved]


def grouped_by_problem(listed_runs: Sequence[ListedRun]) -> list[list[ListedRun]]:
    groups: list[list[ListedRun]] = []
    for listed in listed_runs:
        # A problem that was made from another may have the same data, but numbers its own runs.
        is_new = not groups or any(other.number == listed.number for other in groups[-1])
        if is_new or not listed.run.problem.has_data_of(groups[-1][0].run.problem):
            groups.append([])
        groups[-1].append(listed)
    return groups


class SetAside(NamedTuple):
    """The runs of a problem are set aside while a problem that was made from it is open."""

    listed_runs: list[ListedRun]
    selected: ListedRun
    note: str
    is_relaxed: bool


class LiveChange:
    """The run that a slider or the objective's arrow made last, which its next move replaces."""

    listed: ListedRun | None = None
    grasp: object = None  # stands for one grasp of a control, until it is let go
    made_by: object = None  # the grasp that made the run


class RunList:
    def __init__(self, budget: int) -> None:
        self.listed_runs: list[ListedRun] = []
        self.set_aside: list[SetAside] = []  # the latest last
        self.budget = budget
        self.chosen_speed: float | None = None  # by the user, for all runs of the problem
        self.retired: list[threading.Thread] = []  # those of discarded runs, still in a step
        self._compared: list[ComparedRun] = []
        self._compared_state: object = None

    def all_runs(self) -> list[ListedRun]:
        return [
            *(listed for each in self.set_aside for listed in each.listed_runs),
            *self.listed_runs,
        ]

    def compared(self) -> list[ComparedRun]:
        """Return the ticked runs. Several views ask in every frame, so the answer is kept."""
        ticked = [
            (each.run, each.number, each.status) for each in self.listed_runs if each.is_compared
        ]
        state = [(run.token, run.name, run.plan.max_iter, *rest) for run, *rest in ticked]
        if state != self._compared_state:
            self._compared_state, self._compared = state, compared_runs(ticked)
        return self._compared

    def chosen_settings(self) -> list[list[str]]:
        """Name, for each run, the user's settings that tell it from the others of its method."""
        runs = [listed.run for listed in self.listed_runs]
        return [
            [text for name, text in own.items() if getattr(run.settings, name) is not None]
            for run, own in zip(runs, distinguishing_settings(runs), strict=True)
        ]

    def add(self, runs: Iterable[Run]) -> list[ListedRun]:
        first = 1 + max((listed.number for listed in self.listed_runs), default=0)
        added = [
            ListedRun(run, number, self.chosen_speed or watchable_speed(run))
            for number, run in enumerate(runs, first)
        ]
        self.listed_runs += added
        self.set_budget(self.budget)
        return added

    def add_saved(self, saved: Sequence[SavedRun]) -> None:
        """Add saved runs. They keep their numbers, unless one of those is taken."""
        taken = {listed.number for listed in self.listed_runs}
        keeps_numbers = taken.isdisjoint(each.number for each in saved)
        for listed, each in zip(self.add(each.run for each in saved), saved, strict=True):
            listed.number = each.number if keeps_numbers else listed.number
            listed.is_compared = each.is_compared
            listed.note_saved(listed.run.last_k, listed.run.name)

    def restart(self, old: ListedRun) -> ListedRun:
        run = Run(old.run.problem, old.run.settings)
        run.name, place = old.run.name, self.listed_runs.index(old)
        self.discard([old])
        self.listed_runs.insert(place, ListedRun(run, old.number, old.player.speed))
        self.set_budget(self.budget)
        return self.listed_runs[place]

    def discarded_by(self, opened: OpenedRun) -> list[ListedRun]:
        """Return the runs that opening discards. Saved runs of the open problem join the list."""
        problem = opened.run.problem
        if not (
            opened.saved
            and self.listed_runs
            and problem.has_data_of(self.listed_runs[0].run.problem)
        ):
            return self.all_runs()
        return [
            listed
            for listed in self.listed_runs
            if listed.is_untouched or any(_is_copy(listed.run, each.run) for each in opened.saved)
        ]

    def discard(self, listed_runs: Sequence[ListedRun]) -> None:
        for listed in listed_runs:
            listed.retire()
        threads = [*self.retired, *(listed.driver.thread for listed in listed_runs)]
        self.retired = [thread for thread in threads if thread is not None and thread.is_alive()]
        self.listed_runs = [listed for listed in self.listed_runs if listed not in listed_runs]
        self.set_aside = [each for each in self.set_aside if each.selected not in listed_runs]

    def set_budget(self, budget: int) -> None:
        self.budget = budget
        for listed in (listed_runs := self.all_runs()):
            listed.driver.set_budget(budget // len(listed_runs))


def _is_copy(run: Run, saved: Run) -> bool:
    """Whether a run is a copy of a saved one. The time taken tells it from a mere repeat."""
    if (run.settings, run.name, run.last_k) != (saved.settings, saved.name, saved.last_k):
        return False
    return run.trace.row(-1).seconds == saved.trace.row(-1).seconds
