"""Small widgets in which text stays text, and which leave the keys to playback after a click."""

import html
from collections.abc import Callable, Mapping
from typing import TypeVar

from PySide6.QtCore import QEvent, QSignalBlocker, Qt
from PySide6.QtGui import (
    QAction,
    QEnterEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPalette,
)
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSpinBox,
    QStyle,
    QStyleOptionFocusRect,
    QStylePainter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from fullnt_gui.plots.colours import Ink
from fullnt_gui.widgets.painting import colour

Actions = Mapping[str, QAction]
Widget = TypeVar("Widget", bound=QWidget)


def is_dark(widget: QWidget) -> bool:
    return widget.palette().color(QPalette.ColorRole.Base).lightness() < 128


def tooltip(text: str) -> str:
    """Escape a tooltip and mark it as HTML, which is the only kind that Qt wraps."""
    return f"<p>{html.escape(text)}</p>"


def named(widget: Widget, name: str, tip: str = "") -> Widget:
    """Give a widget a name for screen readers, and a tooltip."""
    widget.setAccessibleName(name)
    if tip:
        widget.setToolTip(tooltip(tip))
    return widget


def control(widget: Widget, name: str, tip: str = "") -> Widget:
    """Name a widget, and let only Tab give it the focus."""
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
        return not is_space_override(event) and super().event(event)

    def set_quietly(self, value: int, least: int, most: int) -> None:
        with QSignalBlocker(self):
            if (least, most) != (self.minimum(), self.maximum()):  # a new range forces a new layout
                self.setRange(least, most)
            if value != self.value():
                self.setValue(value)


def is_space_override(event: QEvent) -> bool:
    """Whether Qt offers Space to a field. A field for a number leaves it to its shortcut."""
    is_offer = event.type() == QEvent.Type.ShortcutOverride
    return is_offer and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Space


def text_label(text: str = "") -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    label.setMinimumWidth(40)  # a long word must not widen its panel
    return label


class LiveLabel(QLabel):
    """This line may change every frame. Selectable text is slow, so it is that only on demand."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)

    def enterEvent(self, event: QEnterEvent) -> None:
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def leaveEvent(self, event: QEvent) -> None:
        if not self.hasSelectedText():
            self.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)


class ElidedLabel(QLabel):
    """This line of plain text is cut short where its neighbours need the room."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setMinimumWidth(1)

    def show_line(self, text: str) -> None:
        """Show the text on one line, and all of it in the tooltip."""
        self.setText(" ".join(text.split()))
        self.setToolTip(text and tooltip(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideRight, self.width() + 1
        )
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), text)


def rich_label(markup: str = "") -> QLabel:
    """Make a label for HTML, which must never hold a user's text unescaped."""
    return QLabel(markup, textFormat=Qt.TextFormat.RichText, wordWrap=True)


def bold(widget: Widget) -> Widget:
    font = widget.font()
    font.setBold(True)
    widget.setFont(font)
    return widget


def heading(text: str) -> QLabel:
    return bold(text_label(text))


def show_text(label: QLabel, text: str, ink: Ink = Ink.TEXT) -> None:
    """Set a label's text and colour, and hide it if it is empty."""
    label.setText(text)
    label.setVisible(bool(text))
    set_ink(label, ink)


def set_ink(label: QLabel, ink: Ink) -> None:
    wanted = colour(ink, is_dark(label))
    if label.palette().color(QPalette.ColorRole.WindowText) != wanted:
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.WindowText, wanted)
        label.setPalette(palette)


def choice(
    name: str, options: Mapping[str, str], chosen: Callable[[], object], tip: str = ""
) -> QComboBox:
    """Make a combo box. The options map each value, which `currentData` gives, to its text."""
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
    """Lay out widgets in a row. Text becomes a label, and None a stretch."""
    layout = QHBoxLayout()
    for item in items:
        if item is None:
            layout.addStretch()
        else:
            layout.addWidget(QLabel(item) if isinstance(item, str) else item)
    return layout


class Link(QLabel):
    def __init__(self, follow: Callable[[], object]) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self._follow = follow
        font = self.font()
        font.setUnderline(True)
        self.setFont(font)
        self.setMinimumWidth(40)  # a long word must not widen its panel
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setAccessibleName(text)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._follow()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._follow()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.hasFocus():
            option = QStyleOptionFocusRect()
            option.initFrom(self)
            QStylePainter(self).drawPrimitive(QStyle.PrimitiveElement.PE_FrameFocusRect, option)


class Disclosure(QToolButton):
    """This button unfolds the rarer settings or numbers, and folds them away again."""

    def __init__(self, noun: str, toggled: Callable[[], object]) -> None:
        super().__init__()
        self.setCheckable(True)
        self.setObjectName("disclosure")
        control(self, f"More {noun}", f"Show or fold away the less common {noun}.")
        self.setText("More")
        self.toggled.connect(lambda is_open: self.setText("Less" if is_open else "More"))
        self.toggled.connect(lambda _: toggled())

    @property
    def is_open(self) -> bool:
        return self.isChecked()


class _Holder(QWidget):
    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self._content, layout = content, QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(content)

    def heightForWidth(self, width: int) -> int:
        """Return the least height. Qt would add preferred heights, in which a plot counts as 0."""
        layout = self._content.layout()
        return -1 if layout is None else layout.minimumHeightForWidth(width)


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(_Holder(content))
    return area
