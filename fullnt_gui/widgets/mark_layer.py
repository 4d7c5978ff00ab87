"""The marks between a plot's axes. They are kept as a picture, so a moving cursor is cheap."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPen, QPixmap

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Mark, Range
from fullnt_gui.plots.scales import Ticks
from fullnt_gui.widgets.painting import MarkPainter, colour
from solver_core.linalg import Array

_FADED = 0.18  # the opacity of the other marks while an entry is highlighted


class MarkLayer(pg.GraphicsWidget):
    def __init__(self, view: pg.ViewBox) -> None:
        super().__init__(view)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self.ranges: tuple[Range, Range] = ((0, 1), (0, 1))  # left to right, bottom to top
        self._cursor_at: float | None = None
        self._size = 1.0, 1.0
        self.is_dark = False
        self._picture = QPixmap()
        self._backdrop = QPixmap()  # the picture after the marks of a plot's backdrop
        self._backdrop_state: object = None

    def cover(self, frame: QRectF, ranges: tuple[Range, Range]) -> None:
        self.setGeometry(frame)
        self._size, self.ranges = (frame.width(), frame.height()), ranges

    def placed(self, across: Ticks, up: Ticks) -> tuple[Ticks, Ticks]:
        """Return the ticks with their positions in whole pixels."""
        ((left, right), (bottom, top)), (width, height) = self.ranges, self._size
        return (
            [(round((x - left) / (right - left) * width), label) for x, label in across],
            [(round((y - top) / (bottom - top) * height), label) for y, label in up],
        )

    def to_pixels(self, x: Array, y: Array) -> Array:
        (left, right), (bottom, top) = self.ranges
        points, (width, height) = np.empty((len(x), 2)), self._size
        points[:, 0] = (x - left) * (width / (right - left))
        points[:, 1] = (y - top) * (height / (bottom - top))
        return points

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.drawPixmap(0, 0, self._picture)
        if (line := self._cursor_line()) is not None:
            painter.setPen(QPen(colour(Ink.TEXT, self.is_dark, 0.55), 1))
            painter.drawLine(line)

    def _cursor_line(self) -> QLineF | None:
        (left, right), at = self.ranges[0], self._cursor_at
        if at is None or not left <= at <= right:
            return None
        x = (at - left) / (right - left) * self.width()
        return QLineF(x, 0, x, self.height())

    def move_cursor(self, at: float | None) -> None:
        """Move the cursor, and paint again only the strips that it leaves and enters."""
        if at != self._cursor_at:
            before, self._cursor_at = self._cursor_line(), at
            for line in (before, self._cursor_line()):
                if line is not None:
                    self._paint_again(QRectF(line.x1() - 2, 0, 4, line.y2()))

    def draw(
        self,
        grid: tuple[Ticks, Ticks] | None,
        marks: list[Mark],
        pixel_ratio: float,
        highlighted: str,
        backdrop: int,
    ) -> None:
        """Draw the marks on the grid, or without a grid on a clear ground that shows a heat map.

        This is not left to `paint`, where an exception would crash PySide.
        """
        frame, (width, height) = self.rect(), self._size
        size = QSize(max(1, round(width * pixel_ratio)), max(1, round(height * pixel_ratio)))
        style = size, pixel_ratio, self.ranges, grid, self.is_dark, highlighted
        kept = style, marks[:backdrop]  # marks are equal only if they are the very same
        first, self._backdrop_state = backdrop * (kept == self._backdrop_state), kept
        picture = self._picture if self._picture.size() == size else QPixmap(size)
        picture.setDevicePixelRatio(pixel_ratio)
        if grid is None or not first:
            picture.fill(colour(Ink.PAPER, self.is_dark, 0.0 if grid is None else 1.0))
        with QPainter(picture) as painter, np.errstate(all="ignore"):
            if first:
                painter.drawPixmap(0, 0, self._backdrop)
            elif grid is not None:
                across, up = grid
                painter.setPen(QPen(colour(Ink.GRID, self.is_dark), 1))
                lines = [QLineF(x, 0, x, height) for x, _ in across]
                if lines := lines + [QLineF(0, y, width, y) for y, _ in up]:
                    painter.drawLines(lines)
            mark_painter = MarkPainter(painter, frame, self.to_pixels, self.is_dark)
            for count, mark in enumerate(marks[first:], start=first + 1):
                if highlighted:
                    painter.setOpacity(1.0 if mark.entry == highlighted else _FADED)
                mark_painter.draw(mark)
                if count == backdrop:
                    self._backdrop = picture.copy()
        self._picture = picture
        self._paint_again(frame)

    def _paint_again(self, part: QRectF) -> None:
        """An item's own `update` would send each plot to the screen apart from the others."""
        (view,) = self.scene().views()
        view.viewport().update(view.mapFromScene(self.mapRectToScene(part)).boundingRect())
