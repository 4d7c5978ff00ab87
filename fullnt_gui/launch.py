"""Start Qt and the window, in a process that PyQt, pyqtgraph or IPython may share.

Qt is imported only once it is known that a window can open.
"""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fullnt_gui.desktop import checked_desktop
from solver_core.errors import InputError
from solver_core.problem import Problem
from solver_core.record import Run

_OTHER_BINDINGS = ("PyQt6", "PyQt5", "PySide2")
_ADVICE = (
    "FullNT's window uses PySide6. Start Python anew with QT_API=pyside6, "
    "or save the problem and open it with: fullnt FILE"
)


def show_problem(problem: object) -> None:
    if "cvxpy" in sys.modules and isinstance(problem, sys.modules["cvxpy"].Problem):
        problem = _finished_run(problem) or Problem.from_cvxpy(problem)
    if not isinstance(problem, Problem | Run):
        raise InputError("show needs a Problem, from load or Problem.from_arrays, or CVXPY's")
    _show(problem)


def _finished_run(problem: object) -> Run | None:
    """Return the run in which FullNT has solved a CVXPY problem as it is now."""
    solver = sys.modules.get("solver_core.cvxpy")
    return result._run if solver and (result := solver.latest_result(problem)) else None


def run_command(file: Path | None) -> int:
    if file is not None and not os.path.exists(file):  # noqa: PTH110 (never raises)
        raise InputError(f"{file}: there is no such file. For the commands, see fullnt --help")
    _show(file)
    if any(thread.name.startswith("fullnt") for thread in threading.enumerate()):
        # A long step cannot be interrupted, and BLAS must not be torn down under it.
        sys.stdout.flush()
        os._exit(0)
    return 0


def _show(source: Problem | Run | Path | None) -> None:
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


def check_other_bindings() -> None:
    """Refuse to share the process with another binding or version of Qt, which would crash it."""
    for name in _OTHER_BINDINGS:
        if (core := sys.modules.get(f"{name}.QtCore")) is None:
            continue
        if core.QCoreApplication.instance() is not None and not is_qt_started():
            raise InputError(f"{name} already runs a Qt application here. {_ADVICE}")
        if name == "PyQt6" and core.qVersion().split(".")[:3] != _our_version():
            raise InputError(f"PyQt6 has loaded Qt {core.qVersion()}, which is not ours. {_ADVICE}")
    if (chosen := getattr(sys.modules.get("pyqtgraph.Qt"), "QT_LIB", "PySide6")) != "PySide6":
        raise InputError(f"pyqtgraph already uses {chosen}. {_ADVICE}")


def is_qt_started() -> bool:
    core = sys.modules.get("PySide6.QtCore")
    return core is not None and core.QCoreApplication.instance() is not None


def _our_version() -> list[str]:
    with importing_qt():
        import PySide6

    return PySide6.__version__.split(".")[:3]


@contextmanager
def importing_qt() -> Iterator[None]:
    """Make pyqtgraph use PySide6, and turn a failed import into an `InputError`."""
    before = os.environ.get("PYQTGRAPH_QT_LIB")
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    try:
        yield
    except ImportError as error:
        is_shared = any(name in sys.modules for name in _OTHER_BINDINGS)
        hint = f" {_ADVICE}" if is_shared else ""
        cause = " ".join(str(error).split())
        raise InputError(f"the window cannot be loaded: {cause}.{hint}") from error
    finally:
        del os.environ["PYQTGRAPH_QT_LIB"]
        if before is not None:
            os.environ["PYQTGRAPH_QT_LIB"] = before


def check_first_thread() -> None:
    if sys.platform == "darwin" and threading.current_thread() is not threading.main_thread():
        raise InputError("macOS opens windows only from the main thread, so call show there")
