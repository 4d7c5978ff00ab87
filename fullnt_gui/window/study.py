"""The study's dialog in the window: its files, its exports, and the way to one of its runs."""

from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from fullnt_gui.dialogs.files import choose_to_open
from fullnt_gui.dialogs.messages import ask
from fullnt_gui.dialogs.study import StudyDialog
from fullnt_gui.plots.colours import Ink
from fullnt_gui.state.opening import OpenedRun
from fullnt_gui.state.run_list import LONG_RUN_SECONDS
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.study.definition import STUDY_SUFFIXES, read_study, write_study
from fullnt_gui.study.figures import study_caption
from fullnt_gui.study.running import Outcome
from fullnt_gui.text.notation import duration
from fullnt_gui.text.table_formats import TABLE_SUFFIXES, write_table
from fullnt_gui.window.exports import Exports
from fullnt_gui.window.preferences import Preferences
from solver_core import InputError
from solver_core.record import SavedRun

_BACK = "This run is from the study. Run ▸ Study several problems leads back to it."


class _StudyFiles(Exports):
    """The questions and the messages belong to the dialog, and not to the window behind it."""

    def __init__(self, dialog: StudyDialog, workbench: Workbench, preferences: Preferences) -> None:
        super().__init__(dialog, workbench, preferences)
        self._dialog = dialog
        self.exported: list[Outcome] | None = None  # those of the last table that was written
        dialog.form.files_asked.connect(self._add_files)
        dialog.open_file.clicked.connect(lambda: self._choose_study())
        dialog.save_file.clicked.connect(lambda: self._save())
        dialog.export_table.clicked.connect(lambda: self._export_table())
        dialog.export_figure.clicked.connect(lambda: self._export_figure())

    def _say(self, message: str) -> None:
        self._dialog.say(message)

    def _stem(self) -> str:
        return "study"

    def _add_files(self) -> None:
        def add(path: Path) -> None:
            self._preferences.remember_folder("open", path)
            self._dialog.form.add_problem(path)

        folder = self._preferences.folder("open")
        choose_to_open(self._dialog, folder, add, "Add problems", takes_several=True)

    def _choose_study(self) -> None:
        choose_to_open(self._dialog, self._preferences.folder("export"), self._open, "Open a study")

    def _open(self, path: Path) -> None:
        try:
            self._dialog.form.show_study(read_study(path))
            self._dialog.pages.setCurrentWidget(self._dialog.form)
        except InputError as error:
            self._dialog.say(f"{error}.", Ink.BAD)

    def _save(self) -> None:
        try:
            write = partial(write_study, study=self._dialog.form.study())
        except InputError as error:
            self._dialog.say(f"This study cannot be saved: {error}.", Ink.BAD)
        else:
            self._export("Save the study", "plan", STUDY_SUFFIXES, write)

    def _export_table(self) -> None:
        outcomes = self._dialog.outcomes
        write = partial(write_table, table=self._dialog.table.contents())

        def written(_: object) -> None:
            self.exported = outcomes

        self._export("Export the table", "table", TABLE_SUFFIXES, write, written)

    def _export_figure(self) -> None:
        dialog = self._dialog
        plots = dialog.plots()
        shown = plots[1:] if dialog.profiles[0].isVisible() else plots[:1]
        self.figure_of(shown, study_caption(dialog.outcomes))


class StudyWindow:
    """The dialog is made when it is first asked for."""

    def __init__(
        self, window: QWidget, workbench: Workbench, exports: Exports, preferences: Preferences
    ) -> None:
        self._window, self._workbench = window, workbench
        self._exports, self._preferences = exports, preferences
        self._files: _StudyFiles | None = None

    @cached_property
    def _dialog(self) -> StudyDialog:
        dialog = StudyDialog(self._window, self._workbench, self._preferences.kept_variants())
        self._files = _StudyFiles(dialog, self._workbench, self._preferences)
        dialog.run_chosen.connect(self._open_run)
        return dialog

    def show(self) -> None:
        self._dialog.open()

    def offer_to_export(self, proceed: Callable[[], object]) -> None:
        """Before the window closes, ask about a study that is under way or took long."""
        if self._files is None:
            proceed()
            return
        outcomes = self._dialog.outcomes
        seconds = sum(each.seconds or 0.0 for each in outcomes)
        answers = {"&Show the study": self.show, "&Discard": proceed}
        if self._dialog.is_running:
            ask(self._window, "The study is still running.", answers)
        elif seconds >= LONG_RUN_SECONDS and outcomes is not self._files.exported:
            question = f"The study took {duration(seconds)}, and its table is not exported."
            ask(self._window, question, answers)
        else:
            proceed()

    def _open_run(self, chosen: Outcome) -> None:
        """The other runs of its problem come with it, ready for the Compare tab."""
        assert chosen.run is not None
        own = [each.run for each in self._dialog.outcomes if each.problem == chosen.problem]
        saved = [
            SavedRun(run, number, is_selected=run is chosen.run)
            for number, run in enumerate(filter(None, own), start=1)
        ]
        opened, workbench = OpenedRun(chosen.run, _BACK, saved), self._workbench
        self._dialog.reject()
        self._exports.offer_to_save(
            workbench.runs.discarded_by(opened), partial(workbench.open, opened)
        )
