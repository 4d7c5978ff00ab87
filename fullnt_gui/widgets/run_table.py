"""The settings and results of the compared runs."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap

from fullnt_gui.glossary import TERMS
from fullnt_gui.plots.comparison import HEADERS, ComparedRun, Ending, table_row
from fullnt_gui.plots.notation import number
from fullnt_gui.plots.palette import Colour, Ink
from fullnt_gui.widgets.controls import Table, is_dark
from fullnt_gui.widgets.painting import colour
from solver_core.record import Run

_DIGITS = {"objective": 9, "seconds": 3, "error": 2}
_NOTHING = "–"
_PADDING = 14  # pixels


def swatch(ink: Colour, is_dark: bool) -> QPixmap:
    made = QPixmap(5, 14)
    made.fill(colour(ink, is_dark))
    return made


class RunTable(Table):
    """Only the rows that have changed are filled again. A column that says nothing is hidden."""

    def __init__(self) -> None:
        super().__init__("Settings and results", HEADERS)
        self._shown: list[object] = []
        self._texts: list[list[str]] = []
        self._widths: list[list[int]] = []

    def show_runs(self, compared: Sequence[ComparedRun]) -> None:
        states = [(each[1:], each.run.token, each.run.last_k, is_dark(self)) for each in compared]
        if states != self._shown:
            self.setRowCount(count := len(compared))
            self._texts = (self._texts + [[]] * count)[:count]
            self._widths = (self._widths + [[]] * count)[:count]
            for line, each in enumerate(compared):
                if self._shown[line : line + 1] != [states[line]]:
                    self._fill_row(line, each)
            self._shown = list(states)
            self._fit_columns()

    def lead_with(self, setting: str | None) -> None:
        """The name, and the setting that is swept, are in view without scrolling."""
        leading = ["#", "name", "method", *([TERMS[setting].symbol] if setting else [])]
        bar = self.horizontalHeader()
        for place, header in enumerate(dict.fromkeys([*leading, *HEADERS])):
            bar.moveSection(bar.visualIndex(HEADERS.index(header)), place)

    def select_run(self, compared: Sequence[ComparedRun], selected: Run) -> None:
        lines = [line for line, each in enumerate(compared) if each.run is selected]
        if not lines:
            self.clearSelection()
        elif not self.cell(lines[0], 0).isSelected():
            self.selectRow(lines[0])

    def _fill_row(self, line: int, compared: ComparedRun) -> None:
        cells = table_row(compared.number, compared.run, compared.status)
        texts = self._texts[line] = [_text(*item) for item in zip(HEADERS, cells, strict=True)]
        self._widths[line] = list(map(self.fontMetrics().horizontalAdvance, texts))
        self._widths[line][0] += _PADDING  # for the swatch
        for column, text in enumerate(texts):
            self.cell(line, column).setText(text)
        dark = is_dark(self)
        self.cell(line, 0).setData(Qt.ItemDataRole.DecorationRole, swatch(compared.ink, dark))
        ink = Ink.BAD if compared.ending is Ending.FAILED else Ink.TEXT
        self.cell(line, HEADERS.index("status")).setForeground(colour(ink, dark))

    def _fit_columns(self) -> None:
        for column, header in enumerate(HEADERS):
            texts = [row[column] for row in self._texts]
            is_idle = set(texts) == {_NOTHING}
            if header == "main steps":
                is_idle = texts == [row[HEADERS.index("iterations")] for row in self._texts]
            widths = (row[column] for row in self._widths)
            self.setColumnHidden(column, is_idle)
            self.setColumnWidth(
                column, _PADDING + max([self.fontMetrics().horizontalAdvance(header), *widths])
            )


def _text(header: str, value: str | float | None) -> str:
    if isinstance(value, float):
        return number(value, _DIGITS.get(header, 4))
    return _NOTHING if value is None else f"{value:,}" if isinstance(value, int) else value
