"""Choosing files."""

import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from fullnt_gui.dialogs.messages import ask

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
    """Every file is offered, since formats are recognised by content."""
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
        """Qt adds the suffix only to a name without a dot, which run_theta0.5 is not."""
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
