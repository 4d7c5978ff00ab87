"""The ticked runs: overlaid, against the setting that they sweep, and in a table."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.comparison.compared_run import ComparedRun, runs_and_titles, swept_setting
from fullnt_gui.plots.comparison.iteration_bound import bound_remark
from fullnt_gui.plots.comparison.overlay import ABSCISSAS, ORDINATES, overlay_plot
from fullnt_gui.plots.comparison.sweep import COSTS, nearest_run, sweep_plot
from fullnt_gui.plots.display_list import legend_marks
from fullnt_gui.plots.sequence import SequenceMaker, history_sequence
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.comparison_caption import comparison_caption, unequal_conditions
from fullnt_gui.text.notation import unbroken
from fullnt_gui.views.view import View
from fullnt_gui.widgets.controls import (
    Actions,
    action_button,
    choice,
    control,
    row,
    show_text,
    text_label,
)
from fullnt_gui.widgets.legend import Legend
from fullnt_gui.widgets.live_plot import LivePlot
from fullnt_gui.widgets.tables import RunTable

_LINES_PER_TABLE_ROW = 7  # of the tab's height
_LEAST_PLOT_LINES = 16


class CompareView(View):
    has_table = True

    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__(workbench, actions)
        self._swept: str | None = None
        self._batch: object = None
        across = {name: quantity.title for name, quantity in ABSCISSAS.items()}
        up = {name: quantity.title for name, quantity in ORDINATES.items()}
        up |= {name: f"Sweep: {quantity.title.lower()}" for name, quantity in COSTS.items()}
        self.abscissa = choice("Horizontal axis", across, self._change_axes)
        self.is_logarithmic = control(QCheckBox("log"), "Logarithmic horizontal axis")
        self.is_logarithmic.setChecked(True)
        self.is_logarithmic.toggled.connect(self._change_axes)
        self.ordinates = [
            choice(f"Quantity in the {place} plot", up, self._change_axes)
            for place in ("left", "right")
        ]
        _choose(self.ordinates[1], "delta")
        self.legend, self.remarks, self.table = Legend(), text_label(), RunTable()
        self.table.cellClicked.connect(lambda line: self._select(self._compared[line]))
        self.table.cellActivated.connect(lambda line: self._select(self._compared[line]))
        self.table.cellDoubleClicked.connect(lambda: actions["rename"].trigger())

        layout = QGridLayout(self)
        buttons = [action_button(actions[name]) for name in ("all methods", "sweep", "finish")]
        layout.addLayout(
            row(*buttons, None, "Against", self.abscissa, self.is_logarithmic), 0, 0, 1, 2
        )
        for column, ordinate in enumerate(self.ordinates):
            layout.addWidget(ordinate, 1, column)
            layout.addWidget(plot := self.add_plot(), 2, column)
            layout.setColumnStretch(column, 1)
            plot.clicked.connect(lambda x, column=column: self._click(column, x))
        for line, widget in enumerate((self.legend, self.remarks, self.table), start=3):
            layout.addWidget(widget, line, 0, 1, 2)
        layout.setRowStretch(2, 1)
        layout.setRowMinimumHeight(2, _LEAST_PLOT_LINES * self.fontMetrics().height())
        self.link_zooms()
        for plot in self.plots:
            self.legend.pointed.connect(plot.highlight)
            self.legend.toggled.connect(plot.toggle)
        self.legend.toggled.connect(self._fit)

    @property
    def _compared(self) -> list[ComparedRun]:
        """The list is not kept here, or a hidden tab would keep discarded runs alive."""
        return self.workbench.runs.compared()

    def caption(self) -> str:
        if not self._compared:
            return self.workbench.problem.name
        lines = comparison_caption(*runs_and_titles(self._compared))
        return "\n".join(filter(None, [*lines, self._bound_remark()]))

    def animation(self) -> SequenceMaker:
        """Animate the overlays only, since a sweep's summary does not move with the iteration."""
        shown = zip(self.figure_plots(), self._quantities(), strict=True)
        plots = [plot for plot, y in shown if y not in COSTS]
        return lambda run, check: history_sequence(plots)

    def _quantities(self) -> list[str]:
        return [ordinate.currentData() for ordinate in self.ordinates]

    def _bound_remark(self) -> str:
        is_due = self._swept is not None and "k" in self._quantities()
        return bound_remark([each.run for each in self._compared]) if is_due else ""

    def _change_axes(self) -> None:
        self.reset_zoom()
        self.refresh()

    def _share_zoom(self, source: LivePlot) -> None:
        if len({quantity in COSTS for quantity in self._quantities()}) == 1:
            super()._share_zoom(source)

    def _select(self, compared: ComparedRun) -> None:
        listed_runs = self.workbench.listed_runs
        self.workbench.select(next(listed for listed in listed_runs if listed.run is compared.run))

    def _click(self, column: int, x: float) -> None:
        """Go to that iterate of the selected run, or select that run of the sweep."""
        plot = self.plots[column].plot
        if self._quantities()[column] in COSTS and self._swept is not None:
            self._select(nearest_run(self._compared, self._swept, plot, x))
        elif len(values := self.workbench.run.trace.column(self.abscissa.currentData())):
            self.seek(int(abs(plot.x_scale.position(values) - x).argmin()))

    def _choose_plots_for_batch(self) -> None:
        """Show the summary of a sweep for a new batch that is one, and take it away otherwise."""
        if self._swept is not None and not set(self._quantities()) & set(COSTS):
            _choose(self.ordinates[1], "k")
        for ordinate, default in zip(self.ordinates, ORDINATES, strict=False):
            if self._swept is None and ordinate.currentData() in COSTS:
                _choose(ordinate, default)
        if self.ordinates[1].currentData() in ("delta", "proximity"):
            is_typed = any(each.run.plan.parameters.proximity for each in self._compared)
            _choose(self.ordinates[1], "proximity" if is_typed else "delta")
        self.reset_zoom()

    def refresh(self) -> None:
        workbench, x = self.workbench, self.abscissa.currentData()
        records = [
            (listed.run.token, listed.run.last_k, listed.run.name, listed.status)
            for listed in workbench.listed_runs
            if listed.is_compared
        ]
        axes = x, self.is_logarithmic.isChecked(), *self._quantities()
        if self.is_new("runs", workbench.batch, *records, *axes):
            self._show_runs()
        self.table.select_run(self._compared, run := workbench.run)
        is_marked = workbench.selected.is_compared and run.last_k >= 0
        for live, y in zip(self.plots, self._quantities(), strict=True):
            at = run.trace.column(x)[workbench.cursor] if is_marked and y not in COSTS else None
            live.move_cursor(None if at is None else float(live.plot.x_scale.position(at)))

    def _show_runs(self) -> None:
        compared = self._compared
        self._swept = swept_setting([each.run for each in compared])
        if self._batch != (batch := self.workbench.batch):
            self._batch = batch
            self._choose_plots_for_batch()
        x, is_logarithmic = self.abscissa.currentData(), self.is_logarithmic.isChecked()
        for live, y in zip(self.plots, self._quantities(), strict=True):
            if y in COSTS:
                live.show_plot(sweep_plot(compared, self._swept, y))
            else:
                live.show_plot(overlay_plot(compared, x, y, is_logarithmic))
        remarks = f"{unequal_conditions(*runs_and_titles(compared))} {self._bound_remark()}".strip()
        show_text(self.remarks, unbroken(remarks), Ink.FAINT)
        self.table.lead_with(self._swept)
        self.table.show_runs(compared)
        self._fit()

    def _fit(self) -> None:
        marks = legend_marks([mark for plot in self.plots for mark in plot.legend_marks])
        self.legend.show_marks(marks, self.plots[0].hidden)
        lines = self.height() // self.fontMetrics().height()
        self.table.fit_height(max(2, lines // _LINES_PER_TABLE_ROW))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()


def _choose(box: QComboBox, value: str) -> None:
    box.setCurrentIndex(box.findData(value))
