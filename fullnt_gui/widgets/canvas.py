"""The pyqtgraph part of a live plot: axes, marks, the cursor and a heat map."""

import re
from functools import cache
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QPixmap

from fullnt_gui.plots.colour_scale import ColourScale
from fullnt_gui.plots.description import Mark, Plot, Range
from fullnt_gui.plots.display_list import pooled
from fullnt_gui.plots.notation import as_html
from fullnt_gui.plots.palette import Ink, signed_colours
from fullnt_gui.plots.scales import Ticks
from fullnt_gui.widgets.painting import MarkPainter, colour
from solver_core.algebra import Array


class _Layer(pg.GraphicsWidget):
    """Covers the view, in pixels. The marks are kept as a picture, so a moving cursor is cheap."""

    def __init__(self, view: pg.ViewBox) -> None:
        super().__init__(view)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self.ranges: tuple[Range, Range] = ((0, 1), (0, 1))  # left to right, bottom to top
        self._cursor_at: float | None = None
        self._size = 1.0, 1.0
        self.is_dark = False
        self._picture = QPixmap()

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
        """Only the strips that it leaves and enters are painted again."""
        if at != self._cursor_at:
            before, self._cursor_at = self._cursor_line(), at
            for line in (before, self._cursor_line()):
                if line is not None:
                    self.update(QRectF(line.x1() - 2, 0, 4, line.y2()))

    def draw(self, marks: list[Mark], grid: tuple[Ticks, Ticks], pixel_ratio: float) -> None:
        """Not left to `paint`, where an exception would crash PySide."""
        frame = self.rect()
        self._size = frame.width(), frame.height()
        picture = QPixmap(
            max(1, round(frame.width() * pixel_ratio)), max(1, round(frame.height() * pixel_ratio))
        )
        picture.setDevicePixelRatio(pixel_ratio)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter, np.errstate(all="ignore"):
            painter.setPen(QPen(colour(Ink.GRID, self.is_dark), 1))
            across, up = (np.array([at for at, _ in ticks]) for ticks in grid)
            lines = [QLineF(x, 0, x, frame.height()) for x in self.to_pixels(across, across)[:, 0]]
            lines += [QLineF(0, y, frame.width(), y) for y in self.to_pixels(up, up)[:, 1]]
            if lines:
                painter.drawLines(lines)
            mark_painter = MarkPainter(painter, frame, self.to_pixels, self.is_dark)
            for mark in marks:
                mark_painter.draw(mark)
        self._picture = picture
        self.update()


