"""Draw a display list's marks with a QPainter, in pixels."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from pyqtgraph.functions import arrayToQPolygonF
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols as SYMBOL_PATHS
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPolygonF, QStaticText, QTransform

from fullnt_gui.plots.colours import Colour, Ink
from fullnt_gui.plots.description import (
    Arrow,
    Dash,
    Dots,
    Guide,
    Line,
    Mark,
    Strokes,
    Symbols,
    Text,
)
from solver_core.linalg import Array

ToPixels = Callable[[Array, Array], Array]  # x and y positions to (count, 2) pixels

_DASHES = {"dashed": [3.5, 2.5], "dotted": [1.0, 2.0]}
_OUTLINES = {  # of width 1
    shape: QTransform.fromScale(scale, scale).map(SYMBOL_PATHS[name])
    for shape, name, scale in (("cross", "x", 1.2), ("square", "s", 0.9), ("triangle", "t2", 1.0))
}
_UNSEEN_BEND = 0.12  # pixels
_FEW_POINTS = 48
# Qt takes quadratic time to join the segments of a wide pen, so a jagged curve gets a thin one.
_MOST_JOINED_POINTS = 160
_MOST_KEPT = 512  # colours, pens and texts


@lru_cache(_MOST_KEPT)
def colour(ink: Colour, is_dark: bool, opacity: float = 1.0) -> QColor:
    made = QColor(ink.colour(is_dark))
    made.setAlphaF(opacity)
    return made


@lru_cache(_MOST_KEPT)
def _pen(
    ink: Colour, is_dark: bool, opacity: float, width: float, dash: Dash, is_hair: bool
) -> QPen:
    pen = QPen(colour(ink, is_dark, opacity), 1.0 if is_hair else width)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    pen.setCosmetic(is_hair)
    if dash in _DASHES:
        pen.setDashPattern([length * max(1, 1.6 / width) for length in _DASHES[dash]])
    return pen


@lru_cache(_MOST_KEPT)
def _laid_out(label: str, font_name: str) -> tuple[QStaticText, QPointF]:
    """Return a plain text that is ready to be drawn, and its middle."""
    text, font = QStaticText(label), QFont()
    font.fromString(font_name)
    text.setTextFormat(Qt.TextFormat.PlainText)
    text.prepare(QTransform(), font)
    return text, QPointF(text.size().width(), text.size().height()) / 2


def simplified(points: Array) -> Array:
    """Drop every other point where it lies on its neighbours' chord, and again while that pays."""
    z = np.ascontiguousarray(points, float).view(complex).ravel()
    while len(z) > _FEW_POINTS:
        before = z[:-2:2]
        chord, offset = z[2::2] - before + 1e-9, z[1:-1:2] - before
        along = np.minimum(np.maximum((offset / chord).real, 0), 1)
        is_kept = np.ones(len(z), bool)
        is_kept[1:-1:2] = np.abs(along * chord - offset) > _UNSEEN_BEND
        z = z[is_kept]
        if len(z) > 0.85 * len(is_kept):
            break
    return z.view(float).reshape(-1, 2)


