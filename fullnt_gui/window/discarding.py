"""Ask before runs that took long are lost."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from fullnt_gui.dialogs.messages import ask
from fullnt_gui.model.listed_run import ListedRun
from fullnt_gui.model.workbench import Workbench
from fullnt_gui.plots.notation import duration
from fullnt_gui.window.exports import Exports


class DiscardGuard:
    def __init__(self, window: QWidget, workbench: Workbench, exports: Exports) -> None:
        self._window, self._workbench, self._exports = window, workbench, exports

    def confirm(self, entries: Sequence[ListedRun], proceed: Callable[[], object]) -> None:
        unsaved = [entry for entry in entries if entry.is_worth_saving]
        if not unsaved:
            proceed()
            return
        first, *rest = unsaved
        self._workbench.pause()
        seconds = duration(first.run.trace.row(-1).seconds)
        answers = {
            "&Save…": lambda: self._exports.save(first, lambda: self.confirm(rest, proceed)),
            "&Discard": lambda: self.confirm(rest, proceed),
        }
        question = (
            f"Run #{first.number} of {first.run.problem.name} took {seconds} and is not saved."
        )
        ask(self._window, question, answers)
