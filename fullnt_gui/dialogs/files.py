"""Choosing a file, and what goes into an exported figure."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFileDialog, QWidget

from fullnt_gui.dialogs.form import FormDialog
from fullnt_gui.dialogs.messages import ask
from fullnt_gui.plots.description import COLUMN_WIDTH, PAGE_WIDTH, Plot

_KINDS = {
    ".fullnt": "FullNT run",
    ".dat-s": "SDPA sparse",
    ".mat": "MATLAB",
    ".npz": "NumPy",
    ".sol": "CSDP solution",
    ".csv": "Comma-separated values",
    ".gif": "GIF animation",
    ".html": "Web page with a slider",
    ".mp4": "MP4 video, with ffmpeg",
    ".png": "PNG image",
    ".svg": "SVG drawing",
    ".pdf": "PDF drawing",
}


def _dialog(
    parent: QWidget, title: str, folder: Path, chosen: Callable[[Path], object]
) -> QFileDialog:
    dialog = QFileDialog(parent, title, str(folder))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.resize(dialog.sizeHint().boundedTo(parent.screen().availableSize() * 0.9))
    dialog.accepted.connect(lambda: chosen(Path(dialog.selectedFiles()[0])))
    return dialog


def choose_to_open(parent: QWidget, folder: Path, chosen: Callable[[Path], object]) -> None:
    """Ask for a file to open. Every file is offered, since formats are recognised by content."""
    dialog = _dialog(parent, "Open a problem or a saved run", folder, chosen)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.open()


def choose_to_write(
    parent: QWidget,
    title: str,
    folder: Path,
    stem: str,
    suffixes: Iterable[str],
    chosen: Callable[[Path], object],
) -> None:
    filters = {f"{_KINDS[suffix]} (*{suffix})": suffix for suffix in suffixes}

    def complete(path: Path) -> None:
        """Add the suffix, which Qt leaves off a name with a dot in it, such as run_theta0.5."""
        if path.suffix.lower() in filters.values():
            chosen(path)
            return
        path = path.with_name(f"{path.name.removesuffix('.')}.{dialog.defaultSuffix()}")
        if os.path.lexists(path):  # the dialog has asked only about the name as it was typed
            ask(parent, f"{path.name} exists. Replace it?", {"Replace": lambda: chosen(path)})
        else:
            chosen(path)

    dialog = _dialog(parent, title, folder, complete)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(filters))
    dialog.setDefaultSuffix(first := next(iter(filters.values())))
    dialog.selectFile(re.sub(r"(?:[^\w-]|_)+", "_", stem).strip("_")[:120] + first)
    dialog.filterSelected.connect(lambda text: dialog.setDefaultSuffix(filters.get(text, first)))
    dialog.open()


class FigureDialog(FormDialog):
    """The form calls `export` with the plots, whether to add the caption, and the width."""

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
        self.has_caption = QCheckBox("Name the problem and the settings")
        self.has_caption.setChecked(True)
        self.has_cursor = QCheckBox("Mark the current iteration")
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
