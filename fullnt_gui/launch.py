"""Start Qt and the window. Qt is imported only once the desktop is known to carry it."""

import os
import sys
import threading
from pathlib import Path

from fullnt_gui.bindings import (
    check_first_thread,
    check_other_bindings,
    importing_qt,
    is_qt_started,
)
from fullnt_gui.desktop import checked_desktop
from solver_core.errors import InputError
from solver_core.problem import Problem


def show_problem(problem: object) -> None:
    if "cvxpy" in sys.modules and isinstance(problem, sys.modules["cvxpy"].Problem):
        problem = Problem.from_cvxpy(problem)
    if not isinstance(problem, Problem):
        raise InputError("show needs a Problem, from load or Problem.from_arrays, or CVXPY's")
    _show(problem)


def run_command(file: Path | None) -> int:
    if file is not None and not os.path.exists(file):  # noqa: PTH110 (never raises)
        raise InputError(f"{file}: there is no such file. For the commands, see fullnt --help")
    _show(file)
    if any(thread.name.startswith("fullnt") for thread in threading.enumerate()):
        # A long step cannot be interrupted, and BLAS must not be torn down under it.
        sys.stdout.flush()
        os._exit(0)
    return 0


def _show(source: Problem | Path | None) -> None:
    check_other_bindings()
    if is_qt_started():
        with importing_qt():
            from fullnt_gui.window import application

        application.check_running_qt()
    else:
        check_first_thread()
        with importing_qt(), checked_desktop():
            from fullnt_gui.window import application

            application.start_qt()
    try:
        application.show_window(source)
    finally:
        application.leave_thread()
