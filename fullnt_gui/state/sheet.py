"""A long table by column, which sorts and filters."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fullnt_gui.text.notation import number
from fullnt_gui.text.table_formats import Cell
from solver_core.linalg import Array, Indices, Mask
from solver_core.problem.conic import Names


class Column(NamedTuple):
    title: str
    meaning: str
    values: Array  # NaN where there is none; for texts, their places when sorted
    texts: Sequence[str] | None = None
    digits: int = 4
    qualifier: tuple[Mask, str] | None = None  # the rows that are norms or bounds, and their format
    has_bars: bool = False  # the marked rows show their values as bars too
    describes_row: bool = False  # its text goes with the name in `Sheet.describe`

    @classmethod
    def of_texts(cls, title: str, meaning: str, texts: Sequence[str]) -> "Column":
        """Make a column of texts that sort as people count, with x2 before x10."""
        keys = {text: re.sub(r"\d+", _padded, text.casefold()) for text in set(texts)}
        places = {text: place for place, text in enumerate(sorted(keys, key=keys.__getitem__))}
        values = np.array([places[text] if text else math.nan for text in texts], float)
        return cls(title, meaning, values, texts)

    @classmethod
    def of_names(cls, title: str, meaning: str, names: Names) -> "Column":
        """Do as `of_texts` does, but far more quickly where many names share a stem."""
        stems = cls.of_texts(title, meaning, names.stems).values[names.which]
        values = stems * (names.numbers.max(initial=0) + 2) + names.numbers
        return cls(title, meaning, values, list(names))

    def exact(self, row: int) -> Cell:
        if self.texts is not None:
            return self.texts[row]
        if math.isnan(value := float(self.values[row])):
            return None
        return int(value) if value.is_integer() and abs(value) < 1e15 else value

    def cell(self, row: int, digits: int | None = None) -> str:
        if self.texts is not None:
            return self.texts[row]
        if math.isnan(value := float(self.values[row])):
            return ""
        text = number(value, digits or self.digits)
        if self.qualifier is None or not value:
            return text
        is_qualified, template = self.qualifier
        return template.format(text) if is_qualified[row] else text


class Sorting(NamedTuple):
    title: str
    is_descending: bool


class Sheet(NamedTuple):
    columns: list[Column]  # the first holds the names
    is_listed: Mask
    is_faint: Mask
    marked: Indices = np.zeros(0, np.intp)  # they come first, unless the rows are sorted

    @classmethod
    def of(cls, columns: list[Column], is_listed: Mask, is_faint: Mask) -> "Sheet":
        """Make a sheet of the columns that are not empty."""
        name, *others = columns
        filled = [each for each in others if not np.isnan(each.values[is_listed]).all()]
        return cls([name, *filled], is_listed, is_faint)

    def marking(self, rows: Indices, weights: Array, meaning: str) -> "Sheet":
        """Mark these rows, and put them first in this order. Any weights become a column."""
        is_listed, columns = self.is_listed.copy(), list(self.columns)
        is_listed[rows] = True
        if len(weights):
            values = np.full(len(is_listed), np.nan)
            values[rows] = weights
            columns.insert(1, Column("weight", meaning, values, digits=2, has_bars=True))
        return self._replace(columns=columns, is_listed=is_listed, marked=rows)

    def bar_length(self, column: Column, row: int) -> float:
        """Return a marked row's value as a fraction of the largest marked one."""
        return float(column.values[row] / (column.values[self.marked].max() or 1.0))

    def describe(self, row: int) -> str:
        """Return a row's name, and how it was written where that is known."""
        written = (column.cell(row) for column in self.columns if column.describes_row)
        return ": ".join(dict.fromkeys(filter(None, [self.columns[0].cell(row), *written])))

    def rows(self, wanted: str, sorting: Sorting | None) -> Indices:
        """Return in order the rows that have the wanted text in any column."""
        is_shown = self.is_listed.copy()
        if wanted := wanted.strip().casefold():
            has_it = [
                [wanted in text.casefold() for text in column.texts]
                for column in self.columns
                if column.texts is not None
            ]
            is_shown &= np.array(has_it, bool).any(axis=0)
        marked = self.marked[is_shown[self.marked]]
        is_shown[marked] = False
        rows = np.append(marked, np.flatnonzero(is_shown))
        for column in self.columns:
            if sorting and column.title == sorting.title:
                keys = column.values[rows] * (-1 if sorting.is_descending else 1)
                return rows[np.argsort(keys, kind="stable")]
        return rows


def _padded(digits: re.Match[str]) -> str:
    return digits[0].zfill(12)
