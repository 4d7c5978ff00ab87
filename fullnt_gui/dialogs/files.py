"""Choosing a file to read or to write."""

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
    ".md": "Markdown table",
    ".tex": "LaTeX table",
    ".toml": "FullNT study",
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
    dialog.accepted.connect(lambda: [chosen(Path(name)) for name in dialog.selectedFiles()])
    return dialog


def choose_to_open(
    parent: QWidget,
    folder: Path,
    chosen: Callable[[Path], object],
    title: str = "Open a problem or a saved run",
    takes_several: bool = False,
) -> None:
    """Ask for a file to open. Every file is offered, since formats are recognised by content."""
    dialog, modes = _dialog(parent, title, folder, chosen), QFileDialog.FileMode
    dialog.setFileMode(modes.ExistingFiles if takes_several else modes.ExistingFile)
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
