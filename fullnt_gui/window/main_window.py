"""The window arranges the panels and the views, and gives them a frame's beat."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, Qt, QTimer
from PySide6.QtGui import (
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QGuiApplication,
    QIcon,
    QKeyEvent,
)
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QLineEdit,
    QMainWindow,
    QScrollArea,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from fullnt_gui.dialogs.messages import FaultDialog, ask, tell
from fullnt_gui.model.listed_run import ListedRun
from fullnt_gui.model.workbench import Workbench
from fullnt_gui.panels.job_progress import JobProgress
from fullnt_gui.panels.numbers import NumbersPanel
from fullnt_gui.panels.problem import ProblemPanel
from fullnt_gui.panels.result import ResultPanel
from fullnt_gui.panels.runs import RunsPanel
from fullnt_gui.panels.settings import SettingsPanel
from fullnt_gui.panels.timeline import Timeline
from fullnt_gui.plots.notation import duration
from fullnt_gui.resources import ICON, gallery
from fullnt_gui.window import keys, theme
from fullnt_gui.window.bars import Bars
from fullnt_gui.window.commands import Command
from fullnt_gui.window.exports import Exports
from fullnt_gui.window.preferences import Preferences
from fullnt_gui.window.sources import Sources
from fullnt_gui.window.tabs import Tabs
from solver_core.errors import InputError
from solver_core.record.run import DEFAULT_BUDGET

_FRAME_MILLISECONDS = 40
_HURRIED_FRAME_MILLISECONDS = 58  # drawing takes the interpreter from the solver
_SIDE_WIDTH = 14  # lines of text


class MainWindow(QMainWindow):
    """It opens on the first example. The commands work through these parts."""

    workbench: Workbench
    sources: Sources
    exports: Exports
    bars: Bars
    tabs: Tabs

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # while it has the focus, the keys play
        self.setWindowIcon(QIcon(str(ICON)))
        self.preferences = preferences = Preferences()
        self.workbench = workbench = Workbench(
            gallery()[0].open(), preferences.get("budget", DEFAULT_BUDGET)
        )
        self.exports = Exports(self, workbench, preferences)
        self.sources = Sources(
            self,
            workbench,
            preferences,
            self.confirm_discard,
            lambda title: self.tabs.show_view(title),
        )
        self.bars = Bars(self, workbench, preferences, self._run, self.sources.open_file)
        actions = self.bars.actions
        self.problem, self.settings = ProblemPanel(workbench), SettingsPanel(workbench)
        self.runs = RunsPanel(workbench, actions)
        self.tabs, self.timeline = Tabs(workbench, actions), Timeline(workbench, actions)
        self.numbers, self.result = NumbersPanel(workbench), ResultPanel(workbench, actions)
        self.job_progress = JobProgress(workbench.jobs)
        self._arrange()

        self._stamp: object = None
        self._may_close = False
        self._last_fault = ""
        self._timer = QTimer(
            self, interval=_FRAME_MILLISECONDS, timerType=Qt.TimerType.PreciseTimer
        )
        self._timer.timeout.connect(self.next_frame)
        self._timer.start()
        workbench.on_change = self.refresh
        self.tabs.currentChanged.connect(lambda _: workbench.changed())
        self.tabs.export_asked.connect(lambda number: self.exports.figure(self.tabs.view(), number))
        QGuiApplication.styleHints().colorSchemeChanged.connect(self.apply_scheme)
        self.apply_scheme()
        self.setFocus()

    def _arrange(self) -> None:
        self._splitter = QSplitter(childrenCollapsible=False)
        self._splitter.addWidget(
            _scrolling(_column(self.problem, self.settings, self.runs, stretched=2))
        )
        self._splitter.addWidget(_column(self.tabs, self.timeline, stretched=0, margin=0))
        self._splitter.addWidget(
            _scrolling(_column(self.numbers, self.result, QWidget(), stretched=2))
        )
        self._splitter.setStretchFactor(1, 1)
        self.setCentralWidget(self._splitter)
        self.statusBar().addPermanentWidget(self.job_progress)
        self.statusBar().setFixedHeight(self.fontMetrics().height() + 10)
        self.job_progress.refresh()
        self._use_default_layout()
        self.restoreGeometry(self.preferences.get("layout/window", QByteArray()))
        self._splitter.restoreState(self.preferences.get("layout/panels", QByteArray()))

    def _use_default_layout(self) -> None:
        room, side = self.screen().availableGeometry(), _SIDE_WIDTH * self.fontMetrics().height()
        self.resize(min(1400, room.width()), min(860, room.height() - 30))
        self._splitter.setSizes([side, self.width() - 2 * side, side])

    def reset_layout(self) -> None:
        self.preferences.forget("layout", "folders")
        self.showNormal()
        self._use_default_layout()

    def apply_scheme(self) -> None:
        palette = theme.palette(theme.is_dark_scheme(self.preferences.get("scheme", "")))
        if (
            QApplication.applicationName() == "FullNT"
        ):  # another program's windows are not ours to paint
            QApplication.setPalette(palette)
        self.setPalette(palette)
        for widget in self.findChildren(QWidget):
            if (
                sheet := widget.styleSheet()
            ):  # such a widget keeps the palette that it was styled in
                widget.setStyleSheet(sheet)
        self.workbench.changed()

    def next_frame(self) -> None:
        try:
            self.workbench.tick()
            self.job_progress.refresh()
            self.refresh()
            interval = (
                _HURRIED_FRAME_MILLISECONDS if self.workbench.is_hurrying else _FRAME_MILLISECONDS
            )
            if interval != self._timer.interval():
                self._timer.setInterval(interval)
        except Exception as error:
            self.report(error)

    def refresh(self) -> None:
        if self._stamp != (stamp := self.workbench.stamp()):
            self._stamp = stamp
            self.setWindowTitle(f"{self.workbench.problem.name.replace('[*]', '[*][*]')} – FullNT")
            parts = (
                self.bars,
                self.problem,
                self.settings,
                self.runs,
                self.timeline,
                self.numbers,
                self.result,
                self.tabs,
            )
            for part in parts:
                part.refresh()

    def report(self, error: BaseException) -> None:
        """Show an error. A fault that comes with every frame is shown once."""
        if isinstance(error, InputError):
            tell(self, str(error))
        elif isinstance(error, MemoryError):
            tell(self, "There is not enough free memory. Delete a run, or close other programs.")
        elif repr(error) != self._last_fault:
            self._last_fault = repr(error)
            FaultDialog(self, error).open()
            QTimer.singleShot(0, self, self.workbench.pause)

    def _run(self, command: Command) -> None:
        self._last_fault = ""
        if isinstance(self.focusWidget(), QLineEdit | QAbstractSpinBox):
            self.setFocus()  # what was typed takes effect first
        command.run(self)

    def confirm_discard(self, entries: Sequence[ListedRun], proceed: Callable[[], object]) -> None:
        unsaved = [entry for entry in entries if entry.is_worth_saving]
        if not unsaved:
            proceed()
            return
        first, *rest = unsaved
        self.workbench.pause()
        seconds = duration(first.run.trace.row(-1).seconds)
        answers = {
            "&Save…": lambda: self.exports.save(first, lambda: self.confirm_discard(rest, proceed)),
            "&Discard": lambda: self.confirm_discard(rest, proceed),
        }
        ask(
            self,
            f"Run #{first.number} of {first.run.problem.name} took {seconds} and is not saved.",
            answers,
        )

    def event(self, event: QEvent) -> bool:
        is_offer = event.type() == QEvent.Type.ShortcutOverride
        if is_offer and isinstance(event, QKeyEvent) and keys.belongs_to(self.focusWidget(), event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Escape cancels loading, and gives the keys back to playback."""
        if event.key() == Qt.Key.Key_Escape:
            self.job_progress.cancel_job()
            self.setFocus()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        file = next(url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile())
        self.sources.open_file(Path(file))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close and any(entry.is_worth_saving for entry in self.workbench.entries):
            event.ignore()
            self.confirm_discard(self.workbench.entries, self.close_without_asking)
            return
        self._timer.stop()
        self.preferences.set("layout/window", self.saveGeometry())
        self.preferences.set("layout/panels", self._splitter.saveState())
        self.workbench.close()

    def close_without_asking(self) -> None:
        self._may_close = True
        self.close()


def _column(*parts: QWidget, stretched: int, margin: int = 8) -> QWidget:
    column = QWidget()
    layout = QVBoxLayout(column)
    layout.setContentsMargins(margin, 6, margin, 0)
    for number, part in enumerate(parts):
        layout.addWidget(part, int(number == stretched))
    return column


def _scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setMinimumWidth(12 * content.fontMetrics().height())
    area.setWidget(content)
    return area