class MarkPainter:
    def __init__(
        self, painter: QPainter, frame: QRectF, to_pixels: ToPixels, is_dark: bool
    ) -> None:
        self._painter, self._frame, self._to_pixels = painter, frame, to_pixels
        self._is_dark = is_dark
        self._labels: list[QRectF] = []

    def draw(self, mark: Mark) -> None:
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing, not isinstance(mark, Guide))
        self._painter.setBrush(Qt.BrushStyle.NoBrush)
        if isinstance(mark, Strokes):
            self._strokes(mark)
        elif isinstance(mark, Line):
            self._line(mark)
        elif isinstance(mark, Text):
            self._text(mark)
        elif isinstance(mark, Dots):
            self._dots(mark)
        elif isinstance(mark, Guide):
            self._guide(mark)
        elif isinstance(mark, Arrow):
            self._arrow(mark)

    def _pen(self, mark: Mark, is_hair: bool = False) -> QPen:
        return _pen(mark.ink, self._is_dark, mark.opacity, mark.width, mark.dash, is_hair)

    def _pixels(self, x: Array, y: Array) -> Array:
        points = self._to_pixels(x, y)
        if points.size and np.abs(points).max() < 1e6:
            return points
        return points[np.isfinite(points).all(axis=1)].clip(-1e6, 1e6)

    def _line(self, line: Line) -> None:
        if line.width == 0 and line.fill is None:
            return
        points = self._pixels(line.x, line.y)
        if len(points) < len(line.x) and line.fill is None and not line.has_head:
            # Where a value is missing the line has a gap, as it has in a figure.
            edges = np.diff(np.isfinite(line.x + line.y), prepend=False, append=False)
            for start, stop in np.flatnonzero(edges).reshape(-1, 2).tolist():
                if stop > start + 1:
                    self._polyline(line, self._pixels(line.x[start:stop], line.y[start:stop]))
        else:
            self._polyline(line, points)

    def _polyline(self, line: Line, points: Array) -> None:
        if line.width > 1 or len(points) > _MOST_JOINED_POINTS:  # thin pens are quick anyway
            points = simplified(points)
        if len(points) < 2:
            return
        polygon, painter = arrayToQPolygonF(points[:, 0], points[:, 1]), self._painter
        is_jagged = len(points) > _MOST_JOINED_POINTS and _turning(points) > len(points) / 4
        if line.fill is not None:
            self._fill(line, polygon, line.fill, is_jagged)
        elif line.has_head:
            self._headed(line, points[:, 0] + 1j * points[:, 1])
        else:
            painter.setPen(self._pen(line, is_jagged))
            painter.drawPolyline(polygon)

    def _fill(self, line: Line, polygon: QPolygonF, opacity: float, is_jagged: bool) -> None:
        """Fill an area. Its edge is not smoothed under an outline, as that is slow and not seen."""
        painter, smoothing = self._painter, QPainter.RenderHint.Antialiasing
        if opacity > 0:
            painter.setRenderHint(smoothing, line.width == 0 and not is_jagged)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour(line.ink, self._is_dark, opacity))
            painter.drawPolygon(polygon)
        if line.width > 0:
            painter.setRenderHint(smoothing)
            painter.setPen(self._pen(line))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawPolygon(polygon)

    def _headed(self, line: Line, points: Array) -> None:
        """Draw a line that ends inside an arrowhead, which shrinks if the line is short."""
        tip, distances = complex(points[-1]), np.abs(points - points[-1])
        length = min(6 + 2.5 * line.width, 0.6 * float(distances.max()))
        if length > 0:
            behind = np.flatnonzero(distances >= length)[-1]
            head = (tip - complex(points[behind])) * length / float(distances[behind])
            shaft = np.append(points[: behind + 1], tip - 0.9 * head)
            self._painter.setPen(self._pen(line))
            self._painter.drawPolyline(arrayToQPolygonF(shaft.real, shaft.imag))
            self._head(line, tip, head)

    def _head(self, mark: Mark, tip: complex, along: complex) -> None:
        corners = (tip, tip - along * (1 + 0.44j), tip - along * (1 - 0.44j))
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(colour(mark.ink, self._is_dark))
        self._painter.drawPolygon(QPolygonF([QPointF(z.real, z.imag) for z in corners]))

    def _strokes(self, strokes: Strokes) -> None:
        ends = self._to_pixels(strokes.x, strokes.y).clip(-1e6, 1e6).reshape(-1, 4)
        if lines := [QLineF(*pair) for pair in ends[np.isfinite(ends).all(axis=1)].tolist()]:
            self._painter.setPen(self._pen(strokes))
            self._painter.drawLines(lines)

    def _text(self, text: Text) -> None:
        x, y = self._to_pixels(np.array([text.x]), np.array([text.y]))[0].tolist()
        if abs(x) + abs(y) < 1e6:
            laid_out, middle = _laid_out(text.label, self._painter.font().toString())
            self._painter.setPen(self._pen(text))
            self._painter.drawStaticText(QPointF(x, y) - middle, laid_out)

    def _dots(self, dots: Dots) -> None:
        painter, radius = self._painter, dots.size / 2
        ink = colour(dots.ink, self._is_dark, dots.opacity)
        painter.setPen(QPen(ink, 1.2) if dots.is_hollow else Qt.PenStyle.NoPen)
        painter.setBrush(colour(Ink.PAPER, self._is_dark) if dots.is_hollow else ink)
        points = self._pixels(dots.x, dots.y).tolist()
        if isinstance(dots, Symbols) and dots.shape in _OUTLINES:
            outline = QTransform.fromScale(dots.size, dots.size).map(_OUTLINES[dots.shape])
            for x, y in points:
                painter.drawPath(outline.translated(x, y))
        else:
            for x, y in points:
                painter.drawEllipse(QPointF(x, y), radius, radius)

    def _guide(self, guide: Guide) -> None:
        frame, painter, at = self._frame, self._painter, np.array([float(guide.at)])
        x, y = self._to_pixels(at, at)[0].tolist()
        metrics = painter.fontMetrics()
        width = metrics.horizontalAdvance(guide.label) + 4
        painter.setPen(self._pen(guide))
        if guide.is_vertical and frame.left() <= x <= frame.right():
            painter.drawLine(QLineF(x, frame.top(), x, frame.bottom()))
            left = x + 4 if x + width < frame.right() else x - width
            self._label(guide, QRectF(left, frame.top() + 3, width, metrics.height()), (0, 4))
        elif not guide.is_vertical and frame.top() <= y <= frame.bottom():
            painter.drawLine(QLineF(frame.left(), y, frame.right(), y))
            base = y - 4 if y - metrics.height() > frame.top() else y + metrics.ascent() + 1
            box = QRectF(frame.left() + 8, base - metrics.ascent(), width, metrics.height())
            self._label(guide, box, (12, 0))

    def _label(self, guide: Guide, box: QRectF, move: tuple[int, int]) -> None:
        """Draw a guide's label, moved along its line until it covers no other."""
        while self._frame.intersects(box) and any(map(box.intersects, self._labels)):
            box.translate(*move)
        self._labels += [box] if guide.label else []
        self._painter.drawText(box, Qt.AlignmentFlag.AlignLeft, guide.label)

    def _arrow(self, arrow: Arrow) -> None:
        ends = np.array([arrow.start, arrow.start + arrow.direction])
        start, towards = (complex(*point) for point in self._to_pixels(*ends.T).tolist())
        if start == towards:
            return
        unit = (towards - start) / abs(towards - start)
        tip = start + unit * max(18.0, 0.12 * min(self._frame.width(), self._frame.height()))
        neck = tip - 8 * unit
        self._painter.setPen(self._pen(arrow))
        self._painter.drawLine(QLineF(start.real, start.imag, neck.real, neck.imag))
        self._head(arrow, tip, 9 * unit)


def _turning(points: Array) -> int:
    """Count how often the curve turns between going up and going down."""
    return int(np.count_nonzero(np.diff(np.diff(points[:, 1]) > 0)))
