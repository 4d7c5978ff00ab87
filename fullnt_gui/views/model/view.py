"""The problem as the user wrote it, at the cursor, with what is to blame on top."""

from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QLabel,
    QLineEdit,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from fullnt_gui.plots.description import Plot
from fullnt_gui.plots.history import SAMPLED_PARTS
from fullnt_gui.plots.sequence import SequenceMaker
from fullnt_gui.state.model_details import (
    ConstraintDetail,
    Detail,
    GraphDetail,
    VariableDetail,
    detail_sequence,
)
from fullnt_gui.state.model_sheets import CursorPoint, ModelSheets, point_at_cursor
from fullnt_gui.state.opening import open_relaxed
from fullnt_gui.state.sheet import Sheet
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text import outcome
from fullnt_gui.views.model.detail_plots import DetailPlots
from fullnt_gui.views.model.findings_list import FindingsList
from fullnt_gui.views.view import View
from fullnt_gui.widgets.controls import (
    Actions,
    ElidedLabel,
    LiveLabel,
    action_button,
    bold,
    button,
    choice,
    control,
    named,
    row,
)
from fullnt_gui.widgets.sheet_table import SheetTable
from solver_core.explain.findings import Finding
from solver_core.linalg import Array, Indices
from solver_core.problem.model import Model
from solver_core.progress import Check

CONSTRAINTS, VARIABLES, GRAPH = range(3)
_PAGES = ("Constraints", "Variables", "Graph")


class _ValuesAtCursor(NamedTuple):
    at: CursorPoint
    objective: str
    sheets: list[Sheet]  # by page


