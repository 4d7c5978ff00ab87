"""Check that a window can open here, since Qt would abort and often name the wrong cause."""

import ctypes
import importlib.util
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from solver_core.errors import InputError

# Qt's wheel needs these libraries from the system. Each is given with its Debian package.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
WITHOUT_WINDOW = "To solve without a window, use: fullnt solve FILE"


@contextmanager
def checked_desktop() -> Iterator[None]:
    """Raise `InputError` if no window can open. Start Qt inside, as an idle X server may reset."""
    if sys.platform != "linux":
        yield
        return
    usual = "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    uses_x11 = (os.environ.get("QT_QPA_PLATFORM") or usual) == "xcb"
    if uses_x11 and not os.environ.get("DISPLAY"):
        raise InputError(
            f"there is no display: neither DISPLAY nor WAYLAND_DISPLAY is set. {WITHOUT_WINDOW}"
        )
    _check_libraries(uses_x11)
    if uses_x11 and _can_load("libxcb.so.1"):
        with _x11_connection():
            yield
    else:
        yield


def _can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _check_libraries(uses_x11: bool) -> None:
    package = importlib.util.find_spec("PySide6")
    if package is None or package.origin is None:
        raise InputError(
            f"the window needs the Python package PySide6-Essentials. {WITHOUT_WINDOW}"
        )
    plugin = (
        Path(package.origin).parent
        / "Qt/plugins/platforms"
        / f"libq{'xcb' if uses_x11 else 'offscreen'}.so"
    )
    if not plugin.exists() or _can_load(
        str(plugin)
    ):  # a distribution's own Qt brings what it needs
        return
    needed = QT_LIBRARIES | (X11_LIBRARIES if uses_x11 else {})
    if missing := {name: package for name, package in needed.items() if not _can_load(name)}:
        raise InputError(
            f"Qt needs system libraries that are missing: {', '.join(missing)}. "
            f"On Debian or Ubuntu:\n  sudo apt-get install {' '.join(missing.values())}"
        )


@contextmanager
def _x11_connection() -> Iterator[None]:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    try:
        if xcb.xcb_connection_has_error(connection):
            raise InputError(
                f"the display {os.environ['DISPLAY']} does not answer. {WITHOUT_WINDOW}"
            )
        yield
    finally:
        xcb.xcb_disconnect(connection)
