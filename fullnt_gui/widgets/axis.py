"""An axis that is told where its ticks are. pyqtgraph's own takes a millisecond to place them."""

from typing import Any, Literal

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter

from fullnt_gui.plots.scales import Ticks

_TICK_LENGTH, _LABEL_GAP, _LABEL_ROOM = 3, 5, 400  # pixels
_OVERHANG = 15  # pixels beyond its ends, in which pyqtgraph lets an axis paint
_BELOW = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop
_BESIDE = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Axis(pg.AxisItem):
    def __init__(self, side: Literal["bottom", "left"]) -> None:
        self._ticks: Ticks = []
        super().__init__(side, maxTickLength=_TICK_LENGTH)
        self.setStyle(hideOverlappingLabels=False)  # which allows the overhang
        self.enableAutoSIPrefix(False)
        self.setCacheMode(self.CacheMode.DeviceCoordinateCache)

    def show_ticks(self, ticks: Ticks) -> None:
        """At these pixels from the left, or from the top."""
        if ticks != self._ticks:
            self._ticks = ticks
            self.update()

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
        else:
            edge = width - 1
            painter.drawLine(QLineF(edge, 0, edge, height))
            for y, label in self._ticks:
                painter.drawLine(QLineF(edge - _TICK_LENGTH, y, edge, y))
                box = QRectF(edge - _LABEL_GAP - 1 - room, y - room / 2, room, room)
                painter.drawText(box, _BESIDE, label)
