"""The window's three columns. The outer two fold away, by themselves if room is short."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QHBoxLayout,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QWidget,
)

from fullnt_gui.widgets.controls import control, tooltip
from fullnt_gui.widgets.scrolling import scrolling

LEFT, RIGHT = 0, 1
_SIDE_WIDTH, _LEAST_SIDE_WIDTH, _LEAST_MIDDLE_WIDTH = 14, 12, 48  # in heights of a line of text


class FoldButton(QAbstractButton):
    """A strip along a side panel. While that is folded, the strip says what it holds."""

    def __init__(self, side: int, title: str) -> None:
        super().__init__()
        self._side, self.is_folded = side, False
        control(self, f"Fold or unfold: {title}")
        self.setText(title)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        self.set_folded(False)

    def set_folded(self, is_folded: bool) -> None:
        self.is_folded = is_folded
        self.setToolTip(tooltip("Show the panel" if is_folded else "Fold the panel away"))
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(int(self.fontMetrics().height() * (1.6 if self.is_folded else 0.8)), 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        line, centred = self.fontMetrics().height(), Qt.AlignmentFlag.AlignVCenter
        with QPainter(self) as painter:
            if self.underMouse() or self.hasFocus():
                painter.fillRect(self.rect(), self.palette().highlight())
            arrow = "»" if self.is_folded == (self._side == LEFT) else "«"
            painter.drawText(
                QRectF(0, 0, self.width(), 2.6 * line), Qt.AlignmentFlag.AlignCenter, arrow
            )
            if self.is_folded:
                painter.rotate(90)
                box = QRectF(2.6 * line, -self.width(), self.height(), self.width())
                painter.drawText(box, centred, self.text())


class Columns(QSplitter):
    def __init__(self) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=3)
        self.buttons = FoldButton(LEFT, "Method"), FoldButton(RIGHT, "Result")
        self.put_away: set[int] = set()  # by the user, and so for good
        self._called: set[int] = set()  # by the user, until the window's width changes
        self._sides: list[QScrollArea] = []
        for side, button in enumerate(self.buttons):
            button.clicked.connect(lambda _=False, side=side: self.toggle(side))

    def arrange(self, left: QWidget, middle: QWidget, right: QWidget) -> None:
        self._sides = [scrolling(left), scrolling(right)]
        between = QWidget()
        layout = QHBoxLayout(between)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for part in (self.buttons[LEFT], middle, self.buttons[RIGHT]):
            layout.addWidget(part)
        for column in (self._sides[LEFT], between, self._sides[RIGHT]):
            self.addWidget(column)
        for side in self._sides:
            side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            side.setMinimumWidth(_LEAST_SIDE_WIDTH * self.fontMetrics().height())
        self.setStretchFactor(1, 1)

    def reset(self, width: int) -> None:
        self.put_away, self._called = set(), set()
        side = _SIDE_WIDTH * self.fontMetrics().height()
        self.setSizes([side, max(1, width - 2 * side), side])
        self._fold()

    def toggle(self, side: int) -> None:
        if self.buttons[side].is_folded:
            self.put_away.discard(side)
            self._called = {side} | (self._called if self._room_for_sides() > 0 else set())
        else:
            # A panel that was called up in a narrow window only goes back to where it was.
            if side not in self._called or self._room_for_sides() >= 2:
                self.put_away.add(side)
            self._called.discard(side)
        self._fold()

    def _room_for_sides(self) -> int:
        return (self.width() // self.fontMetrics().height() - _LEAST_MIDDLE_WIDTH) // _SIDE_WIDTH

    def _fold(self) -> None:
        """The result is the last to go."""
        room = max(0, self._room_for_sides() - len(self._called))
        wanted = [side for side in (RIGHT, LEFT) if side not in self.put_away | self._called]
        shown = self._called | set(wanted[:room])
        for side, panel in enumerate(self._sides):
            panel.setVisible(side in shown)
            self.buttons[side].set_folded(side not in shown)

    def minimumSizeHint(self) -> QSize:
        """The side panels fold before they would hold the window open."""
        return QSize(36 * self.fontMetrics().height(), super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._called.clear()
            self._fold()
        super().resizeEvent(event)
