"""Drags on a plot that do something other than pan it."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent

from fullnt_gui.widgets.live_plot import LivePlot

Drag = Callable[[QPointF, QPointF], object]  # the last and the present place, in pixels

_DEGREES_PER_PIXEL = 0.45


def turning(turn: Callable[[float, float], object]) -> Drag:
    """Return the drag that turns a body, by degrees to the right and up."""

    def drag(last: QPointF, now: QPointF) -> None:
        move = (now - last) * _DEGREES_PER_PIXEL
        turn(move.x(), -move.y())

    return drag


class Dragging(QObject):
    """`drag_at` says what the left button would drag from a place. None leaves it to pan."""

    released = Signal()

    def __init__(
        self, plot: LivePlot, drag_at: Callable[[QPointF], Drag | None], acts_on_press: bool = False
    ) -> None:
        super().__init__(plot)
        self._drag_at, self._acts_on_press = drag_at, acts_on_press
        self._held: tuple[Drag, QPointF] | None = None
        self._viewport = plot.canvas.viewport()
        self._viewport.installEventFilter(self)

    @property
    def is_held(self) -> bool:
        return self._held is not None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent):
            return False
        was_held, place = self.is_held, event.position()
        if not event.buttons() & Qt.MouseButton.LeftButton:
            self._held = None
            if was_held:
                self.released.emit()
        elif self._held is not None:
            drag, last = self._held
            self._held = drag, place
            drag(last, place)
        elif event.type() != QEvent.Type.MouseMove and (found := self._drag_at(place)):
            self._held = found, place
            if self._acts_on_press:
                found(place, place)
        if self.is_held:
            self._viewport.setCursor(Qt.CursorShape.ClosedHandCursor)
        elif self._drag_at(place):
            self._viewport.setCursor(Qt.CursorShape.OpenHandCursor)
        else:
            self._viewport.unsetCursor()
        return was_held or self.is_held
