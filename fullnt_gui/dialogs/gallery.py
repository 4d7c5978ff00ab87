"""The built-in examples."""

from collections.abc import Callable

from PySide6.QtWidgets import QListWidget, QWidget

from fullnt_gui.dialogs.form import FormDialog
from fullnt_gui.resources import Example, gallery
from fullnt_gui.widgets.controls import named, text_label


class GalleryDialog(FormDialog):
    def __init__(self, parent: QWidget, open_example: Callable[[Example], object]) -> None:
        super().__init__(parent, "Examples", "Open")
        self._open_example, self._examples = open_example, gallery()
        self.list, about = named(QListWidget(), "Examples"), text_label()
        self.list.setSpacing(2)
        self.list.addItems([example.title for example in self._examples])
        height = (self.list.sizeHintForRow(0) + 4) * self.list.count() + 8
        self.list.setMinimumHeight(min(height, self.screen().availableGeometry().height() // 2))
        about.setMinimumHeight(4 * self.fontMetrics().lineSpacing())
        self.form.addRow(self.list)
        self.form.addRow(about)
        self.list.currentRowChanged.connect(
            lambda line: about.setText(self._examples[line].what_to_watch)
        )
        self.list.itemDoubleClicked.connect(self.accept)
        self.list.setCurrentRow(0)

    def submit(self) -> None:
        self._open_example(self._examples[self.list.currentRow()])
