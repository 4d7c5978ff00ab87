"""The problems and the methods of a study, in two tables that can be edited."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QMenu,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from fullnt_gui.state.variants import PRESETS, KeptVariants, Variant
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.study.definition import GeneratedProblems, Study, given_settings
from fullnt_gui.text.glossary import TERMS
from fullnt_gui.text.typed_numbers import parse_count, parse_number, parse_values
from fullnt_gui.widgets.controls import button, heading, named, row, tooltip
from solver_core import InputError
from solver_core.formats.generators import FAMILIES
from solver_core.ipm.methods import METHODS
from solver_core.ipm.planning import Settings

_FIRST = ("theta", "tau", "kernel", "direction", "proximity")
_SETTINGS = [*_FIRST, *(f.name for f in fields(Settings) if f.name not in ("method", *_FIRST))]
_PARSERS: dict[str, Callable[[str, str], object]] = {
    **dict.fromkeys(("zeta", "eps"), parse_number),
    **dict.fromkeys(("max_iter", "order", "digits"), parse_count),
}
_RANGES = "A list such as 4, 8, 16, or a range such as 1:5 or 4:*2:32."
_SOURCE = Qt.ItemDataRole.UserRole


class _Rows(QTableWidget):
    def __init__(self, name: str, headers: Sequence[tuple[str, str]]) -> None:
        super().__init__(0, len(headers))
        named(self, name)
        for column, (title, meaning) in enumerate(headers):
            self.setHorizontalHeaderItem(column, header := QTableWidgetItem(title))
            header.setToolTip(tooltip(meaning))
        self.verticalHeader().hide()
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setEditTriggers(QAbstractItemView.EditTrigger.AllEditTriggers)
        bar = self.horizontalHeader()
        bar.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        bar.setMinimumSectionSize(3 * self.fontMetrics().height())
        bar.setStretchLastSection(True)
        bar.setHighlightSections(False)
        bar.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)

    def add(self, texts: Sequence[str | None], fixed: int, source: str) -> None:
        """Add a row. The column `fixed` and the cells without a text cannot be edited."""
        with QSignalBlocker(self):
            self.insertRow(line := self.rowCount())
            for column, text in enumerate(texts):
                self.setItem(line, column, item := QTableWidgetItem("–" if text is None else text))
                item.setData(_SOURCE, source)
                if text is None or column == fixed:
                    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)

    def rows(self) -> list[tuple[str, list[str]]]:
        """Return each row's source and texts. A cell that cannot be edited counts as empty."""
        found = []
        for line in range(self.rowCount()):
            items = [item for j in range(self.columnCount()) if (item := self.item(line, j))]
            texts = [i.text().strip() * bool(i.flags() & Qt.ItemFlag.ItemIsEditable) for i in items]
            found.append((items[0].data(_SOURCE), texts))
        return found


