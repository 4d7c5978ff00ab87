"""`show` beside other users of Qt. Each case needs a process of its own."""

import os
import subprocess
import sys

import pytest

from tests.data import ROOT

START = """
import sys, threading, types
import fullnt_gui, solver_core

def show():
    try:
        fullnt_gui.show(solver_core.Problem.from_arrays([[1]], [[[1]]], [1], name="mine"))
        print("returned")
    except solver_core.InputError as error:
        print("refused:", error)

def close_when_shown():
    from PySide6.QtCore import QTimer
    from fullnt_gui.window.main_window import MainWindow
    MainWindow.showEvent = lambda window, event: QTimer.singleShot(50, window.close)

def module(name, **contents):
    sys.modules[name] = types.ModuleType(name)
    vars(sys.modules[name]).update(contents)
"""


@pytest.fixture
def output_of(tmp_path):
    def run(script, **added):
        env = os.environ | {"XDG_CONFIG_HOME": str(tmp_path)} | added
        command = [sys.executable, "-c", START + script]
        return subprocess.check_output(command, cwd=ROOT, env=env, encoding="utf-8", timeout=120)

    return run


def test_it_returns_while_another_window_stays_open(output_of):
    script = """
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QWidget
app, other = QApplication([]), QWidget()
other.show()
close_when_shown()
show()
print(other.isVisible(), other.close())
show()
QTimer.singleShot(0, lambda: loop.exit(7))
print((loop := QEventLoop()).exec())
"""
    assert output_of(script).split() == ["returned", "True", "True", "returned", "7"]


def test_it_returns_at_once_where_ipython_runs_the_event_loop(output_of):
    script = """
module("IPython", get_ipython=lambda: types.SimpleNamespace(active_eventloop="qt6"))
show()
from PySide6.QtWidgets import QApplication
print([window.close() for window in QApplication.topLevelWidgets() if window.isVisible()])
"""
    assert output_of(script).split() == ["returned", "[True]"]


def test_pyqtgraph_is_kept_to_our_binding(output_of):
    script = """
module("PyQt6")
module("IPython", get_ipython=lambda: types.SimpleNamespace(active_eventloop="qt"))
show()
import os, pyqtgraph
print(pyqtgraph.Qt.QT_LIB, os.environ["PYQTGRAPH_QT_LIB"])
"""
    assert output_of(script, PYQTGRAPH_QT_LIB="PyQt5").split() == ["returned", "PySide6", "PyQt5"]


@pytest.mark.skipif(sys.platform == "darwin", reason="only the main thread has windows there")
def test_only_the_thread_that_started_qt_can_show(output_of):
    script = """
close_when_shown()
for work in (lambda: (show(), show()), show):
    (thread := threading.Thread(target=work)).start()
    thread.join()
show()
"""
    lines = output_of(script).splitlines()
    assert lines[:2] == ["returned"] * 2
    assert ["another thread" in line for line in lines[2:]] == [True, True]


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("from PySide6 import QtCore; app = QtCore.QCoreApplication([])", "a QCoreApplication"),
        ("from PySide6 import QtGui; app = QtGui.QGuiApplication([])", "a QGuiApplication"),
        ("module('pyqtgraph.Qt', QT_LIB='PyQt5')", "pyqtgraph already uses PyQt5"),
        (
            "module('PyQt5.QtCore', QCoreApplication=types.SimpleNamespace(instance=object))",
            "PyQt5 already runs",
        ),
        (
            "app = types.SimpleNamespace(instance=lambda: None)\n"
            "module('PyQt6.QtCore', QCoreApplication=app, qVersion=lambda: '6.2.0')",
            "PyQt6 has loaded Qt 6.2.0",
        ),
    ],
    ids=["core", "gui", "pyqtgraph", "application", "version"],
)
def test_what_cannot_work_is_refused(output_of, script, cause):
    assert cause in output_of(script + "\nshow()")
