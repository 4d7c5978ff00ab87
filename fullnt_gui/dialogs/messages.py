"""Dialogs that report an error or ask a question."""

import platform
import traceback
from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialogButtonBox, QMessageBox, QPlainTextEdit, QWidget

from fullnt_gui.dialogs.form import Dialog
from fullnt_gui.version import VERSION
from fullnt_gui.widgets.controls import named, text_label


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "FullNT", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def tell(parent: QWidget, text: str) -> None:
    _box(parent, QMessageBox.Icon.Warning, text).open()


def ask(parent: QWidget, text: str, answers: Mapping[str, Callable[[], object]]) -> None:
    """Ask a question. The first answer is the default, and Cancel is added."""
    box = _box(parent, QMessageBox.Icon.Question, text)
    buttons = {
        box.addButton(label, QMessageBox.ButtonRole.AcceptRole): act
        for label, act in answers.items()
    }
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(next(iter(buttons)))
    box.finished.connect(lambda _: buttons.get(box.clickedButton(), lambda: None)())  # type: ignore[call-overload]
    box.open()


class FaultDialog(Dialog):
    """The dialog reports an exception that no code expected."""

    def __init__(self, parent: QWidget, error: BaseException) -> None:
        super().__init__(parent, "FullNT: unexpected error")
        setting = f"FullNT {VERSION}, Python {platform.python_version()}, {platform.platform()}"
        self.details = f"{setting}\n\n{''.join(traceback.format_exception(error))}"
        summary = "".join(traceback.format_exception_only(error)).strip()[:300]
        self.column.addWidget(
            text_label(f"{summary}\n\nThe runs are paused and kept, and can be saved.")
        )
        self.column.addWidget(named(QPlainTextEdit(self.details, readOnly=True), "Details"))
        self.column.addWidget(self.buttons)
        self.copy = self.buttons.addButton(
            "Copy the details", QDialogButtonBox.ButtonRole.ActionRole
        )
        self.copy.clicked.connect(lambda: QGuiApplication.clipboard().setText(self.details))
        self.buttons.addButton(QDialogButtonBox.StandardButton.Close).setDefault(True)
        self.resize_in_lines(40, 24)
