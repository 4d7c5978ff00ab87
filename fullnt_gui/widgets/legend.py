"""A legend as rich text, above the plot, where it covers no curve."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QBuffer, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QImage, QPainter
from PySide6.QtWidgets import QLabel, QSizePolicy

from fullnt_gui.plots.description import Arrow, Dots, Line, Mark
from fullnt_gui.text.notation import as_html
from fullnt_gui.widgets.controls import is_dark
from fullnt_gui.widgets.painting import MarkPainter

_WIDTH, _HEIGHT = 20, 12
_GAP = "&nbsp;" * 3
_MOST_ENTRIES = 16


class Legend(QLabel):
    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._drawn_state: object = None
        self._entries: dict[object, str] = {}  # as HTML, since a swatch is slow to make

    def show_marks(self, marks: list[Mark], width: int) -> None:
        screen, more = (is_dark(self), self.devicePixelRatio()), len(marks) - _MOST_ENTRIES
        half = _MOST_ENTRIES // 2  # if there are too many, the first and last are shown
        marks = marks[:half] + marks[half + max(0, more) :]
        keys = [(_entry_key(mark), screen) for mark in marks]
        if self._drawn_state == (keys, width, more, self.font()):
            return
        self._drawn_state = keys, width, more, self.font()
        self._entries = {
            key: self._entries.get(key) or _entry(mark, *screen)
            for key, mark in zip(keys, marks, strict=True)
        }
        lines = [
            _GAP.join(self._entries[_entry_key(mark), screen] for mark in row)
            for row in _rows(marks, self.fontMetrics(), width)
        ]
        self.setText("<br>".join(lines + [f"and {more} more in between"] * (more > 0)))
        self.setVisible(bool(marks))


def _entry_key(mark: Mark) -> object:
    is_hollow = isinstance(mark, Dots) and mark.is_hollow
    return mark.label, type(mark), mark.ink, mark.dash, mark.width, is_hollow


def _rows(marks: list[Mark], metrics: QFontMetrics, width: int) -> list[list[Mark]]:
    """Break the entries into rows, since Qt's own wrapping would part a swatch from its label."""
    rows: list[list[Mark]] = []
    room = 0
    for mark in marks:
        needed = _WIDTH + metrics.horizontalAdvance(f" {mark.label.replace('_', '')}   ")
        if needed > room:
            rows.append([])
            room = width
        rows[-1].append(mark)
        room -= needed
    return rows


def _entry(mark: Mark, is_dark: bool, pixel_ratio: float) -> str:
    source = f"data:image/png;base64,{_swatch(mark, is_dark, pixel_ratio)}"
    return f'<img width="{_WIDTH}" height="{_HEIGHT}" src="{source}"> {as_html(mark.label)}'


def _sample(mark: Mark) -> Mark:
    """Return the same kind of mark, in the pixels of a swatch."""
    middle = _HEIGHT / 2 + 1
    if isinstance(mark, Arrow):
        return replace(mark, start=np.array([1, middle]), direction=np.array([1.0, 0.0]))
    if isinstance(mark, Dots):
        return replace(
            mark, x=np.array([_WIDTH - 6.0]), y=np.array([middle]), size=max(6, mark.size)
        )
    assert isinstance(mark, Line)
    if mark.fill is None:
        return replace(mark, x=np.array([1.0, _WIDTH]), y=np.full(2, middle))
    x, y = np.array([(2, 2), (_WIDTH - 1, 2), (_WIDTH - 1, _HEIGHT - 1), (2, _HEIGHT - 1)], float).T
    return replace(mark, x=x, y=y, width=min(mark.width, 1.4))


def _swatch(mark: Mark, is_dark: bool, pixel_ratio: float) -> str:
    size = round(_WIDTH * pixel_ratio), round(_HEIGHT * pixel_ratio)
    image = QImage(*size, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(pixel_ratio)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        frame = QRectF(0, 0, _WIDTH, _HEIGHT)
        MarkPainter(painter, frame, lambda x, y: np.column_stack([x, y]), is_dark).draw(
            _sample(mark)
        )
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().toBase64().data()).decode()
