"""The examples as a grid of pictures, each with a line on what it teaches."""

from collections.abc import Callable

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QPainter, QPen, QPixmap
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from fullnt_gui.dialogs.form import FormDialog
from fullnt_gui.plots.colours import Ink
from fullnt_gui.resources import PICTURE_SIZE, Example, gallery
from fullnt_gui.widgets.controls import is_dark, named, tooltip
from fullnt_gui.widgets.painting import colour

_COLUMNS, _CARD_WIDTH = 5, 15.3  # the width is in heights of a line of text
_PADDING, _SPACING = 8, 4  # pixels


class _Cards(QStyledItemDelegate):
    def __init__(self, grid: QListWidget, examples: list[Example]) -> None:
        super().__init__(grid)
        self._grid, self._examples, self._line = grid, examples, grid.fontMetrics().height()
        self._pictures = [QPixmap(each.picture_file(is_dark(grid))) for each in examples]
        self.size = QSize(int(_CARD_WIDTH * self._line), int(12.2 * self._line))

    def sizeHint(self, *_: object) -> QSize:
        return self.size

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        example, picture = self._examples[index.row()], self._pictures[index.row()]
        dark, line, state = is_dark(self._grid), self._line, QStyle.StateFlag
        is_chosen = bool(option.state & state.State_Selected)
        edge = self._grid.palette().mid().color()
        if is_chosen or option.state & state.State_MouseOver:
            edge = colour(Ink.PRIMAL, dark)
        card, hints = QRectF(option.rect).adjusted(1, 1, -1, -1), QPainter.RenderHint
        painter.save()
        painter.setRenderHints(hints.Antialiasing | hints.SmoothPixmapTransform)
        painter.setPen(QPen(edge, 1 + is_chosen))
        painter.setBrush(colour(Ink.PAPER, dark))
        painter.drawRoundedRect(card, 6, 6)
        inside = card.adjusted(_PADDING, _PADDING, -_PADDING, 0)
        height = inside.height() - 4.7 * line
        place = QRectF(0, inside.top(), height * PICTURE_SIZE[0] / PICTURE_SIZE[1], height)
        place.moveLeft(inside.center().x() - place.width() / 2)
        painter.drawPixmap(place, picture, QRectF(picture.rect()))
        words, plain = inside.adjusted(0, height + 0.2 * line, 0, 0), QFont(painter.font())
        bold = QFont(plain)
        bold.setBold(True)
        for text, font, ink in (
            (example.title, bold, Ink.TEXT),
            (example.teaches, plain, Ink.FAINT),
        ):
            painter.setFont(font)
            painter.setPen(colour(ink, dark))
            painter.drawText(words, Qt.TextFlag.TextWordWrap, text)
            words.setTop(painter.boundingRect(words, Qt.TextFlag.TextWordWrap, text).bottom())
        painter.restore()


class GalleryDialog(FormDialog):
    def __init__(self, parent: QWidget, open_example: Callable[[Example], object]) -> None:
        super().__init__(parent, "Examples", "Open")
        self._open_example, self._examples = open_example, gallery()
        self.list = grid = named(QListWidget(self), "Examples")
        grid.setObjectName("gallery")
        grid.setViewMode(QListWidget.ViewMode.IconMode)
        grid.setMovement(QListWidget.Movement.Static)
        grid.setResizeMode(QListWidget.ResizeMode.Adjust)
        grid.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        grid.setSpacing(_SPACING)
        grid.setItemDelegate(cards := _Cards(grid, self._examples))
        for example in self._examples:
            item = QListWidgetItem(f"{example.title}. {example.teaches}", grid)
            item.setToolTip(tooltip(example.what_to_watch))
        self.column.insertWidget(0, grid, 100)
        self.error.hide()
        grid.itemDoubleClicked.connect(self.accept)
        grid.setCurrentRow(0)
        grid.setFocus()
        line, rows = self.fontMetrics().height(), -(-len(self._examples) // _COLUMNS)
        width, height = (length + 2 * _SPACING for length in cards.size.toTuple())
        self.resize_in_lines(_COLUMNS * width / line + 2.8, rows * height / line + 4.2)

    def submit(self) -> None:
        self._open_example(self._examples[self.list.currentRow()])
