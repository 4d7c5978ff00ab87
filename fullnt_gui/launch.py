"""Start Qt and the window. Qt is imported only once the desktop is known to carry it."""

import os
import sys
import threading
from pathlib import Path

from fullnt_gui.desktop import checked_desktop
from solver_core.errors import InputError
from solver_core.problem import Problem


def show_problem(problem: Problem) -> None:
    if not isinstance(problem, Problem):
        raise InputError("show needs a Problem, from load or Problem.from_arrays")
    _show(problem)


def run_command(file: Path | None) -> int:
    if file is not None and not file.exists():
        raise InputError(f"{file}: there is no such file. For the commands, see fullnt --help")
    _show(file)
    if any(thread.name.startswith("fullnt") for thread in threading.enumerate()):
        # A long step cannot be interrupted, and BLAS must not be torn down under it.
        sys.stdout.flush()
        os._exit(0)
    return 0


def _show(source: Problem | Path | None) -> None:
    if (
        "PySide6.QtWidgets" in sys.modules
        and sys.modules["PySide6.QtWidgets"].QApplication.instance()
    ):
        from fullnt_gui.window import application
    else:
        with checked_desktop():
            from fullnt_gui.window import application

            application.start_qt()
    application.show_window(source)
