"""The window's size, the widths of its columns and its colours, as the user left them."""

from PySide6.QtCore import QByteArray
from PySide6.QtWidgets import QApplication, QMainWindow, QWidget

from fullnt_gui.state.workbench import Workbench
from fullnt_gui.window import theme
from fullnt_gui.window.columns import LEFT, RIGHT, Columns
from fullnt_gui.window.preferences import Preferences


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
        self.columns.put_away = {side for side in (LEFT, RIGHT) if str(side) in folded}

    def save_layout(self) -> None:
        self._preferences.set("layout/window", self._window.saveGeometry())
        self._preferences.set("layout/panels", self.columns.saveState())
        self._preferences.set("layout/folded", " ".join(map(str, self.columns.put_away)))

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
        palette = theme.palette(theme.is_dark_scheme(self._preferences.get("scheme", "")))
        # Another program's windows are not ours to paint.
        if QApplication.applicationName() == "FullNT":
            QApplication.setPalette(palette)
        self._window.setPalette(palette)
        for widget in self._window.findChildren(QWidget):
            # Such a widget keeps the palette that it was styled in.
            if sheet := widget.styleSheet():
                widget.setStyleSheet(sheet)
        self._workbench.changed()
