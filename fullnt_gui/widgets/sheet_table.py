"""A `Sheet` on the screen. Only the rows in view are ever made into text."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QPainter, QResizeEvent
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QTableView

from fullnt_gui.plots.colours import Ink
from fullnt_gui.state.sheet import Column, Sheet, Sorting
from fullnt_gui.text.table_formats import TextTable
from fullnt_gui.widgets.controls import is_dark, tooltip
from fullnt_gui.widgets.painting import colour
from fullnt_gui.widgets.tables import arrange_as_list
from solver_core.linalg import Indices, Mask

Index = QModelIndex | QPersistentModelIndex
_ROLE = Qt.ItemDataRole
_ROWS_MEASURED = 40
_EMPTY = Sheet([], np.zeros(0, bool), np.zeros(0, bool))


def sheet_as_table(sheet: Sheet, rows: Indices) -> TextTable:
    cells = [[column.exact(row) for column in sheet.columns] for row in rows.tolist()]
    digits = {place: column.digits for place, column in enumerate(sheet.columns)}
    return TextTable([column.title for column in sheet.columns], cells, digits)


class _Cells(QAbstractTableModel):
    def __init__(self, table: "SheetTable") -> None:
        super().__init__(table)
        self.sheet, self.is_dark = _EMPTY, False
        self.rows: Indices = np.zeros(0, np.intp)
        self.is_marked: Mask = np.zeros(0, bool)
        self.sorting: Sorting | None = None

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.sheet.columns)

    def heading(self, column: Column) -> str:
        if self.sorting is None or self.sorting.title != column.title:
            return column.title
        return column.title + (" ▾" if self.sorting.is_descending else " ▴")

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.sheet.columns):
            return None
        column = self.sheet.columns[section]
        if role == _ROLE.DisplayRole:
            return self.heading(column)
        return tooltip(f"{column.meaning} Click to sort.") if role == _ROLE.ToolTipRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        column, row = self.sheet.columns[index.column()], self.rows[index.row()]
        if role == _ROLE.DisplayRole:
            return column.cell(row)
        if role == _ROLE.BackgroundRole and self.is_marked[row]:
            return colour(Ink.BAD, self.is_dark, 0.14)
        if role == _ROLE.ForegroundRole and self.sheet.is_faint[row]:
            return colour(Ink.FAINT, self.is_dark)
        if role == _ROLE.ToolTipRole and (text := column.cell(row, digits=15)):
            return tooltip(text)
        return None


class _WeightBars(QStyledItemDelegate):
    def __init__(self, cells: _Cells) -> None:
        super().__init__(cells)
        self._cells = cells

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        cells = self._cells
        column, row = cells.sheet.columns[index.column()], cells.rows[index.row()]
        if column.has_bars and cells.is_marked[row]:
            left = option.fontMetrics.horizontalAdvance("0.0000")  # type: ignore[attr-defined]
            bar = option.rect.adjusted(left, 4, -8, -4)  # type: ignore[attr-defined]
            bar.setWidth(max(1, round(bar.width() * cells.sheet.bar_length(column, row))))
            painter.fillRect(bar, colour(Ink.BAD, cells.is_dark))


class SheetTable(QTableView):
    """A click on a heading sorts up, then down, and then leaves the rows as they were written."""

    chosen = Signal(int)  # the user chose this row of the sheet, wherever it is shown

    def __init__(self, name: str) -> None:
        super().__init__()
        arrange_as_list(self, name)
        self._cells = _Cells(self)
        self.setModel(self._cells)
        self._bars = _WeightBars(self._cells)
        self.horizontalHeader().setMinimumSectionSize(1)
        self.horizontalHeader().sectionClicked.connect(self._sort_by)
        self.selectionModel().selectionChanged.connect(self._take_choice)
        self._wanted, self._is_filling = "", False
        self._current: int | None = None
        self._widths: dict[str, int] = {}
        self._headings: list[str] = []

    @property
    def sheet(self) -> Sheet:
        return self._cells.sheet

    @property
    def rows(self) -> Indices:
        return self._cells.rows

    def contents(self) -> TextTable:
        return sheet_as_table(self.sheet, self.rows)

    def clear(self) -> None:
        self._cells.sorting, self._widths = None, {}
        self.show_sheet(_EMPTY, None)
        self.scrollToTop()

    def filter(self, wanted: str) -> None:
        self._wanted = wanted
        self.show_sheet(self.sheet, self._current)

    def show_sheet(self, sheet: Sheet, current: int | None) -> None:
        cells, self._is_filling, self._current = self._cells, True, current
        rows = sheet.rows(self._wanted, cells.sorting) if sheet.columns else _EMPTY.marked
        is_reshaped = (len(rows), len(sheet.columns)) != (cells.rowCount(), cells.columnCount())
        if is_reshaped:
            cells.beginResetModel()
        cells.sheet, cells.rows, cells.is_dark = sheet, rows, is_dark(self)
        cells.is_marked = np.isin(np.arange(len(sheet.is_listed)), sheet.marked)
        if is_reshaped:
            cells.endResetModel()
        for place, column in enumerate(sheet.columns):  # our own delegate is slow for every cell
            if column.has_bars != (self.itemDelegateForColumn(place) is not None):
                self.setItemDelegateForColumn(place, self._bars if column.has_bars else None)  # type: ignore[arg-type]
        self._select(current)
        self._fit_columns()
        if self._headings != (headings := list(map(cells.heading, sheet.columns))):
            self._headings = headings
            self.horizontalHeader().viewport().update()
        self.viewport().update()
        self._is_filling = False

    def _select(self, row: int | None) -> None:
        places = [] if row is None else np.flatnonzero(self.rows == row).tolist()
        if not places:
            self.clearSelection()
        elif not self.selectionModel().isRowSelected(places[0]):
            self.setAutoScroll(False)  # a row that moves as the run goes on must not drag the view
            self.setCurrentIndex(self._cells.index(places[0], 0))
            self.setAutoScroll(True)

    def _take_choice(self) -> None:
        if not self._is_filling and (selected := self.selectedIndexes()):
            self._current = int(self.rows[selected[0].row()])
            self.chosen.emit(self._current)

    def _sort_by(self, section: int) -> None:
        title, sorting = self.sheet.columns[section].title, self._cells.sorting
        if sorting is None or sorting.title != title:
            self._cells.sorting = Sorting(title, is_descending=False)
        else:
            self._cells.sorting = None if sorting.is_descending else Sorting(title, True)
        self.show_sheet(self.sheet, self._current)
        self.scrollToTop()

    def _fit_columns(self) -> None:
        """Widen the columns, but never narrow them as numbers change. Long texts give way first."""
        metrics, columns = self.fontMetrics(), self.sheet.columns
        first, digit = max(0, self.rowAt(0)), metrics.horizontalAdvance("8")
        rows = [*self.rows[first : first + _ROWS_MEASURED], *self.rows[-1:]]
        for column in columns:
            texts = [self._cells.heading(column), *(column.cell(row)[:80] for row in rows)]
            needed = max(map(metrics.horizontalAdvance, texts)) + 2 * digit
            needed = max(needed, 12 * digit) if column.has_bars else needed
            self._widths[column.title] = max(needed, self._widths.get(column.title, 0))
        widths = [self._widths[column.title] for column in columns]
        texts_last_first = [i for i, column in enumerate(columns) if column.texts is not None][::-1]
        for i in texts_last_first:
            excess = max(0, sum(widths) - self.viewport().width())
            widths[i] = max(min(widths[i], 12 * digit), widths[i] - excess)
        spare = max(0, self.viewport().width() - sum(widths)) // max(1, len(widths))
        for i, width in enumerate(widths):
            self.setColumnWidth(i, width + min(spare, 6 * digit))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def scrollContentsBy(self, across: int, down: int) -> None:
        super().scrollContentsBy(across, down)
        if down:
            self._fit_columns()
