"""A plot's title and legend, above it, where they cover no curve."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QStaticText,
    QTextOption,
    QTransform,
)
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Arrow, Dots, Line, Mark
from fullnt_gui.text.notation import as_html
from fullnt_gui.widgets.controls import is_dark
from fullnt_gui.widgets.painting import MarkPainter, colour

_WIDTH, _HEIGHT, _GAP = 18, 12, 12  # of a swatch, and between entries, in pixels
_MOST_ENTRIES = 16


class Legend(QWidget):
    """The entries share the title's line if they all fit. They can be pointed at and clicked."""

    pointed = Signal(str)  # at an entry, or with an empty text at none
    toggled = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMouseTracking(True)
        self.title, self._explanation = "", ""
        self.marks: list[Mark] = []
        self.boxes: dict[str, QRectF] = {}  # by entry
        self._meanings: Mapping[str, str] = {}
        self._hidden: Collection[str] = ()
        self._pointed, self._more, self._keeps_height = "", 0, False
        self._labels, self._widths = list[str](), list[float]()
        self._drawn_state: object = None
        self._texts: dict[str, QStaticText] = {}  # laid out already, by their HTML
        self._picture: QPixmap | None = None  # of the entries, which seldom change

    def show_title(self, title: str, explanation: str, meanings: Mapping[str, str]) -> None:
        self._explanation, self._meanings = explanation, meanings
        if title != self.title:
            self.title = title
            self.update()

    def show_marks(
        self, marks: list[Mark], hidden: Collection[str] = (), keeps_height: bool = False
    ) -> None:
        """With `keeps_height` no row is given back, so a plot holds still as its entries change."""
        half, self._more = _MOST_ENTRIES // 2, max(0, len(marks) - _MOST_ENTRIES)
        self.marks = marks[:half] + marks[half + self._more :]
        self._hidden, self._keeps_height = hidden, keeps_height
        self._place()

    def _text(self, markup: str, is_bold: bool = False) -> QStaticText:
        html = f"<span style='white-space:pre{';font-weight:bold' * is_bold}'>{as_html(markup)}"
        if html not in self._texts:
            if len(self._texts) > 4 * _MOST_ENTRIES:
                self._texts.clear()
            text = self._texts[html] = QStaticText(html)
            text.setTextFormat(Qt.TextFormat.RichText)
            (option := QTextOption()).setWrapMode(QTextOption.WrapMode.NoWrap)  # nor at a hyphen
            text.setTextOption(option)
            text.prepare(QTransform(), self.font())
        return self._texts[html]

    def _place(self) -> None:
        font, line, width = self.font(), self.fontMetrics().height() + 2, self.width()
        if self._labels != (labels := [mark.label for mark in self.marks]):
            self._labels = labels
            self._widths = [_WIDTH + 4 + self._text(label).size().width() for label in labels]
        widths = self._widths
        needed = sum(widths) + _GAP * len(widths)
        title_width = self._text(self.title, True).size().width() if self.marks else 0
        is_inline = bool(self.title) and not self._more and title_width + needed + _GAP < width
        looks = [_look(mark) for mark in self.marks], self._more, self._hidden, is_dark(self)
        if self._drawn_state == (state := (looks, width, font, is_inline, bool(self.title))):
            return
        self._drawn_state, self._picture, self.boxes = state, None, {}
        x, row = (width - needed, 0) if is_inline else (0.0, int(bool(self.title)))
        for mark, entry_width in zip(self.marks, widths, strict=True):
            if x > 0 and x + entry_width > width:
                x, row = 0, row + 1
            self.boxes[mark.entry] = QRectF(x, row * line, entry_width, line)
            x += entry_width + _GAP
        rows = (row + 1 if self.marks else bool(self.title)) + (self._more > 0)
        self.setFixedHeight(max(rows * line, self.minimumHeight() * self._keeps_height))
        if self._pointed not in self.boxes:
            self._point_at("")
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._picture = None
        if event.size().width() != event.oldSize().width():
            self.setMinimumHeight(0)
            self._drawn_state = None  # so that the height is set again
            self._place()

    def paintEvent(self, event: QPaintEvent) -> None:
        dark = is_dark(self)
        if self._picture is None or self._picture.devicePixelRatio() != self.devicePixelRatio():
            self._picture = self._entries_picture(dark)
        with QPainter(self) as painter:
            if box := self.boxes.get(self._pointed):
                painter.fillRect(box.adjusted(-3, 0, 3, 0), self.palette().highlight())
            painter.drawPixmap(0, 0, self._picture)
            painter.setPen(colour(Ink.TEXT, dark))
            painter.drawStaticText(0, 1, self._text(self.title, True))

    def _entries_picture(self, dark: bool) -> QPixmap:
        picture, font = QPixmap(self.size() * self.devicePixelRatio()), self.font()
        picture.setDevicePixelRatio(self.devicePixelRatio())
        picture.fill(Qt.GlobalColor.transparent)
        frame = QRectF(0, 0, _WIDTH, _HEIGHT)
        with QPainter(picture) as painter:
            painter.setFont(font)
            swatches = MarkPainter(painter, frame, lambda x, y: np.column_stack([x, y]), dark)
            for mark in self.marks:
                box, is_hidden = self.boxes[mark.entry], mark.entry in self._hidden
                painter.setOpacity(0.45 if is_hidden else 1.0)
                painter.translate(round(box.left()), round(box.center().y() - _HEIGHT / 2))
                swatches.draw(_sample(mark))
                painter.resetTransform()
                painter.setPen(colour(Ink.TEXT, dark))
                corner = QPointF(round(box.left()) + _WIDTH + 4, box.top() + 1)
                painter.drawStaticText(corner, self._text(mark.label))
                if is_hidden:
                    painter.drawLine(corner + QPointF(0, box.height() / 2), _right_middle(box))
            if self._more:
                painter.setOpacity(1.0)
                painter.drawText(0, self.height() - 4, f"and {self._more} more in between")
        return picture

    def _entry_at(self, place: QPointF) -> str:
        return next((entry for entry, box in self.boxes.items() if box.contains(place)), "")

    def _point_at(self, entry: str) -> None:
        if entry != self._pointed:
            self._pointed = entry
            shapes = Qt.CursorShape
            self.setCursor(shapes.PointingHandCursor if entry else shapes.ArrowCursor)
            self.update()
            self.pointed.emit(entry)

    def explanation_of(self, entry: str) -> str:
        """Return the tooltip of an entry, or for an empty one that of the title."""
        meaning = self._meanings.get(entry, self._explanation)
        verb = "shows it again" if entry in self._hidden else "hides it, in exports too"
        parts = as_html(meaning), entry and f"<i>A click {verb}.</i>"
        return "".join(f"<p>{part}</p>" for part in parts if part)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            text = self.explanation_of(self._entry_at(QPointF(event.pos())))
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._point_at(self._entry_at(event.position()))

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at("")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        entry = self._entry_at(event.position())
        if entry and event.button() == Qt.MouseButton.LeftButton:
            self.toggled.emit(entry)


def _right_middle(box: QRectF) -> QPointF:
    return QPointF(box.right(), box.top() + 1 + box.height() / 2)


def _look(mark: Mark) -> object:
    is_hollow = isinstance(mark, Dots) and mark.is_hollow
    return mark.label, mark.entry, type(mark), mark.ink, mark.dash, mark.width, is_hollow


def _sample(mark: Mark) -> Mark:
    """Return the same kind of mark, in the pixels of a swatch."""
    middle = _HEIGHT / 2
    if isinstance(mark, Arrow):
        return replace(mark, start=np.array([0, middle]), direction=np.array([1.0, 0.0]))
    if isinstance(mark, Dots):
        return replace(
            mark, x=np.array([_WIDTH - 6.0]), y=np.array([middle]), size=max(6, mark.size)
        )
    assert isinstance(mark, Line)
    if mark.fill is None:
        return replace(mark, x=np.array([1.0, _WIDTH]), y=np.full(2, middle))
    x, y = np.array([(2, 1), (_WIDTH - 1, 1), (_WIDTH - 1, _HEIGHT - 1), (2, _HEIGHT - 1)], float).T
    return replace(mark, x=x, y=y, width=min(mark.width, 1.4))
