"""Lines of pseudocode, of which one may be current."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QWidget

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Pseudocode
from fullnt_gui.text.notation import as_html
from fullnt_gui.widgets.controls import bold, is_dark, named, set_ink
from fullnt_gui.widgets.painting import colour

_STRETCHES = (0, 10, 11, 0)  # the outer columns are as wide as their text


class PseudocodeTable(QWidget):
    clicked = Signal(int)  # on this line

    def __init__(self, name: str, lines: int) -> None:
        super().__init__()
        named(self, name)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.cells = [[bold(QLabel()), *(QLabel() for _ in _STRETCHES[1:])] for _ in range(lines)]
        self._current: int | None = None
        self._line_height = self.fontMetrics().height() + 8
        self.setFixedHeight(lines * self._line_height)
        layout = QGridLayout(self)
        layout.setContentsMargins(8, 0, 6, 0)
        layout.setVerticalSpacing(0)
        layout.setHorizontalSpacing(8)
        for line, labels in enumerate(self.cells):
            for column, (label, stretch) in enumerate(zip(labels, _STRETCHES, strict=True)):
                label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
                label.setForegroundRole(QPalette.ColorRole.WindowText)
                label.setFixedHeight(self._line_height)
                if stretch:
                    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
                layout.addWidget(label, line, column)
                layout.setColumnStretch(column, stretch)

    def show_pseudocode(self, pseudocode: Pseudocode) -> None:
        for line, (labels, texts) in enumerate(zip(self.cells, pseudocode.rows, strict=True)):
            for column, (label, text) in enumerate(zip(labels, texts, strict=True)):
                is_rich = "_" in text  # Qt is slow to lay out rich text
                label.setTextFormat(Qt.TextFormat.RichText if is_rich else Qt.TextFormat.PlainText)
                label.setText(f'<span style="white-space:pre">{as_html(text)}' if is_rich else text)
                set_ink(label, pseudocode.ink_of(line, column))
        if self._current != pseudocode.current:
            self._current = pseudocode.current
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().alternateBase())
            if self._current is not None:
                top, height = self._current * self._line_height, self._line_height
                painter.fillRect(0, top, self.width(), height, colour(Ink.SKY, is_dark(self), 0.2))
                painter.fillRect(0, top, 3, height, colour(Ink.SKY, is_dark(self)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        line = int(event.position().y()) // self._line_height
        if event.button() == Qt.MouseButton.LeftButton and 0 <= line < len(self.cells):
            self.clicked.emit(line)