class Canvas(pg.GraphicsView):
    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.view = pg.ViewBox(enableMenu=False, defaultPadding=0)
        self.view.disableAutoRange()
        self._axes = [
            pg.AxisItem(side, linkView=self.view, maxTickLength=3) for side in ("bottom", "left")
        ]
        self._grid = pg.GraphicsLayout()
        self._grid.setContentsMargins(2, 7, 14, 0)
        self._grid.setSpacing(0)
        for item, row, column in ((self._axes[1], 0, 0), (self.view, 0, 1), (self._axes[0], 1, 1)):
            self._grid.addItem(item, row, column)
        self.setCentralItem(self._grid)
        self._layer = _Layer(self.view)
        self._image: pg.ImageItem | None = None
        self._bar: pg.ColorBarItem | None = None
        self._style: tuple[str, str, bool] | None = None
        self._ticks: list[Ticks] = [[], []]
        self._ticks_asked: object = None
        for axis in self._axes:
            axis.setStyle(hideOverlappingLabels=False)
            axis.enableAutoSIPrefix(False)
            axis.setCacheMode(axis.CacheMode.DeviceCoordinateCache)

    def position_at(self, scene_point: QPointF) -> tuple[float, float] | None:
        if not self.view.sceneBoundingRect().contains(scene_point):
            return None
        point, ((left, right), (bottom, top)) = (
            self.view.mapFromScene(scene_point),
            self._layer.ranges,
        )
        across, down = point.x() / self.view.width(), point.y() / self.view.height()
        return left + across * (right - left), top + down * (bottom - top)

    def set_cursor_at(self, x: float | None) -> None:
        self._layer.move_cursor(x)

    def draw(
        self, plot: Plot, marks: list[Mark], x_range: Range, y_range: Range, is_dark: bool
    ) -> None:
        is_matrix, layer = plot.heat_map is not None, self._layer
        self._set_style(plot, is_dark)
        for axis in self._axes:
            if axis.isVisible() != plot.has_axes:
                axis.show() if plot.has_axes else axis.hide()
        self.view.invertY(is_matrix)
        self.view.setMouseEnabled(True, plot.y_range is not None)
        if self.view.viewRange() != [list(x_range), list(y_range)]:
            self.view.setRange(xRange=x_range, yRange=y_range, padding=0)
        ticks = self._set_ticks(plot, x_range, y_range) if plot.has_axes else ([], [])
        self._drop_unused(has_image=is_matrix, has_bar=is_matrix and plot.has_axes)
        if plot.heat_map is not None:
            scale = plot.colour_scale or ColourScale.fitted(plot.heat_map)
            self._draw_heat_map(plot.heat_map, scale, x_range, y_range, is_dark)
            if plot.has_axes:
                self._draw_colour_bar(scale, is_dark)
        layer.setGeometry(self.view.rect())
        layer.ranges = (x_range, y_range[::-1] if is_matrix else y_range)
        layer.is_dark = is_dark
        layer.draw(marks, ([], []) if is_matrix else ticks, self.devicePixelRatio())

    def _set_style(self, plot: Plot, is_dark: bool) -> None:
        y_label = plot.y_label
        if self.fontMetrics().horizontalAdvance(y_label) > self.view.height() + 20:
            y_label = re.sub(r" \(\w+ scale\)$", "", y_label)  # the ticks show it too
        if self._style != (style := (plot.x_label, y_label, is_dark)):
            self._style = style
            self.setBackground(Ink.PAPER.colour(is_dark))
            for axis, label in zip(self._axes, style, strict=False):
                _paint_axis(axis, is_dark)
                axis.setLabel(as_html(str(label)), color=Ink.FAINT.colour(is_dark))
                axis.resizeEvent()  # only this centres the new label

    def _set_ticks(self, plot: Plot, x_range: Range, y_range: Range) -> tuple[Ticks, Ticks]:
        shape = None if plot.heat_map is None else plot.heat_map.shape
        asked = plot.x_scale, plot.y_scale, x_range, y_range, self.view.size(), shape
        if asked == self._ticks_asked:
            return self._ticks[0], self._ticks[1]
        self._ticks_asked, metrics = asked, self.fontMetrics()
        line = metrics.height()

        def widest(ticks: Ticks) -> int:
            return max((metrics.horizontalAdvance(label) for _, label in ticks), default=0)

        across = plot.x_scale.ticks_across(
            *x_range, self.view.width() / metrics.horizontalAdvance("8")
        )
        up = plot.y_scale.ticks(*y_range, max(3, min(10, int(self.view.height() / (1.9 * line)))))
        if plot.heat_map is not None:
            rows, columns = plot.heat_map.shape
            across = [tick for tick in across if 1 <= tick[0] <= columns]
            up = [tick for tick in up if 1 <= tick[0] <= rows]
        for number, ticks in enumerate((across, up)):
            if ticks != self._ticks[number]:
                self._ticks[number] = ticks
                self._axes[number].setTicks([ticks])
        # In steps, so that the plot does not tremble as its labels change.
        width = line * (2.6 + max(1, -(-(widest(up) - line) // line)))
        if width != self._axes[1].fixedWidth:
            self._axes[0].setHeight(2.4 * line + 2)
            self._axes[1].setWidth(width)
        return across, up

    def _drop_unused(self, has_image: bool, has_bar: bool) -> None:
        """What an earlier plot of another kind has left."""
        if self._image is not None:
            self._image.setVisible(has_image)
        if self._bar is not None and not has_bar:
            self._grid.removeItem(self._bar)
            self._bar = None

    def _draw_heat_map(
        self, values: Array, scale: ColourScale, x_range: Range, y_range: Range, is_dark: bool
    ) -> None:
        if self._image is None:
            self._image = pg.ImageItem(axisOrder="row-major")
            self.view.addItem(self._image, ignoreBounds=True)
            self._layer.setZValue(1)
        rows, columns = (
            slice(
                *np.clip([int(low - 0.5), int(high + 0.5)], [0, 1], [length - 1, length]).tolist()
            )
            for (low, high), length in zip((y_range, x_range), values.shape, strict=True)
        )
        part = values[rows, columns]
        most = max(16, int(min(self.view.width(), self.view.height())))
        self._image.setImage(
            scale.shares(pooled(part, most)),
            levels=(-1, 1),
            lut=_colour_table(is_dark),
        )
        self._image.setRect(QRectF(columns.start + 0.5, rows.start + 0.5, *part.shape[::-1]))

    def _draw_colour_bar(self, scale: ColourScale, is_dark: bool) -> None:
        if self._bar is None:
            self._bar = pg.ColorBarItem((-1, 1), width=12, interactive=False, colorMapMenu=False)
            self._grid.addItem(self._bar, 0, 2)
            self._grid.setContentsMargins(2, 7, 0, 0)
            self._grid.layout.setColumnSpacing(1, 10)
        if self._bar.colorMap() is not _colour_map(is_dark):
            self._bar.setColorMap(_colour_map(is_dark))
        ticks, metrics = scale.ticks(), self.fontMetrics()
        if self.view.height() < 1.2 * len(ticks) * metrics.height():
            ticks = [min(ticks), (0.0, "0"), max(ticks)]
        self._bar.axis.setTicks([ticks])
        self._bar.axis.setStyle(hideOverlappingLabels=False)
        labels = ("−0.0025", *(label for _, label in ticks))
        self._bar.axis.setWidth(max(map(metrics.horizontalAdvance, labels)) + 10)
        _paint_axis(self._bar.axis, is_dark)


@cache
def _colour_map(is_dark: bool) -> pg.ColorMap:
    return pg.ColorMap(None, signed_colours(is_dark))


@cache
def _colour_table(is_dark: bool) -> Array:
    """Of an odd length, so that zero has just the colour of the ground."""
    return _colour_map(is_dark).getLookupTable(nPts=255)


def _paint_axis(axis: pg.AxisItem, is_dark: bool) -> None:
    axis.setPen(Ink.FAINT.colour(is_dark))
    axis.setTextPen(Ink.FAINT.colour(is_dark))
