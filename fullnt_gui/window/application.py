"""The process around a window: Qt's application, and what is set while its event loop runs."""

import gc
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from PySide6.QtCore import QMessageLogContext, Qt, QThread, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from fullnt_gui.desktop import WITHOUT_WINDOW
from fullnt_gui.window.main_window import MainWindow
from solver_core.errors import InputError
from solver_core.problem import Problem
from solver_core.record import Run

_SECONDS_TO_WAIT_FOR_FILE = 0.3  # a quick file is shown at once, and not after the first example
_SWITCH_INTERVAL = 0.0005  # seconds that the window's thread may have to wait for the solver's

_open_windows: list[MainWindow] = []
_qt_thread: threading.Thread | None = None  # the thread in which we started Qt, if we did


def check_running_qt() -> None:
    """Refuse an application that cannot open a window from this thread, where Qt would abort."""
    running = QApplication.instance()
    if not isinstance(running, QApplication):
        raise InputError(
            f"a {type(running).__name__} exists, which cannot have a window. "
            "Create a QApplication in its place"
        )
    _check_thread(is_qts=QThread.isMainThread())


def _check_thread(is_qts: bool) -> None:
    """Refuse any thread but the one that started Qt, even if that one has ended."""
    if not is_qts or _qt_thread not in (None, threading.current_thread()):
        raise InputError(
            "Qt was started in another thread, and only that one can open a window. Always call "
            "show from one thread, preferably the main one"
        )


def start_qt() -> None:
    global _qt_thread
    _check_thread(is_qts=True)
    _qt_thread = threading.current_thread()
    said: list[str] = []

    def listen(kind: QtMsgType, context: QMessageLogContext, text: str) -> None:
        said.append(text.strip())
        if kind == QtMsgType.QtFatalMsg:  # Qt aborts if this returns
            print(
                f"fullnt: Qt cannot open a window: {said[0]}\n{WITHOUT_WINDOW}",
                file=sys.stderr,
                flush=True,
            )
            os._exit(2)

    before = qInstallMessageHandler(listen)
    QApplication(["fullnt"])
    qInstallMessageHandler(before)
    QApplication.setApplicationName("FullNT")
    QApplication.setStyle("Fusion")


def leave_thread() -> None:
    """End Qt if this thread started it, since Python's exit would end it in the main thread."""
    is_ours = _qt_thread is threading.current_thread() is not threading.main_thread()
    if is_ours and not _open_windows and (running := QApplication.instance()):
        gc.collect()
        running.shutdown()


def show_window(source: Problem | Run | Path | None) -> None:
    """Show a window until it is closed, or return at once if an event loop is running."""
    window = MainWindow()
    window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    _open_windows.append(window)
    window.destroyed.connect(lambda: _open_windows.remove(window))
    if isinstance(source, Path):
        window.sources.open_file(source)
    elif isinstance(source, Run):
        window.sources.open_finished(source)
    elif source is not None:
        window.sources.open_problem(source)
    deadline = time.monotonic() + _SECONDS_TO_WAIT_FOR_FILE
    while source is not None and window.workbench.jobs.is_working and time.monotonic() < deadline:
        time.sleep(0.002)
    window.show()
    if source is not None:
        window.next_frame()
    if source is None or isinstance(source, Path):  # a program's own problem is not interrupted
        window.recovery.offer(window.sources)
    if source is None:
        window.workbench.solve_ahead()
        window.tour.offer_once()
        window.restart_frames()
    if not _is_in_event_loop() and not ipython_runs_qt():
        with tuned_for(window):
            _run_until_closed(window)


def _is_in_event_loop() -> bool:
    return QThread.currentThread().loopLevel() > 0


def _run_until_closed(window: MainWindow) -> None:
    """Run the event loop until our window closes, and not until the process's last one does."""
    is_waiting = True

    def leave() -> None:
        # Outside a loop, `exit` would end the next one as soon as it starts.
        if is_waiting and _is_in_event_loop():
            QApplication.exit()

    window.destroyed.connect(leave)
    try:
        QApplication.exec()
    finally:
        is_waiting = False


@contextmanager
def tuned_for(window: MainWindow) -> Iterator[None]:
    with ExitStack() as undo:
        undo.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(_SWITCH_INTERVAL)
        undo.callback(setattr, sys, "excepthook", sys.excepthook)
        sys.excepthook = lambda kind, error, trace: window.report(error)
        gc.freeze()  # or else a full collection walks every module, and drops frames
        undo.callback(gc.unfreeze)
        if threading.current_thread() is threading.main_thread():
            before = signal.signal(signal.SIGINT, lambda *_: window.bars.actions["quit"].trigger())
            undo.callback(signal.signal, signal.SIGINT, before)
        yield


def ipython_runs_qt() -> bool:
    """Whether IPython runs Qt's event loop between commands, as it does after `%gui qt`."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return str(getattr(shell, "active_eventloop", None)).startswith("qt")
