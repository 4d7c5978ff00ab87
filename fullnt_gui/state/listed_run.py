"""A run in the window's list."""

from collections.abc import Sequence

from fullnt_gui.state.driver import Driver
from fullnt_gui.state.findings import RunFindings
from fullnt_gui.state.outcome import status_words
from fullnt_gui.state.player import Player
from solver_core.record import Run
from solver_core.verdict import Source

LONG_RUN_SECONDS = 10  # of solving
_HELP = {Source.DIAGNOSTIC_RUN: " by a diagnostic run", Source.REDUCED: " by reduction"}


class ListedRun:
    def __init__(self, run: Run, number: int, speed: float) -> None:
        self.run, self.number = run, number
        self.player, self.driver = Player(run, speed), Driver(run)
        self.findings = RunFindings(run)
        self.is_compared = True
        self.is_waiting = False  # for its turn in a comparison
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
        return self.run.last_k <= 0 and self.run.verdict is None and not self.run.name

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


def would_be_missed(listed_runs: Sequence[ListedRun]) -> list[ListedRun]:
    """Those that are not saved, unless all that goes is one quick run without a name."""
    touched = [listed for listed in listed_runs if not listed.is_untouched]
    if len(touched) == 1 and not touched[0].run.name and not touched[0].took_long:
        return []
    return [listed for listed in touched if listed.is_unsaved]


def by_problem(listed_runs: Sequence[ListedRun]) -> list[list[ListedRun]]:
    groups: list[list[ListedRun]] = []
    for listed in listed_runs:
        # A problem that was made from another may have the same data, but numbers its own runs.
        is_new = not groups or any(other.number == listed.number for other in groups[-1])
        if is_new or not listed.run.problem.has_data_of(groups[-1][0].run.problem):
            groups.append([])
        groups[-1].append(listed)
    return groups
