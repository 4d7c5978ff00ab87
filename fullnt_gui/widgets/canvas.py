"""The pyqtgraph part of a live plot: its axes, heat map and colour bar."""

from functools import cache
from typing import Any, Literal

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter

from fullnt_gui.plots.colours import ColourScale, Ink, signed_colours
from fullnt_gui.plots.description import Mark, Plot, Range
from fullnt_gui.plots.display_list import pooled
from fullnt_gui.plots.scales import Ticks
from fullnt_gui.text.notation import as_html
from fullnt_gui.widgets.mark_layer import MarkLayer
from solver_core.linalg import Array

_BELOW_THE_LABEL = 3  # pixels, since pyqtgraph lets an axis's label hang below the axis
_TICK_LENGTH, _LABEL_GAP, _LABEL_ROOM = 3, 5, 400  # pixels
_OVERHANG = 15  # pixels beyond its ends, in which an axis may paint
_BAR_LEFT, _BAR_RIGHT = 10, 22  # pixels from the plot
_BELOW = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop
_BESIDE = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_STRIP_AXIS = 4.5  # heights of a line of text, so that stacked strips begin at the same place
_SHADES = 255  # odd, so that zero has just the colour of the ground


class Canvas(pg.GraphicsView):
    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.view = pg.ViewBox(enableMenu=False, defaultPadding=0)
        self.view.disableAutoRange()
        self._axes = Axis("bottom"), Axis("left")
        self._grid = pg.GraphicsLayout()
        self._grid.setContentsMargins(2, 7, 14, _BELOW_THE_LABEL)
        self._grid.setSpacing(0)
        for item, row, column in ((self._axes[1], 0, 0), (self.view, 0, 1), (self._axes[0], 1, 1)):
            self._grid.addItem(item, row, column)
        self.setCentralItem(self._grid)
        self._image = pg.ImageItem(axisOrder="row-major")
        self.view.addItem(self._image, ignoreBounds=True)
        self._layer = MarkLayer(self.view)
        self._bar: Axis | None = None
        self._style: tuple[str, str, bool] | None = None
        self._ticks: tuple[Ticks, Ticks] = [], []
        self._ticks_asked: object = None
        self.is_strip = False  # it is low, and its axes have no titles

    def position_at(self, scene_point: QPointF) -> tuple[float, float] | None:
        if not self.view.sceneBoundingRect().contains(scene_point):
            return None
        point = self.view.mapFromScene(scene_point)
        (left, right), (bottom, top) = self._layer.ranges
        across, down = point.x() / self.view.width(), point.y() / self.view.height()
        return left + across * (right - left), top + down * (bottom - top)

    def position_of_pixel(self, pixel: QPointF) -> Array:
        """Return the positions at a pixel, which may lie outside the axes during a drag."""
        return np.array(self.view.mapSceneToView(self.mapToScene(pixel.toPoint())).toTuple())

    def set_cursor_at(self, x: float | None) -> None:
        self._layer.move_cursor(x)

    def draw(
        self,
        plot: Plot,
        marks: list[Mark],
        x_range: Range,
        y_range: Range,
        is_dark: bool,
        highlighted: str = "",
    ) -> None:
        values, is_matrix, layer = plot.heat_map, plot.heat_map is not None, self._layer
        self._set_style(plot, is_dark)
        for axis in self._axes:
            if axis.isVisible() != plot.has_axes:
                axis.show() if plot.has_axes else axis.hide()
        self.view.invertY(is_matrix)
        if self.view.mouseEnabled() != [True, plot.y_range is not None]:
            self.view.setMouseEnabled(True, plot.y_range is not None)
        if self.view.viewRange() != [list(x_range), list(y_range)]:
            self.view.setRange(xRange=x_range, yRange=y_range, padding=0)
        ticks = self._fit_ticks(plot, x_range, y_range) if plot.has_axes else ([], [])
        scale = None if values is None else plot.colour_scale or ColourScale.fitted(values)
        if scale is not None and plot.has_axes:
            self._draw_colour_bar(scale, is_dark)
        elif self._bar is not None:
            self._grid.removeItem(self._bar)
            self._bar = None
        layer.cover(self.view.rect(), (x_range, y_range[::-1] if is_matrix else y_range))
        layer.is_dark = is_dark
        grid = layer.placed(*ticks)
        for axis, placed in zip(self._axes, grid, strict=True):
            axis.show_ticks(placed)
        self._image.setVisible(is_matrix)
        if values is not None and scale is not None:
            self._draw_heat_map(values, scale, (x_range, y_range), is_dark)
        backdrop = sum(mark.entry not in plot.hidden for mark in plot.marks[: plot.backdrop])
        layer.draw(
            None if is_matrix else grid, marks, self.devicePixelRatio(), highlighted, backdrop
        )

    def _draw_heat_map(
        self, values: Array, scale: ColourScale, ranges: tuple[Range, Range], is_dark: bool
    ) -> None:
        """Show the part that is in view, with at most one cell for each pixel."""
        (left, right), (top, bottom) = (
            np.clip([int(low - 0.5), int(high + 0.5)], [0, 1], [length - 1, length]).tolist()
            for (low, high), length in zip(ranges, values.shape[::-1], strict=True)
        )
        most_cells = max(16, int(min(self.view.width(), self.view.height())))
        shares = np.nan_to_num(scale.shares(pooled(values[top:bottom, left:right], most_cells)))
        place = QRectF(left + 0.5, top + 0.5, right - left, bottom - top)
        shades = np.rint((shares.clip(-1, 1) + 1) * (_SHADES // 2)).astype(np.intp)
        self._image.setImage(_colour_table(is_dark)[shades], autoLevels=False, rect=place)

    def _set_style(self, plot: Plot, is_dark: bool) -> None:
        y_label = plot.y_title
        if self.fontMetrics().horizontalAdvance(y_label) > self.view.height() + 20:
            y_label = plot.y_label  # the ticks show the scale too
        style = ("", "", is_dark) if self.is_strip else (plot.x_title, y_label, is_dark)
        if self._style != style:
            self._style = style
            self.setBackground(Ink.PAPER.colour(is_dark))
            for axis, label in zip(self._axes, style, strict=False):
                _paint_axis(axis, is_dark)
                axis.setLabel(as_html(str(label)), color=Ink.FAINT.colour(is_dark))
                axis.resizeEvent()  # only this centres the new label

    def _fit_ticks(self, plot: Plot, x_range: Range, y_range: Range) -> tuple[Ticks, Ticks]:
        shape = None if plot.heat_map is None else plot.heat_map.shape
        asked = plot.x_scale, plot.y_scale, x_range, y_range, self.view.size(), shape, self.is_strip
        if asked == self._ticks_asked:
            return self._ticks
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
        self._ticks = across, up
        # The width grows in steps, so that the plot does not jitter as its labels change.
        title = 0.0 if self.is_strip else 1.1
        width = line * (1.5 + title + max(1, -(-(widest(up) - line) // line)))
        width = max(width, _STRIP_AXIS * line * self.is_strip)
        if (width, height := (1.3 + title) * line + 2) != (
            self._axes[1].fixedWidth,
            self._axes[0].fixedHeight,
        ):
            self._axes[0].setHeight(height)
            self._axes[1].setWidth(width)
        return across, up

    def _draw_colour_bar(self, scale: ColourScale, is_dark: bool) -> None:
        if self._bar is None:
            self._bar = Axis("right")
            self._grid.addItem(self._bar, 0, 2)
            self._grid.setContentsMargins(2, 7, 0, _BELOW_THE_LABEL)
        ticks, metrics, height = scale.ticks(), self.fontMetrics(), self.view.height()
        if height < 1.2 * len(ticks) * metrics.height():
            ticks = [min(ticks), (0.0, "0"), max(ticks)]
        labels = ("−0.0025", *(label for _, label in ticks))
        width = max(map(metrics.horizontalAdvance, labels)) + _BAR_RIGHT + 10
        if width != self._bar.fixedWidth:
            self._bar.setWidth(width)
        if self._bar.colours != (colours := signed_colours(is_dark)):
            self._bar.colours = colours
            _paint_axis(self._bar, is_dark)
        self._bar.show_ticks([(round((1 - at) / 2 * height), label) for at, label in ticks])


def _paint_axis(axis: pg.AxisItem, is_dark: bool) -> None:
    axis.setPen(Ink.FAINT.colour(is_dark))
    axis.setTextPen(Ink.FAINT.colour(is_dark))


class Axis(pg.AxisItem):
    """An axis draws the ticks that it is given. The one on the right is a colour bar."""

    def __init__(self, orientation: Literal["bottom", "left", "right"]) -> None:
        self._ticks: Ticks = []
        self.colours: tuple[str, ...] = ()  # of a colour bar, from the bottom to the top
        super().__init__(orientation, maxTickLength=_TICK_LENGTH)
        self.enableAutoSIPrefix(False)
        self.setCacheMode(self.CacheMode.DeviceCoordinateCache)

    def show_ticks(self, ticks: Ticks) -> None:
        """Show ticks at these pixels from the left, or from the top."""
        if ticks != self._ticks:
            self._ticks = ticks
            self.update()

    def boundingRect(self) -> QRectF:
        across, down = (_OVERHANG, 0) if self.orientation == "bottom" else (0, _OVERHANG)
        return self.rect().adjusted(-across, -down, across, down)

    def paint(self, painter: QPainter, *_: Any) -> None:
        width, height, room = self.size().width(), self.size().height(), _LABEL_ROOM
        painter.setPen(self.pen())
        if self.orientation == "bottom":
            painter.drawLine(QLineF(0, 0, width, 0))
            metrics = painter.fontMetrics()
            for x, label in self._ticks:
                painter.drawLine(QLineF(x, 0, x, _TICK_LENGTH))
                if metrics.horizontalAdvance(label) / 2 <= min(x, width - x) + _OVERHANG:
                    painter.drawText(QRectF(x - room / 2, _LABEL_GAP, room, room), _BELOW, label)
        elif self.orientation == "right":
            gradient = QLinearGradient(0, height, 0, 0)
            for place, name in enumerate(self.colours):
                gradient.setColorAt(place / (len(self.colours) - 1), QColor(name))
            painter.setBrush(gradient)
            painter.drawRect(QRectF(_BAR_LEFT, 0, _BAR_RIGHT - _BAR_LEFT, height))
            for y, label in self._ticks:
                painter.drawLine(QLineF(_BAR_RIGHT, y, _BAR_RIGHT + _TICK_LENGTH, y))
                box = QRectF(_BAR_RIGHT + _LABEL_GAP + 1, y - room / 2, room, room)
                painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, label)
        else:
            edge = width - 1
            painter.drawLine(QLineF(edge, 0, edge, height))
            for y, label in self._ticks:
                painter.drawLine(QLineF(edge - _TICK_LENGTH, y, edge, y))
                box = QRectF(edge - _LABEL_GAP - 1 - room, y - room / 2, room, room)
                painter.drawText(box, _BESIDE, label)


@cache
def _colour_table(is_dark: bool) -> Array:
    return pg.ColorMap(None, signed_colours(is_dark)).getLookupTable(nPts=_SHADES, alpha=True)
