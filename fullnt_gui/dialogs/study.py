"""The dialog in which a study is planned, run and read."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QAbstractItemView,
    QDialogButtonBox,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from fullnt_gui.dialogs.form import Dialog
from fullnt_gui.dialogs.study_form import StudyForm
from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Plot
from fullnt_gui.state.jobs import Job
from fullnt_gui.state.variants import KeptVariants
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.study.definition import GeneratedProblems, Study
from fullnt_gui.study.figures import growth_plots, profile_plots
from fullnt_gui.study.running import Estimate, Outcome, StudyRunner, estimate
from fullnt_gui.study.tables import MEASURES, by_problem, table_of_outcomes, table_of_problems
from fullnt_gui.widgets.controls import choice, named, row, show_text, text_label, tooltip
from fullnt_gui.widgets.live_plot import LivePlot
from fullnt_gui.widgets.tables import Table, copy_from
from solver_core import InputError
from solver_core.ipm.planning import Settings

_FIRST_STUDY = Study(
    (GeneratedProblems("random", (4, 6, 8), (1,)),),
    {"paper": Settings("certified"), "adaptive": Settings("adaptive")},
)
_MILLISECONDS_BETWEEN_LOOKS = 250
_TABLE_PAGE = 1


class StudyDialog(Dialog):
    """Closing only hides it, so a study goes on, and its results are there when it reopens."""

    run_chosen = Signal(object)  # an `Outcome`

    def __init__(self, parent: QWidget, workbench: Workbench, kept: KeptVariants) -> None:
        super().__init__(parent, "Study")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
        self._workbench = workbench
        self.outcomes: list[Outcome] = []
        self._runner: StudyRunner | None = None
        self._ready: tuple[Study, Estimate] | None = None
        self._estimating: Job | None = None
        self._running: Job | None = None
        self._wants_to_run = False  # once the estimate is there

        self.form, self.table = StudyForm(workbench, kept), Table("Results")
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        views = {name: name.replace("_", " ") for name in MEASURES} | {"": "a row for each run"}
        self.measure = choice("What the table shows", views, self._show_table)
        self.growth, self.profiles = [LivePlot()], [LivePlot(), LivePlot()]
        self.status, self.progress = text_label(), named(QProgressBar(), "Progress")
        self.pages = named(QTabWidget(), "Pages")
        self.open_file, self.save_file = self._button("Open…"), self._button("Save…")
        self.export_table = self._button("Export the table…")
        self.export_figure = self._button("Export a figure…")
        self.run = self._button("Run")
        self.buttons.addButton(QDialogButtonBox.StandardButton.Close)
        self._arrange()

        self._timer = QTimer(self, interval=_MILLISECONDS_BETWEEN_LOOKS)
        self._timer.timeout.connect(self._look_at_progress)
        self.run.clicked.connect(self._run_or_cancel)
        self.table.cellClicked.connect(self._choose)
        self.table.cellActivated.connect(self._choose)
        self.pages.currentChanged.connect(self._show_results)
        self.form.changed.connect(self._estimate)
        QShortcut(QKeySequence.StandardKey.Copy, self).activated.connect(lambda: copy_from(self))
        self.form.show_study(_FIRST_STUDY)
        self._show_results()

    def _button(self, text: str) -> QPushButton:
        """A click on it takes the keyboard, which ends the editing of a cell."""
        made = named(QPushButton(text), text)
        self.buttons.addButton(made, QDialogButtonBox.ButtonRole.ActionRole)
        return made

    def _arrange(self) -> None:
        results = QVBoxLayout(page := QWidget())
        results.addLayout(row("Show", self.measure, None, "A click on a cell opens its run."))
        results.addWidget(self.table)
        self.pages.addTab(self.form, "Plan")
        self.pages.addTab(page, "Table")
        for title, plots in (("Growth", self.growth), ("Profile", self.profiles)):
            layout = QHBoxLayout(page := QWidget())
            for plot in plots:
                layout.addWidget(plot, 1)
                plot.export_asked.connect(self.export_figure.click)
            self.pages.addTab(page, title)
        self.column.addWidget(self.pages, 1)
        for widget in (self.status, self.progress, self.buttons):
            self.column.addWidget(widget)
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)  # Enter ends the editing of a cell, and nothing else
        self.progress.hide()
        self.resize_in_lines(58, 36)

    @property
    def is_running(self) -> bool:
        return self._runner is not None and not self._runner.has_ended

    def say(self, text: str, ink: Ink = Ink.TEXT) -> None:
        show_text(self.status, text, ink)

    def _estimate(self) -> None:
        if self._estimating is not None:
            self._estimating.cancel()
        self._ready, self._wants_to_run = None, False
        try:
            study = self.form.study()
        except InputError as error:
            self._estimating = None
            self.say(f"This study cannot be run: {error}.", Ink.BAD)
            return

        def done(expected: Estimate) -> None:
            self._ready, self._estimating = (study, expected), None
            faults = [f"The study will skip this: {fault}." for fault in expected.faults[:2]]
            self.say("\n".join([expected.in_words(), *faults]), Ink.BAD if faults else Ink.TEXT)
            if self._wants_to_run:
                self._run_or_cancel()

        self.say("Estimating the time…")
        job = Job(lambda job: estimate(study, job.check), done, lane="estimate of a study")
        self._estimating = self._workbench.jobs.start(job)

    def _run_or_cancel(self) -> None:
        self._wants_to_run = self._estimating is not None
        if self._running is not None:
            self._running.cancel()
        elif self._ready is not None:
            self._start(StudyRunner(*self._ready, self._workbench.runs.budget))

    def _start(self, runner: StudyRunner) -> None:
        def work(job: Job) -> None:
            def keep_going() -> bool:
                job.share_done = runner.share_done
                return not job.is_cancelled

            runner.finish(keep_going)

        self._workbench.pause()  # so that the study's times are its own
        self._runner, self.outcomes = runner, []
        job = Job(work, lambda _: self._look_at_progress(), title="Running the study")
        self._running = self._workbench.jobs.start(job)
        self._timer.start()
        self.pages.setCurrentIndex(_TABLE_PAGE)
        self._show_results()
        self._look_at_progress()

    def _look_at_progress(self) -> None:
        assert self._runner is not None
        runner, has_ended = self._runner, self._runner.has_ended
        if has_ended:
            self._timer.stop()
            self._running = None
        if len(runner.outcomes) != len(self.outcomes):
            self.outcomes = list(runner.outcomes)
            self._show_results()
        self.say(runner.in_words())
        self.progress.setValue(int(100 * runner.share_done))
        self.progress.setVisible(not has_ended)
        self.run.setText("Run" if has_ended else "Cancel")
        for widget in (self.form, self.open_file):
            widget.setEnabled(has_ended)

    def _show_results(self) -> None:
        for widget in (self.export_table, self.export_figure):
            widget.setEnabled(bool(self.outcomes))
        self._show_table()
        for live, plot in zip([*self.growth, *self.profiles], self.plots(), strict=True):
            live.show_plot(replace(plot, shares_legend=False))

    def plots(self) -> list[Plot]:
        return [*growth_plots(self.outcomes), *profile_plots(self.outcomes)]

    def _show_table(self) -> None:
        shown = table_of_outcomes(self.outcomes, is_for_programs=False)
        if measure := self.measure.currentData():
            shown = table_of_problems(self.outcomes, measure)
        table = self.table
        table.exact = shown
        table.setColumnCount(len(shown.headers))
        table.setHorizontalHeaderLabels(shown.header_texts())
        table.fill(shown.texts(thousands=","))
        for line, outcomes in enumerate(self._cells()):
            for column, outcome in enumerate(outcomes):
                table.cell(line, column).setToolTip(tooltip(outcome.message))
        table.resizeColumnsToContents()

    def _cells(self) -> list[list[Outcome]]:
        """Return the outcome behind each cell. A problem's own columns lead to its first run."""
        if self.measure.currentData():
            return [own[:1] * 3 + own for own in by_problem(self.outcomes)]
        return [[outcome] * self.table.columnCount() for outcome in self.outcomes]

    def _choose(self, line: int, column: int) -> None:
        for outcome in self._cells()[line][column : column + 1]:
            if outcome.run is None:
                self.say(f"There is no run to open: {outcome.fault}.", Ink.BAD)
            elif self.isVisible():  # where one click activates a cell, it comes here twice
                self.run_chosen.emit(outcome)
