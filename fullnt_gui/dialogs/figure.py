"""What goes into an exported figure."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QWidget

from fullnt_gui.dialogs.form import FormDialog
from fullnt_gui.plots.description import COLUMN_WIDTH, PAGE_WIDTH, Plot
from fullnt_gui.widgets.controls import with_visible_boxes


class FigureDialog(FormDialog):
    """`export` gets the plots, whether to add the caption, and the width."""

    def __init__(
        self,
        parent: QWidget,
        plots: Sequence[Plot],
        chosen: int | None,
        export: Callable[[list[Plot], bool, float], object],
    ) -> None:
        super().__init__(parent, "Export a figure", "Choose a file…")
        self._plots, self._export = plots, export
        self.which = self.add_choice("Plots", {"All in this tab": None} if len(plots) > 1 else {})
        for number, plot in enumerate(plots):
            self.which.addItem(plot.title.replace("_", ""), number)
        self.which.setCurrentIndex(max(0, self.which.findData(chosen)))
        widths = {"Page": PAGE_WIDTH, "Column": COLUMN_WIDTH}
        self.inches = self.add_choice(
            "Width", {f"{name} ({width:g} in)": width for name, width in widths.items()}
        )
        self.has_caption = with_visible_boxes(QCheckBox("Name the problem and the settings"))
        self.has_caption.setChecked(True)
        self.has_cursor = with_visible_boxes(QCheckBox("Mark the current iteration"))
        self.has_cursor.setEnabled(any(plot.cursor is not None for plot in plots))
        self.form.addRow(self.has_caption)
        self.form.addRow(self.has_cursor)

    def submit(self) -> None:
        number = self.which.currentData()
        plots = list(self._plots) if number is None else [self._plots[number]]
        if not self.has_cursor.isChecked():
            plots = [replace(plot, cursor=None) for plot in plots]
        self.hide()  # so that the file dialog that comes next gets the keyboard
        self._export(plots, self.has_caption.isChecked(), self.inches.currentData())
