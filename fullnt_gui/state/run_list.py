"""The runs of the open problem, which share one budget of memory."""

import threading
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from fullnt_gui.plots.captions import distinguishing_settings
from fullnt_gui.plots.comparison import ComparedRun, compared_runs
from fullnt_gui.state.listed_run import ListedRun
from fullnt_gui.state.opening import OpenedRun
from solver_core.record import Run, SavedRun


class SetAside(NamedTuple):
    """The runs of a problem, while one that was made from it is open."""

    listed_runs: list[ListedRun]
    selected: ListedRun
    note: str


class RunList:
    def __init__(self, budget: int) -> None:
        self.listed_runs: list[ListedRun] = []
        self.set_aside: list[SetAside] = []  # the latest last
        self.budget = budget
        self.retired: list[threading.Thread] = []  # of discarded runs, with a step in hand
        self._compared: tuple[object, list[ComparedRun]] = (None, [])

    def with_those_set_aside(self) -> list[ListedRun]:
        return [
            *(listed for each in self.set_aside for listed in each.listed_runs),
            *self.listed_runs,
        ]

    def compared(self) -> list[ComparedRun]:
        """Several views ask in every frame, so the answer is kept."""
        ticked = [
            (each.run, each.number, each.status) for each in self.listed_runs if each.is_compared
        ]
        state = [(run.token, run.name, run.plan.max_iter, *rest) for run, *rest in ticked]
        if state != self._compared[0]:
            self._compared = state, compared_runs(ticked)
        return self._compared[1]

    def chosen_settings(self) -> list[list[str]]:
        """For each run, those that the user gave and that tell it from the others of its method."""
        runs = [listed.run for listed in self.listed_runs]
        return [
            [text for name, text in own.items() if getattr(run.settings, name) is not None]
            for run, own in zip(runs, distinguishing_settings(runs), strict=True)
        ]

    def add(self, runs: Iterable[Run], speed_of: Callable[[Run], float]) -> list[ListedRun]:
        first = 1 + max((listed.number for listed in self.listed_runs), default=0)
        added = [ListedRun(run, number, speed_of(run)) for number, run in enumerate(runs, first)]
        self.listed_runs += added
        self.set_budget(self.budget)
        return added

    def add_saved(self, saved: Sequence[SavedRun], speed_of: Callable[[Run], float]) -> None:
        """They keep their numbers, unless one of those is taken."""
        taken = {listed.number for listed in self.listed_runs}
        keeps_numbers = taken.isdisjoint(each.number for each in saved)
        for listed, each in zip(
            self.add((each.run for each in saved), speed_of), saved, strict=True
        ):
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
        """Saved runs of the open problem join the list, each once. Anything else replaces it."""
        problem = opened.run.problem
        if not (
            opened.saved
            and self.listed_runs
            and problem.has_data_of(self.listed_runs[0].run.problem)
        ):
            return self.with_those_set_aside()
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
        for listed in (listed_runs := self.with_those_set_aside()):
            listed.driver.set_budget(budget // len(listed_runs))


def _is_copy(run: Run, saved: Run) -> bool:
    """The time taken tells a copy from another run with the same settings."""
    if (run.settings, run.name, run.last_k) != (saved.settings, saved.name, saved.last_k):
        return False
    return run.trace.row(-1).seconds == saved.trace.row(-1).seconds
