"""A slider that shows how much of its range is recorded, and jumps to a click."""

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSlider

from fullnt_gui.plots.colours import Ink
from fullnt_gui.widgets.controls import is_dark
from fullnt_gui.widgets.painting import colour

LARGEST_VALUE = 2**31 - 1
_RADIUS = 7


class Scrubber(QSlider):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._recorded = 0
        self.setMinimumHeight(2 * _RADIUS + 8)

    def show_position(self, value: int, recorded: int, end: int) -> None:
        self._recorded = max(0, recorded)
        self.blockSignals(True)
        self.setMaximum(min(end, LARGEST_VALUE))
        self.setPageStep(max(1, self._recorded // 20))
        self.setValue(value)
        self.blockSignals(False)
        self.update()

    def _x(self, value: int) -> float:
        return _RADIUS + 2 + (self.width() - 2 * _RADIUS - 4) * value / max(1, self.maximum())

    def paintEvent(self, event: QPaintEvent) -> None:
        dark, y = is_dark(self), self.height() / 2
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for end, ink in (
                (max(1, self.maximum()), colour(Ink.FAINT, dark, 0.25)),
                (self._recorded, colour(Ink.PRIMAL, dark, 0.35)),
                (self.value(), colour(Ink.PRIMAL, dark)),
            ):
                painter.setPen(QPen(ink, 5, c=Qt.PenCapStyle.RoundCap))
                painter.drawLine(QLineF(self._x(0), y, self._x(end), y))
            painter.setPen(QPen(colour(Ink.TEXT if self.hasFocus() else Ink.PAPER, dark), 2))
            painter.setBrush(colour(Ink.PRIMAL, dark))
            painter.drawEllipse(QPointF(self._x(self.value()), y), _RADIUS, _RADIUS)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            share = (event.position().x() - self._x(0)) / (
                self._x(max(1, self.maximum())) - self._x(0)
            )
            self.setValue(max(0, min(self._recorded, round(share * self.maximum()))))
