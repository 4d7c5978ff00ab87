"""The matrices of the iterate under the cursor or of the result, and the data."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QAbstractItemView, QHBoxLayout, QHeaderView, QVBoxLayout

from fullnt_gui.plots.colours import COLOURINGS
from fullnt_gui.plots.description import Plot
from fullnt_gui.plots.eigenvalues import EigenvalueHistory
from fullnt_gui.plots.history import SAMPLED_PARTS, SECONDS_AT_A_TIME, sampled_iterations
from fullnt_gui.plots.matrices import (
    LARGEST_TABLE,
    LARGEST_WHOLE_MATRIX,
    MATRICES,
    MatrixChoice,
    matrices_plots,
    matrices_sequence,
    result_plots,
)
from fullnt_gui.plots.sequence import SequenceMaker
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.notation import number
from fullnt_gui.text.outcome import answer_name
from fullnt_gui.text.table_formats import TextTable
from fullnt_gui.views.view import View
from fullnt_gui.widgets.controls import Actions, CountBox, choice, row
from fullnt_gui.widgets.tables import Table
from solver_core.progress import Check


class MatricesView(View):
    has_table = True

    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__(workbench, actions)
        self._sampled: list[int] = []  # the iterations that the history is to have
        self._block_sizes: tuple[int, ...] = ()
        self.matrix = choice("Matrix", MATRICES, self.refresh)
        self.colouring = choice(
            "Colours",
            {name: name for name in COLOURINGS},
            self.refresh,
            "The automatic scale is logarithmic where a linear scale would hide most entries.",
        )
        self.constraint, self.block = CountBox("Number of Aᵢ"), CountBox("Block")
        self.constraint.setPrefix("i = ")
        self.table = Table("Entries of the matrix")
        self.table.verticalHeader().show()
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self._arrange()
        self.constraint.valueChanged.connect(self.refresh)
        self.block.valueChanged.connect(self._change_block)
        self.history.clicked.connect(self.seek)

    def _arrange(self) -> None:
        heat_map, spectra, y, self.history = (self.add_plot() for _ in range(4))
        layout, halves, left, right = QVBoxLayout(self), QHBoxLayout(), QVBoxLayout(), QVBoxLayout()
        controls = "Show", self.matrix, self.constraint, "  Block", self.block
        layout.addLayout(row(*controls, "  Colours", self.colouring, None))
        layout.addLayout(halves, 1)
        layout.setSpacing(3)
        halves.addLayout(left, 1)
        halves.addLayout(right, 1)
        left.addWidget(heat_map, 2)
        left.addWidget(self.table)
        left.addWidget(y, 1)
        right.addWidget(self.history, 1)
        right.addWidget(spectra, 1)

    def _change_block(self) -> None:
        self.plots[0].zoom = self.plots[1].zoom = None
        self.refresh()

    def choices(self) -> MatrixChoice:
        """Fit the controls' ranges to the problem, and return their values."""
        problem, count = self.workbench.problem, len(self.workbench.problem.block_sizes)
        self.constraint.set_quietly(self.constraint.value(), 1, max(1, problem.m))
        if self._block_sizes != problem.block_sizes:
            self._block_sizes = problem.block_sizes
            has_whole = count > 1 and problem.layout.order <= LARGEST_WHOLE_MATRIX
            self.block.set_quietly(int(not has_whole), int(count == 1), count)
            self.block.setSpecialValueText("all" if count > 1 else "")
            self.block.setSuffix(f" of {count:,}")
        self.constraint.setVisible(self.matrix.currentData() == "A")
        block = self.block.value() - 1
        return MatrixChoice(
            self.matrix.currentData(),
            self.constraint.value(),
            None if block < 0 else block,
            self.colouring.currentData(),
        )

    def animation(self) -> SequenceMaker:
        return partial(matrices_sequence, choice=self.choices())

    def refresh(self) -> None:
        self._refresh_history(self.choices().block)
        self.prepare()

    def prepare(self) -> None:
        run, k, chosen = self.workbench.run, self.workbench.cursor, self.choices()
        verdict = self.workbench.verdict_at_cursor
        if not self.is_new("iterate", run.token, k, run.last_k < 0, verdict is None, chosen):
            return
        if run.last_k < 0:
            self._say("Starting…")
            return

        def work(check: Check) -> list[Plot]:
            if verdict is None or verdict.is_iterate:
                return matrices_plots(run, k, chosen, check)
            return result_plots(run, verdict, answer_name(verdict), chosen, check)

        self.workbench.compute(self, work, self._show, lambda error: self._say(str(error)))

    def _refresh_history(self, block: int | None) -> None:
        run = self.workbench.run
        if self.is_new("history", run.token, block):
            self._eigenvalues, self._sampled = EigenvalueHistory(run, block), []
            self._show_history_notice("Working…")
        is_due = self.is_new("growth", self.record_state(SAMPLED_PARTS), self.workbench.is_running)
        if run.last_k >= 0 and (is_due or not self._sampled):
            sampled = sampled_iterations(run.last_k, self.workbench.is_running)
            if self.is_new("finished", run.verdict is None) or sampled != self._sampled:
                self._sampled = sampled
                self._extend_history()
        self.history.move_cursor(self.workbench.cursor)

    def _extend_history(self) -> None:
        eigenvalues, sampled = self._eigenvalues, self._sampled

        def work(check: Check) -> tuple[bool, Plot]:
            return eigenvalues.extend(sampled, check, SECONDS_AT_A_TIME), eigenvalues.plot(0)

        def show(answer: tuple[bool, Plot]) -> None:
            is_whole, plot = answer
            if eigenvalues is self._eigenvalues:
                self.history.show_plot(replace(plot, cursor=self.workbench.cursor))
            if not is_whole and sampled is self._sampled:
                if self.isVisible():
                    self._extend_history()
                else:
                    self._sampled = []  # to go on when the tab is in front again

        self.workbench.compute(
            self.history, work, show, lambda error: self._show_history_notice(str(error))
        )

    def _show_history_notice(self, notice: str) -> None:
        self.history.show_plot(Plot("Eigenvalues over the run", notice=notice))

    def _show(self, plots: list[Plot]) -> None:
        self._show_table(plots[0])
        for live, plot in zip(self.plots[:-1], plots, strict=True):
            live.show_plot(plot)

    def _say(self, notice: str) -> None:
        self._show([Plot(notice=notice)] * len(self.plots[:-1]))

    def _show_table(self, plot: Plot) -> None:
        values, scale = plot.heat_map, plot.colour_scale
        if values is None or scale is None or max(values.shape) > LARGEST_TABLE:
            self.table.hide()
            return
        self.table.show()
        columns = [str(j + 1) for j in range(values.shape[1])]
        self.table.exact = TextTable(columns, values.tolist())
        self.table.setRowCount(values.shape[0])
        self.table.setColumnCount(values.shape[1])
        widest = 0
        for i, line in enumerate(values.tolist()):
            for j, value in enumerate(line):
                cell = self.table.cell(i, j)
                cell.setText("≈ 0" if 0 < abs(value) <= scale.rounding else number(value))
                cell.setToolTip(number(value, 15))
                widest = max(widest, len(cell.text()))
        width = self.fontMetrics().horizontalAdvance("8" * (widest + 1))
        self.table.horizontalHeader().setMinimumSectionSize(width)
        self.table.fit_height(4)
