"""What the window remembers between starts, such as its layout and its colours."""

from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtWidgets import QApplication, QMainWindow

from fullnt_gui.state.variants import KeptVariants
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.views import VIEWS
from fullnt_gui.window.layout import Columns, Tabs
from fullnt_gui.window.theme import is_dark_scheme, palette, style_sheet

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

    @property
    def recovery_folder(self) -> Path:
        return Path(self._stored.fileName()).parent / "unsaved"

    def folder(self, purpose: str) -> Path:
        folder = Path(self.get(f"folders/{purpose}", ""))
        return folder if folder.is_dir() else Path()

    def remember_folder(self, purpose: str, file: Path) -> None:
        self.set(f"folders/{purpose}", str(file.absolute().parent))

    def kept_variants(self) -> KeptVariants:
        return KeptVariants(lambda: self.get("variants", ""), partial(self.set, "variants"))

    def recent_files(self) -> list[Path]:
        names = (self.get(f"recent/{place}", "") for place in range(_MOST_RECENT))
        return [Path(name) for name in names if name]

    def add_recent(self, file: Path) -> None:
        files = dict.fromkeys([file.absolute(), *self.recent_files()])
        for place, path in zip(range(_MOST_RECENT), files, strict=False):
            self._stored.setValue(f"recent/{place}", str(path))


class Appearance:
    def __init__(
        self,
        window: QMainWindow,
        columns: Columns,
        tabs: Tabs,
        workbench: Workbench,
        preferences: Preferences,
    ) -> None:
        self._window, self._workbench, self._preferences = window, workbench, preferences
        self.columns, self._tabs = columns, tabs

    def restore_layout(self) -> None:
        get, tabs = self._preferences.get, self._tabs
        self._use_default_layout()
        self._window.restoreGeometry(get("layout/window", QByteArray()))
        self.columns.restoreState(get("layout/sidebar", QByteArray()))
        self.columns.is_folded_by_user = bool(get("layout/is_folded", 0))
        for title in VIEWS:
            beside = get(f"layout/beside/{title}", tabs.pairs.get(title, ""))
            tabs.pairs[title] = beside if beside in VIEWS and beside != title else ""
            if 0 < (share := get(f"layout/share/{title}", 0)) < 100:
                tabs.shares[title] = share
        if (front := get("layout/front", "")) in VIEWS:
            tabs.show_view(front)

    def save_layout(self) -> None:
        tabs = self._tabs
        layout: dict[str, str | int | QByteArray] = {
            "window": self._window.saveGeometry(),
            "sidebar": self.columns.saveState(),
            "is_folded": int(self.columns.is_folded_by_user),
            "front": tabs.title,
            **{f"beside/{title}": beside for title, beside in tabs.pairs.items()},
            **{f"share/{title}": share for title, share in tabs.shares.items()},
        }
        for key, value in layout.items():
            self._preferences.set(f"layout/{key}", value)

    def reset_layout(self) -> None:
        self._preferences.forget("layout", "folders")
        self._window.showNormal()
        self._tabs.reset()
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
        is_dark = is_dark_scheme(self._preferences.get("scheme", ""))
        # Another program's windows are not ours to paint.
        if QApplication.applicationName() == "FullNT":
            QApplication.setPalette(palette(is_dark))
        # Under a style sheet, only this lets a widget inherit its window's palette.
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_UseStyleSheetPropagationInWidgetStyles)
        self._window.setStyleSheet("")  # or else it would keep the palette that it has replaced
        self._window.setPalette(palette(is_dark))
        self._window.setStyleSheet(style_sheet(is_dark))
        self._workbench.changed()
