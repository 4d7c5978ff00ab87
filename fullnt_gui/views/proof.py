"""The paper's inequalities, checked against the run."""

from PySide6.QtWidgets import QHeaderView, QVBoxLayout

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.proof import InequalityHistory, guarantee_words, proof_plot, relation_words
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.notation import as_html
from fullnt_gui.views.view import View
from fullnt_gui.widgets.controls import Actions, is_dark, rich_label, show_text, text_label, tooltip
from fullnt_gui.widgets.painting import colour
from fullnt_gui.widgets.tables import Table
from solver_core.explain.theory import (
    INEQUALITIES,
    LEMMA_4_10,
    THEOREM_4_11,
    CheckResult,
    Inequality,
    ProofCheck,
    State,
    TraceRows,
)

_STATE_COLUMN = 1
_STATE_WORDS = {
    State.HOLDING: "✓ holds",
    State.BROKEN: "✗ broken: go to k = {:,}",
    State.NOT_APPLICABLE: "– not applicable",
}
_STATE_INKS = {State.HOLDING: Ink.GOOD, State.BROKEN: Ink.BAD, State.NOT_APPLICABLE: Ink.FAINT}


class ProofView(View):
    has_table = True

    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__(workbench, actions)
        self._results: dict[Inequality, CheckResult] = {}
        self.table = Table(
            "The paper's inequalities", ("Statement", "Over the run", "At the cursor")
        )
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.table.setRowCount(len(INEQUALITIES))
        self.table.selectRow(INEQUALITIES.index(LEMMA_4_10))
        self.guarantee, self._statement = text_label(), rich_label()
        layout = QVBoxLayout(self)
        layout.setSpacing(3)
        layout.setContentsMargins(8, 6, 8, 0)
        layout.addWidget(self.guarantee)
        layout.addWidget(self.table)
        layout.addWidget(self._statement)
        layout.addWidget(self.add_plot(), 1)
        self.plots[0].clicked.connect(self.seek)
        self.table.itemSelectionChanged.connect(self.refresh)
        self.table.cellClicked.connect(self._click)
        self.table.cellActivated.connect(lambda line, _: self._go_to_break(line))

    def _click(self, line: int, column: int) -> None:
        if column == _STATE_COLUMN:
            self._go_to_break(line)

    def _go_to_break(self, line: int) -> None:
        if (k := self._results[INEQUALITIES[line]].first_broken) is not None:
            self.seek(k)

    def refresh(self) -> None:
        run, k = self.workbench.run, self.workbench.cursor
        inequality = INEQUALITIES[self.table.currentRow()]
        if self.is_new("run", run.token):
            self._check = ProofCheck(run.trace, run.plan, run.problem.n)
        if self.is_new("inequality", run.token, inequality):
            self._history = InequalityHistory(run, inequality)
            self._statement.setText(
                f"<b>{as_html(inequality.formula)}</b><br>{as_html(inequality.meaning)}"
            )
        if self.is_new("record", self.record_state(), inequality):
            self._results = self._check.findings()
            show_text(self.guarantee, guarantee_words(run, self._results[THEOREM_4_11]))
            self.plots[0].show_plot(proof_plot(self._history, self._results[inequality], k))
        self.plots[0].move_cursor(k)
        self._fill_table(k)

    def _fill_table(self, k: int) -> None:
        run, rows = self.workbench.run, []
        window = TraceRows(run.trace, run.plan, run.problem.n, slice(k, k + 1))
        for inequality, result in self._results.items():
            is_shown = result.state is not State.NOT_APPLICABLE and run.last_k >= 0
            state = _STATE_WORDS[result.state].format(result.first_broken)
            rows.append(
                [inequality.title, state, relation_words(inequality, window) if is_shown else ""]
            )
        self.table.fill(rows)
        for line, (inequality, result) in enumerate(self._results.items()):
            cell, font = self.table.cell(line, _STATE_COLUMN), self.table.font()
            font.setUnderline(result.state is State.BROKEN)
            cell.setFont(font)
            cell.setForeground(colour(_STATE_INKS[result.state], is_dark(self)))
            cell.setToolTip(tooltip(result.reason or inequality.meaning))
        self.table.fit_height(len(rows))
