"""What the window remembers between starts, such as its layout and its colours."""

from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QApplication, QMainWindow, QWidget

from fullnt_gui.state.workbench import Workbench
from fullnt_gui.window.layout import LEFT, RIGHT, Columns
from fullnt_gui.window.theme import is_dark_scheme, palette

Value = TypeVar("Value", str, int, QByteArray)
_MOST_RECENT = 8


class Preferences:
    def __init__(self) -> None:
        self._stored = QSettings(
            QSettings.Format.IniFormat, QSettings.Scope.UserScope, "FullNT", "FullNT"
        )

    def get(self, key: str, default: Value) -> Value:
        value = self._stored.value(key)
        if isinstance(default, int) and isinstance(value, str) and value.isdecimal():
            return int(value[:18])
        return value if isinstance(value, type(default)) else default

    def set(self, key: str, value: str | int | QByteArray) -> None:
        self._stored.setValue(key, value)
        self._stored.sync()

    def forget(self, *groups: str) -> None:
        for group in groups:
            self._stored.remove(group)

    def folder(self, purpose: str) -> Path:
        folder = Path(self.get(f"folders/{purpose}", ""))
        return folder if folder.is_dir() else Path()

    def remember_folder(self, purpose: str, file: Path) -> None:
        self.set(f"folders/{purpose}", str(file.absolute().parent))

    def recent_files(self) -> list[Path]:
        names = (self.get(f"recent/{place}", "") for place in range(_MOST_RECENT))
        return [Path(name) for name in names if name]

    def add_recent(self, file: Path) -> None:
        files = dict.fromkeys([file.absolute(), *self.recent_files()])
        for place, path in zip(range(_MOST_RECENT), files, strict=False):
            self._stored.setValue(f"recent/{place}", str(path))


class Appearance:
    def __init__(
        self, window: QMainWindow, columns: Columns, workbench: Workbench, preferences: Preferences
    ) -> None:
        self._window, self._workbench, self._preferences = window, workbench, preferences
        self.columns = columns

    def restore_layout(self) -> None:
        self._use_default_layout()
        self._window.restoreGeometry(self._preferences.get("layout/window", QByteArray()))
        self.columns.restoreState(self._preferences.get("layout/panels", QByteArray()))
        folded = self._preferences.get("layout/folded", "")
        self.columns.folded_by_user = {panel for panel in (LEFT, RIGHT) if str(panel) in folded}

    def save_layout(self) -> None:
        self._preferences.set("layout/window", self._window.saveGeometry())
        self._preferences.set("layout/panels", self.columns.saveState())
        self._preferences.set("layout/folded", " ".join(map(str, self.columns.folded_by_user)))

    def reset_layout(self) -> None:
        self._preferences.forget("layout", "folders")
        self._window.showNormal()
        self._use_default_layout()

    def _use_default_layout(self) -> None:
        window = self._window
        room = window.screen().availableGeometry()
        window.resize(min(1400, room.width()), min(860, room.height() - 30))
        self.columns.reset(window.width())

    def set_scheme(self, scheme: str) -> None:
        self._preferences.set("scheme", scheme)
        self.apply_scheme()

    def apply_scheme(self) -> None:
        colours = palette(is_dark_scheme(self._preferences.get("scheme", "")))
        # Another program's windows are not ours to paint.
        if QApplication.applicationName() == "FullNT":
            QApplication.setPalette(colours)
        self._window.setPalette(colours)
        for widget in self._window.findChildren(QWidget):
            # Such a widget keeps the palette that it was styled in.
            if sheet := widget.styleSheet():
                widget.setStyleSheet(sheet)
        self._workbench.changed()