class ModelView(View):
    has_table = True

    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__(workbench, actions)
        self.sense, self.objective, self.value = bold(QLabel()), ElidedLabel(), bold(LiveLabel())
        self.back = action_button(actions["earlier problem"])
        self.findings = FindingsList(workbench)
        self.pages = control(QTabBar(drawBase=False, expanding=False), "Parts of the model")
        self.filter = named(QLineEdit(placeholderText="Filter", clearButtonEnabled=True), "Filter")
        self.tables = [SheetTable(title) for title in _PAGES[:GRAPH]]
        self.written = ElidedLabel()
        self.matrix_choice = choice(
            "Matrix", {"own": "its value", "dual": "its multiplier"}, self.refresh
        )
        self.relax = button("Relax by this much", lambda: self._solve_relaxed(self._amount()))
        self.without = button("Solve without it", lambda: self._solve_relaxed(None))
        self.detail = DetailPlots(workbench, self.add_plot(), self.add_plot())
        self._stack, self._chosen_row = QStackedWidget(), QWidget()
        self._arrange(actions)
        self._take_problem()

        self.pages.currentChanged.connect(lambda _: self.refresh())
        self.filter.returnPressed.connect(lambda: self.window().setFocus())
        self.detail.history.clicked.connect(self.seek)
        for page, table in enumerate(self.tables):
            self.filter.textChanged.connect(table.filter)
            table.chosen.connect(partial(self._choose, page))

    def _arrange(self, actions: Actions) -> None:
        for title in _PAGES:
            self.pages.addTab(title)
        for table in self.tables:
            self._stack.addWidget(table)
        self.matrix_choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        top = row(self.back, self.sense, self.objective, self.value)
        top.setStretchFactor(self.objective, 1)
        self.value.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._chosen_row.setLayout(
            chosen := row(self.written, self.matrix_choice, self.relax, self.without)
        )
        chosen.setStretchFactor(self.written, 1)
        below = QWidget()
        column = QVBoxLayout(below)
        column.addWidget(self._chosen_row)
        column.addWidget(self.detail, 1)
        for inner in (column, chosen):
            inner.setContentsMargins(0, 0, 0, 0)
        halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        halves.addWidget(self._stack)
        halves.addWidget(below)
        halves.setSizes([850, 1150])
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.findings)
        layout.addLayout(row(self.pages, None, self.filter, action_button(actions["model table"])))
        layout.addWidget(halves, 1)

    def _take_problem(self) -> None:
        problem = self.workbench.problem
        self._sheets, graph = ModelSheets(Model(problem)), problem.origin.graph
        self._graph = graph and GraphDetail(problem, graph)
        self._values: _ValuesAtCursor | None = None
        self._marked: Finding | None = None
        self._current = [0, 0]  # the chosen row, by page
        self.pages.blockSignals(True)
        self.pages.setTabVisible(GRAPH, graph is not None)
        self.pages.setCurrentIndex(CONSTRAINTS if graph is None else GRAPH)
        self.pages.blockSignals(False)
        self.filter.clear()
        for table in self.tables:
            table.clear()
        self.sense.setText("Maximise" if self._sheets.model.is_maximised else "Minimise")
        for label in (self.objective, self.value, self.written):
            label.clear()

    def refresh(self) -> None:
        workbench, run = self.workbench, self.workbench.run
        if workbench.problem is not self._sheets.model.problem:
            self._take_problem()
        self.back.setVisible(workbench.has_earlier_problem())
        findings = workbench.selected.findings
        if self.is_new("findings", run.token, findings.stamp(), id(findings.marked)):
            self.findings.refresh()
            self._take_mark(findings.marked)
        page = self.pages.currentIndex()
        self.detail.halves.setStretch(0, 3 if page == GRAPH else 2)
        self._stack.setCurrentIndex(min(page, VARIABLES))
        for widget in (self._stack, self._chosen_row, self.filter):
            widget.setVisible(page != GRAPH)
        if run.last_k >= 0 and self.is_new("sheets", *self._place(), page == GRAPH):
            self._ask_for_sheets()
        self._refresh_detail()

    def prepare(self) -> None:
        if self._values is not None and self.workbench.problem is self._sheets.model.problem:
            if self.is_new("sheets", *self._place(), self.pages.currentIndex() == GRAPH):
                self._ask_for_sheets()
            if self.is_new("picture", self.detail.content, *self._place()):
                self.detail.ask_for_picture()

    def _place(self) -> tuple[object, int, bool]:
        return self.workbench.run.token, self.workbench.cursor, self.workbench.player.is_at_result

    def _take_mark(self, finding: Finding | None) -> None:
        """Bring the first part of a newly marked finding into view."""
        parts = [*finding.constraints[:1], *finding.variables[:1]] if finding else []
        if finding is not self._marked and finding is not None and parts:
            page = CONSTRAINTS if len(finding.constraints) else VARIABLES
            self._current[page] = int(parts[0])
            self._marked = finding
            self.filter.clear()
            self.tables[page].clear()
            self.pages.setCurrentIndex(page)
        self._marked = finding
        self._fill_tables()

    def _ask_for_sheets(self) -> None:
        sheets, find = self._sheets, point_at_cursor(self.workbench)
        graph = self._graph if self.pages.currentIndex() == GRAPH else None

        def work(check: Check) -> _ValuesAtCursor:
            at, model = find(check), sheets.model
            pages = [sheets.constraints(at), sheets.variables(at)]
            objective = model.objective_text() or f"({outcome.convention(model.problem.origin)})"
            return _ValuesAtCursor(at, objective, [*pages, graph.sheet(at)] if graph else pages)

        def show(values: _ValuesAtCursor) -> None:
            self._values = values
            self.objective.show_line(values.objective)
            self.value.setText(values.at.objective_words())
            self._fill_tables()
            self._refresh_detail()
            if not sheets.is_complete:
                self._ask_for_sheets()

        self.workbench.compute(self, work, show, lambda error: self.detail.say(str(error)))

    def _fill_tables(self) -> None:
        if self._values is None:
            return
        for page, (table, sheet) in enumerate(zip(self.tables, self._values.sheets, strict=False)):
            title = f"{_PAGES[page]} ({np.count_nonzero(sheet.is_listed):,})"
            if title != self.pages.tabText(page):
                self.pages.setTabText(page, title)
            if (finding := self._marked) is not None:
                sheet = sheet.marking(*_parts_on(page, finding), finding.weight_meaning)
            table.show_sheet(sheet, self._current[page])

    def _choose(self, page: int, number: int) -> None:
        self._current[page] = number
        self._refresh_detail()

    def _refresh_detail(self) -> None:
        workbench, page, values = self.workbench, self.pages.currentIndex(), self._values
        if values is None or workbench.run.last_k < 0:
            self.is_new("detail")
            self._show_chosen(None)
            self.detail.say("Starting…")
            return
        if self.is_new("certificate", is_certificate := values.at.certificate is not None):
            self.matrix_choice.setCurrentIndex(int(is_certificate))
        self.matrix_choice.setItemText(
            1, "in the certificate" if is_certificate else "its multiplier"
        )
        chosen = page, self._current[min(page, VARIABLES)], self.matrix_choice.currentData()
        self._show_chosen(None if page == GRAPH else values.sheets[page])
        if self.is_new("detail", workbench.run.token, *chosen):
            if (detail := self._detail(values, *chosen)) is None:
                self.detail.say(f"There are no {_PAGES[page].lower()}.")
            else:
                self.detail.show_detail(detail)
        if self.is_new("picture", self.detail.content, *self._place()):
            self.detail.ask_for_picture()
        if self.is_new("history", self.detail.content, self.record_state(SAMPLED_PARTS)):
            self.detail.ask_for_history()
        self.detail.history.move_cursor(workbench.cursor)

    def _detail(
        self, values: _ValuesAtCursor, page: int, number: int, matrix: str
    ) -> Detail | None:
        if page == GRAPH:
            return self._graph
        if number >= len(values.sheets[page].is_listed):
            return None
        if page == VARIABLES:
            return VariableDetail(self._sheets.model, number)
        return ConstraintDetail(self._sheets.model, number, shows_multiplier=matrix == "dual")

    def _show_chosen(self, sheet: Sheet | None) -> None:
        page = self.pages.currentIndex()
        number = self._current[min(page, VARIABLES)]
        is_there = sheet is not None and number < len(sheet.is_listed)
        self.written.show_line(sheet.describe(number) if sheet and is_there else "")
        table = self._sheets.model.constraints if is_there and page == CONSTRAINTS else None
        self.matrix_choice.setVisible(table is not None and bool(table.sizes[number] > 1))
        self.without.setVisible(table is not None)
        self.without.setEnabled(table is not None and not table.is_domain[number])
        amount = None if table is None else self._amount()
        self.relax.setVisible(amount is not None)
        self.relax.setText(f"Relax by {amount or 0:g}")

    def _amount(self) -> float | None:
        """Return by how much the chosen constraint must give way to mend a conflict, if it can."""
        amounts = (each.relaxations for each in self.workbench.selected.findings.found)
        return next(filter(None, (each.get(self._current[CONSTRAINTS]) for each in amounts)), None)

    def _solve_relaxed(self, amount: float | None) -> None:
        workbench, model, number = self.workbench, self._sheets.model, self._current[CONSTRAINTS]
        settings, is_relaxed = workbench.run.settings, workbench.is_relaxed
        workbench.derive(
            "Relaxing the constraint",
            lambda job: open_relaxed(model, number, amount, settings, is_relaxed),
            solves=True,
        )

    def sheet_to_export(self) -> tuple[str, Sheet, Indices] | None:
        page, values = self.pages.currentIndex(), self._values
        if values is None or page >= len(values.sheets):
            return None
        if page == GRAPH:
            return "vertices", values.sheets[page], values.sheets[page].rows("", None)
        return _PAGES[page].lower(), self.tables[page].sheet, self.tables[page].rows

    def animation(self) -> SequenceMaker:
        if self.detail.content is None or self.detail.picture.isHidden():
            return super().animation()
        return partial(detail_sequence, detail=self.detail.content)

    def figure_plots(self) -> list[Plot]:
        return [plot.with_zoom() for plot in self.plots if not plot.isHidden()]


def _parts_on(page: int, finding: Finding) -> tuple[Indices, Array]:
    """Return the rows of a page that a finding names, and their weights."""
    constraint_weights, variable_weights = np.split(finding.weights, [len(finding.constraints)])
    if page == CONSTRAINTS:
        return finding.constraints, constraint_weights
    return finding.variables, variable_weights
