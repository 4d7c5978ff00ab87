"""The matrices of the iterate under the cursor, and the data."""

from collections.abc import Callable

from PySide6.QtWidgets import QAbstractItemView, QHBoxLayout, QHeaderView, QVBoxLayout

from fullnt_gui.model.inspection import Inspection, Replay
from fullnt_gui.model.workbench import Workbench
from fullnt_gui.plots.description import Plot
from fullnt_gui.plots.matrices import (
    LARGEST_WHOLE_MATRIX,
    MATRICES,
    Choice,
    matrix_plot,
    spectra_plot,
    y_plot,
)
from fullnt_gui.plots.notation import number
from fullnt_gui.views.view import View
from fullnt_gui.widgets.controls import Actions, CountBox, Table, choice, row
from solver_core.algebra import Array

_LARGEST_TABLE = 12


class MatricesView(View):
    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__(workbench, actions)
        self._inspection = Inspection(workbench)
        self.matrix = choice("Matrix", MATRICES, self.refresh)
        self.constraint, self.block = CountBox("Number of Aᵢ"), CountBox("Block")
        self.constraint.setPrefix("i = ")
        self.table = Table("Entries of the matrix")
        self.table.verticalHeader().show()
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setMinimumSectionSize(
            self.fontMetrics().horizontalAdvance("−8.888e−10 88")
        )

        layout, sides, left, right = QVBoxLayout(self), QHBoxLayout(), QVBoxLayout(), QVBoxLayout()
        layout.addLayout(row("Show", self.matrix, self.constraint, "  Block", self.block, None))
        layout.addLayout(sides, 1)
        sides.addLayout(left, 4)
        sides.addLayout(right, 3)
        for side, stretch in ((left, 1), (right, 3), (right, 2)):
            side.addWidget(self.add_plot(), stretch)
        left.addWidget(self.table)
        self.constraint.valueChanged.connect(self.refresh)
        self.block.valueChanged.connect(self._change_block)

    def _change_block(self) -> None:
        self.plots[0].zoom = None
        self.refresh()

    def _choice(self) -> Choice:
        """The controls' values, once their ranges fit the problem."""
        problem, count = self.workbench.problem, len(self.workbench.problem.block_sizes)
        has_whole = count > 1 and problem.n <= LARGEST_WHOLE_MATRIX
        self.constraint.set_quietly(self.constraint.value(), 1, max(1, problem.m))
        if self.is_new("blocks", has_whole, count):
            self.block.set_quietly(int(not has_whole), int(not has_whole), count)
            self.block.setSpecialValueText("all" if has_whole else "")
            self.block.setSuffix(f" of {count:,}")
        self.constraint.setVisible(self.matrix.currentData() == "A")
        block = self.block.value() - 1
        return Choice(
            self.matrix.currentData(), self.constraint.value(), None if block < 0 else block
        )

    def refresh(self) -> None:
        run, k, chosen = self.workbench.run, self.workbench.cursor, self._choice()
        if not self.is_new("iterate", run.token, k, run.last_k < 0, chosen):
            return
        if run.last_k < 0:
            self._say("Starting…")
            return

        def look(replay: Replay, check: Callable[[], None]) -> list[Plot]:
            has_step = chosen.matrix.startswith("Δ") and k not in run.trace.starts
            before = replay(k - 1).point if has_step else None
            point = replay(k).point
            return [
                matrix_plot(run.problem, chosen, point, before),
                spectra_plot(run.problem, point),
                y_plot(point),
            ]

        self._inspection.ask(look, self._show, lambda error: self._say(str(error)))

    def _show(self, plots: list[Plot]) -> None:
        self._show_table(plots[0].heat_map)
        for live, plot in zip(self.plots, plots, strict=True):
            live.show_plot(plot)

    def _say(self, notice: str) -> None:
        self._show([Plot("", "", "", notice=notice)] * len(self.plots))

    def _show_table(self, values: Array | None) -> None:
        is_small = values is not None and max(values.shape) <= _LARGEST_TABLE
        self.table.setVisible(is_small)
        if values is not None and is_small:
            self.table.setColumnCount(values.shape[1])
            self.table.fill([[number(value) for value in line] for line in values.tolist()])
            self.table.fit_height(6)
