"""The main window arranges the panels and the views, and refreshes them once a frame."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import (
    QAction,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QGuiApplication,
    QIcon,
    QKeyEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QMainWindow,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from fullnt_gui.dialogs.messages import FaultDialog, tell
from fullnt_gui.panels.numbers import NumbersPanel
from fullnt_gui.panels.problem import ProblemPanel
from fullnt_gui.panels.progress import JobProgress, Timeline
from fullnt_gui.panels.result import ResultPanel
from fullnt_gui.panels.runs import RunsPanel
from fullnt_gui.panels.settings import SettingsPanel
from fullnt_gui.plots.colours import Ink
from fullnt_gui.resources import ICON, gallery
from fullnt_gui.state.jobs import drawing
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.recomputed import recomputed_warning
from fullnt_gui.widgets.controls import show_text, text_label
from fullnt_gui.window import commands
from fullnt_gui.window.bars import Bars
from fullnt_gui.window.commands import Command
from fullnt_gui.window.exports import Exports
from fullnt_gui.window.frame_rate import FrameRate
from fullnt_gui.window.layout import Columns, Tabs
from fullnt_gui.window.preferences import Appearance, Preferences
from fullnt_gui.window.recovery import Recovery
from fullnt_gui.window.sources import Sources
from fullnt_gui.window.study import StudyWindow
from fullnt_gui.window.tour import Tour
from solver_core.errors import InputError
from solver_core.record import DEFAULT_BUDGET

_LOW_WINDOW = 44  # lines of text
_ALONG = (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Home, Qt.Key.Key_End)
_OWN_KEYS: dict[type[QWidget], tuple[Qt.Key, ...]] = {
    QAbstractButton: (Qt.Key.Key_Space,),
    QComboBox: (Qt.Key.Key_Space,),
    QAbstractSlider: _ALONG,
    QTabBar: _ALONG,
    QAbstractItemView: (Qt.Key.Key_Space, *_ALONG),
}


class MainWindow(QMainWindow):
    """The window opens on the first example."""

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
        actions: dict[str, QAction] = {}  # the tabs need them only once they are shown
        self.tabs = Tabs(workbench, actions)
        self.columns = Columns()
        self._appearance = Appearance(self, self.columns, self.tabs, workbench, preferences)
        self.sources = Sources(self, workbench, preferences, self.exports, self.tabs)
        self.recovery = Recovery(self, workbench, preferences.recovery_folder)
        self.tour = Tour(workbench, self.tabs, self.exports, preferences)
        self._study = study = StudyWindow(self, workbench, self.exports, preferences)
        menus = (
            commands.file_menu(workbench, self.sources, self.exports, self.close)
            | commands.export_menu(workbench, self.exports, self.tabs)
            | commands.run_menu(self, workbench, self.exports, self.tabs, preferences, study.show)
            | commands.view_menu(self.tabs, self._appearance)
            | commands.help_menu(self, actions, self.tour.start)
        )
        self.bars = Bars(self, workbench, preferences, menus, self._run, self.sources.open_file)
        actions |= self.bars.actions
        self.problem, self.settings = ProblemPanel(workbench, actions), SettingsPanel(workbench)
        self.runs = RunsPanel(workbench, actions)
        self.timeline = Timeline(workbench, actions)
        self.numbers = NumbersPanel(workbench)
        self.result = ResultPanel(workbench, actions, self.sources.open_reduced)
        self.note = text_label()
        self.recomputed = text_label()
        self.job_progress = JobProgress(workbench.jobs)
        self._arrange()

        self._view_stamp: object = None
        self._panel_stamp: object = None
        self._may_close = self._is_closing = False
        self._last_fault = ""
        self._frame_rate = FrameRate(workbench)
        self._timer = QTimer(self, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.next_frame)
        self.restart_frames()
        self.settings.variant_asked.connect(actions["variant"].trigger)
        self.settings.method_chosen.connect(self.sources.prefer_method)
        actions["reset"].triggered.connect(lambda: self.sources.prefer_method(""))
        self.tabs.changed.connect(workbench.changed)
        self.tabs.export_asked.connect(self.exports.figure)
        self.tour.shown.connect(self.columns.pin)
        self.tour.shown.connect(lambda: self.problem.setVisible(self.tour.number is None))
        self.columns.folded.connect(self._place_note)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_scheme)
        self._apply_scheme()
        self._refresh_panels()
        workbench.on_change = self.refresh  # the views are first drawn when they have their sizes
        self.setFocus()

    def _arrange(self) -> None:
        sidebar = self.tour, self.problem, self.settings, self.result, self.runs
        main = self.tabs, self.recomputed, self.timeline, self.numbers, self.note
        self.columns.arrange(
            _column(*sidebar, stretched=4, left=12),
            _column(*main, stretched=0, left=0),
        )
        self.setCentralWidget(self.columns)
        self.statusBar().addPermanentWidget(self.job_progress)
        self.statusBar().setFixedHeight(self.fontMetrics().height() + 10)
        self.job_progress.refresh()
        self._appearance.restore_layout()

    def _apply_scheme(self) -> None:
        """This slot is the window's own, so that Qt disconnects it when the window is deleted."""
        self._appearance.apply_scheme()

    def restart_frames(self) -> None:
        """Put the next frame one whole interval away, so that Qt paints the window first."""
        self._timer.start(self._frame_rate.next_interval())

    def next_frame(self) -> None:
        """In play, a frame waits for the cursor's pictures, so that it shows one iterate."""
        rate, workbench = self._frame_rate, self.workbench
        try:
            if rate.is_held():
                return
            if rate.awaited:
                self._show_frame()
            if (interval := rate.next_interval()) != self._timer.interval():
                self._timer.setInterval(interval)
            is_playing = workbench.player.is_playing
            workbench.tick()
            self.recovery.update()
            if not (is_playing and rate.work_ahead(self.tabs.prepare)):
                self._show_frame()
        except Exception as error:
            self.report(error)

    @drawing()
    def _show_frame(self) -> None:
        self.workbench.jobs.poll()
        self._refresh_status_bar()
        if is_text_due := self._frame_rate.is_text_due():
            self._refresh_panels()
        self.tabs.hold_layouts(not is_text_due)
        self._refresh_view()

    def _refresh_status_bar(self) -> None:
        """Show the status bar, unless it is empty and the window is low."""
        self.job_progress.refresh()
        is_low = self.height() < _LOW_WINDOW * self.fontMetrics().height()
        has_news = bool(self.statusBar().currentMessage()) or not self.job_progress.isHidden()
        self.statusBar().setVisible(has_news or not is_low)

    def refresh(self) -> None:
        self.tabs.hold_layouts(False)
        self._refresh_panels()
        self._refresh_view()

    def _refresh_view(self) -> None:
        self._frame_rate.awaited = set()
        if self._view_stamp != (stamp := self.workbench.stamp()):
            self._view_stamp = stamp
            self.timeline.refresh()
            self.numbers.refresh()
            self.tabs.refresh()

    def _refresh_panels(self) -> None:
        # A job may replay an iterate at any time, and that does not change the stamp.
        warning = recomputed_warning(self.workbench.run.deviations, self.workbench.cursor)
        show_text(self.recomputed, warning, Ink.BAD)
        if self._panel_stamp != (stamp := self.workbench.stamp()):
            self._panel_stamp = stamp
            self.setWindowTitle(f"{self.workbench.problem.name.replace('[*]', '[*][*]')} – FullNT")
            parts = self.bars, self.problem, self.settings, self.runs, self.result
            for part in parts:
                part.refresh()
            method, result = self.workbench.run.plan.method_name, self.result.heading.text()
            self.columns.button.setText(f"{method} · {result}")
            self._place_note()

    def _place_note(self) -> None:
        """Where the sidebar has no room, an example's explanation takes the numbers' place."""
        note = self.workbench.note if self.columns.lacks_room else ""
        show_text(self.note, note)
        self.numbers.setVisible(not note)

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
        command.run()

    def event(self, event: QEvent) -> bool:
        is_offer = event.type() == QEvent.Type.ShortcutOverride
        if (
            is_offer
            and isinstance(event, QKeyEvent)
            and _control_keeps_key(self.focusWidget(), event)
        ):
            event.accept()
            return True
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.bars.fit_tool_bar()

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
        if not self._may_close:
            # Where there is nothing to ask, this sets `_may_close` at once.
            listed_runs, self._is_closing = self.workbench.runs.all_runs(), True
            offer_runs = partial(self.exports.offer_to_save, listed_runs, self.close_without_asking)
            self.exports.offer_to_finish(partial(self._study.offer_to_export, offer_runs))
            self._is_closing = False
        event.setAccepted(self._may_close)
        if self._may_close:
            self._timer.stop()
            self.tour.leave()
            self._appearance.save_layout()
            self.workbench.close()
            self.recovery.close()

    def close_without_asking(self) -> None:
        self._may_close = True
        if not self._is_closing:
            self.close()


def _column(*parts: QWidget, stretched: int, left: int) -> QWidget:
    """Stack the parts. One takes the spare height, or leaves it empty while it is hidden."""
    column = QWidget()
    layout = QVBoxLayout(column)
    layout.setContentsMargins(left, 6, 8 - left // 2, 4)
    layout.setSpacing(8 if left else 2)
    for number, part in enumerate(parts):
        layout.addWidget(part, int(number == stretched))
    layout.addStretch(0)
    return column


def _control_keeps_key(widget: QWidget | None, event: QKeyEvent) -> bool:
    """Whether the focused control keeps a key that is also a shortcut, as a button keeps Space."""
    is_plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
    return is_plain and any(
        isinstance(widget, kind) and event.key() in keys for kind, keys in _OWN_KEYS.items()
    )
