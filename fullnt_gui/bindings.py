"""Sharing a process with other users of Qt: PyQt, pyqtgraph, IPython and the caller's own code."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from solver_core.errors import InputError

_OTHER_BINDINGS = ("PyQt6", "PyQt5", "PySide2")
_MEND = (
    "FullNT's window uses PySide6. Start Python anew with QT_API=pyside6, "
    "or save the problem and open it with: fullnt FILE"
)


def check_other_bindings() -> None:
    """Two bindings, or two versions of Qt 6, in one event loop would crash the interpreter."""
    for name in _OTHER_BINDINGS:
        if (core := sys.modules.get(f"{name}.QtCore")) is None:
            continue
        if core.QCoreApplication.instance() is not None and not is_qt_started():
            raise InputError(f"{name} already runs a Qt application here. {_MEND}")
        if name == "PyQt6" and core.qVersion().split(".")[:3] != _our_version():
            raise InputError(f"PyQt6 has loaded Qt {core.qVersion()}, which is not ours. {_MEND}")
    if (chosen := getattr(sys.modules.get("pyqtgraph.Qt"), "QT_LIB", "PySide6")) != "PySide6":
        raise InputError(f"pyqtgraph already uses {chosen}. {_MEND}")


def is_qt_started() -> bool:
    core = sys.modules.get("PySide6.QtCore")
    return core is not None and core.QCoreApplication.instance() is not None


def _our_version() -> list[str]:
    with importing_qt():
        import PySide6

    return PySide6.__version__.split(".")[:3]


@contextmanager
def importing_qt() -> Iterator[None]:
    """pyqtgraph would otherwise follow its variable, or prefer PyQt6."""
    before = os.environ.get("PYQTGRAPH_QT_LIB")
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    try:
        yield
    except ImportError as error:
        is_shared = any(name in sys.modules for name in _OTHER_BINDINGS)
        hint = f" {_MEND}" if is_shared else ""
        cause = " ".join(str(error).split())
        raise InputError(f"the window cannot be loaded: {cause}.{hint}") from error
    finally:
        del os.environ["PYQTGRAPH_QT_LIB"]
        if before is not None:
            os.environ["PYQTGRAPH_QT_LIB"] = before


def check_first_thread() -> None:
    if sys.platform == "darwin" and threading.current_thread() is not threading.main_thread():
        raise InputError("macOS opens windows only from the main thread, so call show there")


def ipython_runs_qt() -> bool:
    """After `%gui qt` or `%matplotlib qt`, the event loop runs between commands."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return str(getattr(shell, "active_eventloop", None)).startswith("qt")
