"""Ask before runs that are not saved are lost."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from fullnt_gui.dialogs.messages import ask
from fullnt_gui.plots.notation import duration
from fullnt_gui.state.listed_run import ListedRun, by_problem, would_be_missed
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.window.exports import Exports


class DiscardGuard:
    def __init__(self, window: QWidget, workbench: Workbench, exports: Exports) -> None:
        self._window, self._workbench, self._exports = window, workbench, exports

    def confirm(self, listed_runs: Sequence[ListedRun], proceed: Callable[[], object]) -> None:
        """One question for each problem."""
        for group in by_problem(listed_runs):
            proceed = partial(self._confirm_one, group, proceed)
        proceed()

    def _confirm_one(self, listed_runs: Sequence[ListedRun], proceed: Callable[[], object]) -> None:
        """Saving puts all these runs into one file."""
        if not (missed := would_be_missed(listed_runs)):
            proceed()
            return
        self._workbench.pause()
        first = missed[0]
        which = f"“{first.run.name}”" if first.run.name else f"Run #{first.number}"
        which, verb = (which, "is") if len(missed) == 1 else (f"{len(missed)} runs", "are")
        seconds = duration(sum(listed.seconds for listed in missed))
        ask(
            self._window,
            f"{which} of {first.run.problem.name} took {seconds} and {verb} not saved.",
            {"&Save…": lambda: self._exports.save(listed_runs, proceed), "&Discard": proceed},
        )