class StudyForm(QWidget):
    changed = Signal()
    files_asked = Signal()

    def __init__(self, workbench: Workbench, kept: KeptVariants) -> None:
        super().__init__()
        self._workbench, self._kept = workbench, kept
        self.problems = _Rows(
            "Problems", [("problem", "A file or a family."), ("sizes", _RANGES), ("seeds", _RANGES)]
        )
        headers = [
            ("name", "Its name in the table and the figures."),
            ("method", "What it varies."),
        ]
        for name in _SETTINGS:
            headers.append(
                (TERMS[name].symbol, f"{TERMS[name].meaning} Leave it empty for the default.")
            )
        self.methods = _Rows("Methods", headers)
        self.add_files = button("Add files…", self.files_asked.emit)
        self.add_family = _menu_button("Add a family", self._list_families)
        self.add_settings = _menu_button("Add a method", self._list_methods)
        layout = QVBoxLayout(self)
        for title, table, buttons in (
            ("Problems", self.problems, (self.add_files, self.add_family)),
            ("Methods", self.methods, (self.add_settings,)),
        ):
            remove = button("Remove", partial(self._remove, table))
            layout.addLayout(row(heading(title), None, *buttons, remove))
            layout.addWidget(table, 1)
            table.itemChanged.connect(self.changed)

    def _list_families(self, menu: QMenu) -> None:
        for name, family in FAMILIES.items():
            menu.addAction(family.title, partial(self._add_family, name))

    def _list_methods(self, menu: QMenu) -> None:
        menu.addAction("The ticked runs of the window", self._add_ticked)
        menu.addSeparator()
        for name in METHODS:
            menu.addAction(name, partial(self.add_method, name, Settings(name)))
        for variants in ({name: each.variant for name, each in PRESETS.items()}, self._kept.all()):
            menu.addSeparator()
            for name, variant in variants.items():
                menu.addAction(name.replace("&", "&&"), partial(self._add_variant, name, variant))

    def _add_variant(self, name: str, variant: Variant) -> None:
        self.add_method(name, variant.applied_to(Settings()))

    def show_study(self, study: Study) -> None:
        with QSignalBlocker(self):
            self.problems.setRowCount(0)
            self.methods.setRowCount(0)
            for source in study.problems:
                self.add_problem(source)
            for name, settings in study.methods.items():
                self.add_method(name, settings)
        self.changed.emit()

    def add_problem(self, source: Path | GeneratedProblems) -> None:
        if isinstance(source, Path):
            self.problems.add([source.name, None, None], 0, str(source.absolute()))
        else:
            counts = (", ".join(map(str, values)) for values in (source.sizes, source.seeds))
            self.problems.add([source.family, *counts], 0, source.family)
        self.changed.emit()

    def _add_family(self, family: str) -> None:
        size, *_ = GeneratedProblems.of({"family": family}).sizes
        self.add_problem(GeneratedProblems(family, (size, 2 * size, 4 * size), (1,)))

    def add_method(self, name: str, settings: Settings) -> None:
        taken, stem, count = [texts[0] for _, texts in self.methods.rows()], name, 1
        while name in taken:
            name = f"{stem} {(count := count + 1)}"
        given, accepts = given_settings(settings), METHODS[settings.method].accepts
        texts = [str(given.get(key, "")) if accepts(key) else None for key in _SETTINGS]
        self.methods.add([name, settings.method, *texts], 1, settings.method)
        self.changed.emit()

    def _add_ticked(self) -> None:
        for each in self._workbench.runs.compared():
            self.add_method(each.title, each.run.settings)

    def _remove(self, table: _Rows) -> None:
        """Remove the row of the current cell, or else the last."""
        table.removeRow(table.currentRow() if table.currentRow() >= 0 else table.rowCount() - 1)
        self.changed.emit()

    def study(self) -> Study:
        """Return what the form holds, checked as a study's file is."""
        if not (self.problems.rowCount() and self.methods.rowCount()):
            raise InputError("add at least one problem and one method")
        problems = [_entry(source, *texts[1:]) for source, texts in self.problems.rows()]
        methods: dict[str, dict[str, Any]] = {}
        for method, (name, _, *texts) in self.methods.rows():
            if name in methods:
                raise InputError(f"two methods have the name “{name}”")
            methods[name] = {"method": method} | {
                key: _PARSERS[key](text, f"{key} of “{name}”") if key in _PARSERS else text
                for key, text in zip(_SETTINGS, texts, strict=True)
                if text
            }
        return Study.of({"problems": problems, "methods": methods}, Path())


def _entry(source: str, sizes: str, seeds: str) -> str | dict[str, Any]:
    if source not in FAMILIES:  # a file's path is absolute
        return source
    entry: dict[str, Any] = {"family": source}
    for key, text in (("sizes", sizes), ("seeds", seeds)):
        if text:
            entry[key] = [int(x) if x.is_integer() else x for x in parse_values(text)]
    return entry


def _menu_button(text: str, fill: Callable[[QMenu], None]) -> QPushButton:
    """The menu is filled anew each time that it opens."""
    made = button(text, lambda: None)
    made.setMenu(menu := QMenu(made))
    menu.aboutToShow.connect(menu.clear)
    menu.aboutToShow.connect(lambda: fill(menu))
    return made
