"""Read-only tables, among them that of the compared runs."""

from collections.abc import Iterable, Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QGuiApplication, QPixmap
from PySide6.QtWidgets import (
    QAbstractItemView,
    QLabel,
    QTableView,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from fullnt_gui.plots.colours import Colour, Ink
from fullnt_gui.plots.comparison.compared_run import ComparedRun, Ending
from fullnt_gui.text.notation import SOFT_BREAK
from fullnt_gui.text.table_formats import TextTable, separated
from fullnt_gui.text.tables import HEADERS, table_of_runs, table_row
from fullnt_gui.widgets.controls import control, is_dark
from fullnt_gui.widgets.painting import colour
from solver_core.record import Run

_COLUMNS = list(HEADERS)
_NOTHING = "–"
_PADDING = 14  # pixels


def arrange_as_list(table: QTableView, name: str) -> None:
    """Make a table read-only, with low rows that are selected whole."""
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
    """This table of read-only text reuses its cells, so it is cheap to fill again."""

    def __init__(self, name: str, headers: Iterable[str] = ()) -> None:
        super().__init__()
        arrange_as_list(self, name)
        self.setColumnCount(len(headers := list(headers)))
        self.setHorizontalHeaderLabels(headers)
        self.exact: TextTable | None = None  # its numbers with all their digits

    def contents(self) -> TextTable:
        if self.exact is not None:
            return self.exact
        columns, model = range(self.columnCount()), self.model()
        headers = [str(model.headerData(j, Qt.Orientation.Horizontal)) for j in columns]
        rows = [[self.cell(i, j).text() for j in columns] for i in range(self.rowCount())]
        return TextTable(headers, rows)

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


def swatch(ink: Colour, is_dark: bool) -> QPixmap:
    made = QPixmap(5, 14)
    made.fill(colour(ink, is_dark))
    return made


class RunTable(Table):
    """Only the rows that have changed are filled again. A column that says nothing is hidden."""

    def __init__(self) -> None:
        super().__init__("Settings and results", HEADERS.values())
        self._row_states: list[object] = []
        self._compared: Sequence[ComparedRun] = ()
        self._texts: list[list[str]] = []
        self._widths: list[list[int]] = []

    def contents(self) -> TextTable:
        return table_of_runs([table_row(c.number, c.run, c.status) for c in self._compared])

    def show_runs(self, compared: Sequence[ComparedRun]) -> None:
        self._compared = compared
        states = [(each.stamp(), is_dark(self)) for each in compared]
        if states != self._row_states:
            self.setRowCount(count := len(compared))
            self._texts = (self._texts + [[]] * count)[:count]
            self._widths = (self._widths + [[]] * count)[:count]
            with QSignalBlocker(self.model()):  # a signal for each cell is slow
                for line, each in enumerate(compared):
                    if self._row_states[line : line + 1] != [states[line]]:
                        self._fill_row(line, each)
            self.viewport().update()
            self._row_states = list(states)
            self._fit_columns()

    def lead_with(self, setting: str | None) -> None:
        """The name, and the setting that is swept, are in view without scrolling."""
        leading = ["number", "name", "method", *([setting] if setting else [])]
        bar = self.horizontalHeader()
        for place, name in enumerate(dict.fromkeys([*leading, *HEADERS])):
            bar.moveSection(bar.visualIndex(_COLUMNS.index(name)), place)

    def select_run(self, compared: Sequence[ComparedRun], selected: Run) -> None:
        lines = [line for line, each in enumerate(compared) if each.run is selected]
        if not lines:
            self.clearSelection()
        elif not self.cell(lines[0], 0).isSelected():
            self.selectRow(lines[0])

    def _fill_row(self, line: int, compared: ComparedRun) -> None:
        cells = table_row(compared.number, compared.run, compared.status)
        texts = self._texts[line] = table_of_runs([cells]).texts(thousands=",")[0]
        self._widths[line] = list(map(self.fontMetrics().horizontalAdvance, texts))
        self._widths[line][0] += _PADDING  # for the swatch
        for column, text in enumerate(texts):
            self.cell(line, column).setText(text)
        dark = is_dark(self)
        self.cell(line, 0).setData(Qt.ItemDataRole.DecorationRole, swatch(compared.ink, dark))
        ink = Ink.BAD if compared.ending is Ending.FAILED else Ink.TEXT
        self.cell(line, _COLUMNS.index("status")).setForeground(colour(ink, dark))

    def _fit_columns(self) -> None:
        for column, (name, header) in enumerate(HEADERS.items()):
            texts = [row[column] for row in self._texts]
            is_idle = set(texts) == {_NOTHING}
            if name == "main_iterations":
                is_idle = texts == [row[_COLUMNS.index("k")] for row in self._texts]
            widths = (row[column] for row in self._widths)
            self.setColumnHidden(column, is_idle)
            self.setColumnWidth(
                column, _PADDING + max([self.fontMetrics().horizontalAdvance(header), *widths])
            )


def copy_from(window: QWidget) -> None:
    """Copy the text that is selected in a label, or else the whole of a table that is shown.

    That is the table with the keyboard, the one under the pointer, or the first.
    """
    labels = (label for label in window.findChildren(QLabel) if label.isVisible())
    tables = sorted(
        shown_tables(window), key=lambda each: (not each.hasFocus(), not each.underMouse())
    )
    if selected := next(filter(None, (label.selectedText() for label in labels)), ""):
        QGuiApplication.clipboard().setText(selected.replace(SOFT_BREAK, ""))
    elif tables:
        QGuiApplication.clipboard().setText(separated(tables[0].contents(), "\t"))


def shown_tables(owner: QWidget) -> list[Any]:
    """Return the visible tables, each of which has its `contents` as a `TextTable`."""
    tables = owner.findChildren(QTableView)
    return [table for table in tables if table.isVisible() and hasattr(table, "contents")]
