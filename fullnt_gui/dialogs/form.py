"""A form that stays open, with the cause shown, until its input is accepted."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QVBoxLayout,
    QWidget,
)

from fullnt_gui.plots.colours import Ink
from fullnt_gui.widgets.controls import Widget, named, show_text, text_label
from solver_core.errors import InputError


class Dialog(QDialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAttribute(Qt.WidgetAttribute.WA_WindowPropagation)  # of the palette
        self.column = QVBoxLayout(self)
        self.buttons = QDialogButtonBox(self)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

    def resize_in_lines(self, width: float, height: float) -> None:
        """Resize to so many lines of text, as far as the screen has room with a title bar."""
        line, room = self.fontMetrics().height(), self.screen().availableGeometry()
        self.resize(
            min(int(width * line), room.width()), min(int(height * line), room.height() - 2 * line)
        )


class FormDialog(Dialog):
    def __init__(self, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(parent, title)
        self.form, self.error = QFormLayout(), text_label()
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        self.buttons.addButton(QDialogButtonBox.StandardButton.Cancel)
        self.column.addLayout(self.form, 1)
        self.column.addWidget(self.error)
        self.column.addWidget(self.buttons)
        self.setMinimumWidth(26 * self.fontMetrics().height())

    def add_field(self, label: str, field: Widget) -> Widget:
        self.form.addRow(label, named(field, label))
        return field

    def add_choice(self, label: str, options: dict[str, object]) -> QComboBox:
        """Add a combo box. The options map each text to the value that `currentData` gives."""
        box = self.add_field(label, QComboBox())
        for text, value in options.items():
            box.addItem(text, value)
        return box

    def open(self) -> None:
        """Open with the keyboard on the first field, unless another one has it."""
        fields = (self.form.itemAt(place).widget() for place in range(self.form.count()))  # type: ignore[union-attr]
        if self.focusWidget() is None:
            next(field for field in fields if field and not isinstance(field, QLabel)).setFocus()
        super().open()

    def submit(self) -> None:
        """Act on the input, or raise `InputError`."""
        raise NotImplementedError

    def accept(self) -> None:
        try:
            self.submit()
        except InputError as error:
            self.refuse(error)
        else:
            super().accept()

    def refuse(self, error: InputError) -> None:
        show_text(self.error, str(error), Ink.BAD)
