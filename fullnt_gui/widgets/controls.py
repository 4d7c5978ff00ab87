"""Small widgets with our habits: text stays text, and a click leaves the keys to playback."""

import html
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from PySide6.QtCore import QEvent, QSignalBlocker, Qt
from PySide6.QtGui import QAction, QKeyEvent, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QSpinBox,
    QTableView,
    QTableWidget,
    QTableWidgetItem,
    QToolButton,
    QWidget,
)

from fullnt_gui.plots.palette import Ink
from fullnt_gui.widgets.painting import colour

Actions = Mapping[str, QAction]
Widget = TypeVar("Widget", bound=QWidget)


def is_dark(widget: QWidget) -> bool:
    return widget.palette().color(QPalette.ColorRole.Base).lightness() < 128


def tooltip(text: str) -> str:
    """Qt would take a tooltip that looks like HTML for HTML, and wraps no other."""
    return f"<p>{html.escape(text)}</p>"


def named(widget: Widget, name: str, tip: str = "") -> Widget:
    """The name is for screen readers."""
    widget.setAccessibleName(name)
    if tip:
        widget.setToolTip(tooltip(tip))
    return widget


def control(widget: Widget, name: str, tip: str = "") -> Widget:
    """Named, and focused by Tab alone."""
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return named(widget, name, tip)


class CountBox(QSpinBox):
    """A typed value counts once it is entered. Enter also gives the keys back to playback."""

    def __init__(self, name: str, tip: str = "") -> None:
        super().__init__()
        named(self, name, tip)
        self.setKeyboardTracking(False)
        self.lineEdit().returnPressed.connect(lambda: self.window().setFocus())

    def event(self, event: QEvent) -> bool:
        return not is_offer_of_space(event) and super().event(event)

    def set_quietly(self, value: int, least: int, most: int) -> None:
        with QSignalBlocker(self):
            if (least, most) != (self.minimum(), self.maximum()):  # it has the window laid out anew
                self.setRange(least, most)
            if value != self.value():
                self.setValue(value)


def is_offer_of_space(event: QEvent) -> bool:
    """A number holds no space, so a field for one leaves that key to its shortcut."""
    is_offer = event.type() == QEvent.Type.ShortcutOverride
    return is_offer and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Space


def with_visible_boxes(widget: Widget) -> Widget:
    """Fusion outlines an empty check box in a shade of the window, which vanishes in the dark."""
    widget.setStyleSheet(
        "::indicator:unchecked { border: 1px solid gray; width: 12px; height: 12px }"
    )
    return widget


def text_label(text: str = "") -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    label.setMinimumWidth(40)  # a long word must not widen its panel
    return label


class ElidedLabel(QLabel):
    """One line of plain text, which gives way to its neighbours."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setMinimumWidth(1)

    def show_line(self, text: str) -> None:
        """The whole of it is under the pointer."""
        self.setText(" ".join(text.split()))
        self.setToolTip(text and tooltip(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideRight, self.width() + 1
        )
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), text)


def rich_label(markup: str = "") -> QLabel:
    """Never for a user's text."""
    return QLabel(markup, textFormat=Qt.TextFormat.RichText, wordWrap=True)


def heading(text: str) -> QLabel:
    label = text_label(text)
    font = label.font()
    font.setBold(True)
    label.setFont(font)
    return label


def show_text(label: QLabel, text: str, ink: Ink = Ink.TEXT) -> None:
    """An empty label is hidden."""
    label.setText(text)
    label.setVisible(bool(text))
    wanted = colour(ink, is_dark(label))
    if label.palette().color(QPalette.ColorRole.WindowText) != wanted:
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.WindowText, wanted)
        label.setPalette(palette)


def choice(
    name: str, options: Mapping[str, str], chosen: Callable[[], object], tip: str = ""
) -> QComboBox:
    """The options map each value, which `currentData` gives, to its text."""
    box = control(QComboBox(), name, tip)
    for value, text in options.items():
        box.addItem(text, value)
    box.activated.connect(lambda _: chosen())
    return box


def button(text: str, clicked: Callable[[], object]) -> QPushButton:
    made = control(QPushButton(text), text)
    made.clicked.connect(lambda: clicked())
    return made


def action_button(action: QAction) -> QToolButton:
    made = control(QToolButton(), action.iconText())
    made.setDefaultAction(action)
    made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    made.setSizePolicy(QSizePolicy.Policy.Minimum, QSizePolicy.Policy.Fixed)
    return made


def row(*items: QWidget | str | None) -> QHBoxLayout:
    """Text becomes a label, and None a stretch."""
    layout = QHBoxLayout()
    for item in items:
        if item is None:
            layout.addStretch()
        else:
            layout.addWidget(QLabel(item) if isinstance(item, str) else item)
    return layout


def arrange_as_list(table: QTableView, name: str) -> None:
    """Read-only, with low rows that are chosen whole."""
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setTabKeyNavigation(False)
    control(table, name)
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    table.horizontalHeader().setHighlightSections(False)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
    table.verticalHeader().hide()
    table.verticalHeader().setMinimumSectionSize(1)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 6)


class Table(QTableWidget):
    """Read-only text, cheap to fill again."""

    def __init__(self, name: str, headers: Iterable[str] = ()) -> None:
        super().__init__()
        arrange_as_list(self, name)
        self.setColumnCount(len(headers := list(headers)))
        self.setHorizontalHeaderLabels(headers)

    def cell(self, row: int, column: int) -> QTableWidgetItem:
        if (item := self.item(row, column)) is None:
            self.setItem(row, column, item := QTableWidgetItem())
        return item

    def fill(self, rows: list[list[str]]) -> None:
        self.setRowCount(len(rows))
        for i, texts in enumerate(rows):
            for j, text in enumerate(texts):
                self.cell(i, j).setText(text)

    def fit_height(self, most_rows: int) -> None:
        rows = min(most_rows, self.rowCount()) * self.verticalHeader().defaultSectionSize()
        is_wide = self.horizontalHeader().length() > self.viewport().width()
        bar = self.horizontalScrollBar().sizeHint().height() if is_wide else 0
        header = self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(rows + header + bar + 2 * self.frameWidth() + 1)
