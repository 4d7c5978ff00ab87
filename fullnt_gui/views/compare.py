"""The ticked runs, overlaid and in a table."""

from PySide6.QtWidgets import QCheckBox, QGridLayout, QHeaderView

from fullnt_gui.model.workbench import Workbench
from fullnt_gui.plots.comparison import ABSCISSAS, ORDINATES, Overlay, comparison_plot, run_ink
from fullnt_gui.plots.notation import number
from fullnt_gui.plots.summary import HEADERS, summary_row
from fullnt_gui.views.view import View
from fullnt_gui.widgets.controls import (
    Actions,
    Table,
    action_button,
    choice,
    control,
    is_dark,
    row,
    with_visible_boxes,
)
from fullnt_gui.widgets.painting import colour

_DIGITS = {"objective": 9, "seconds": 3, "error": 2}


class CompareView(View):
    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__(workbench, actions)
        across = {name: quantity.title for name, quantity in ABSCISSAS.items()}
        up = {name: quantity.title for name, quantity in ORDINATES.items()}
        self.abscissa = choice("Horizontal axis", across, self._change_abscissa)
        self.is_logarithmic = control(
            with_visible_boxes(QCheckBox("log")), "Logarithmic horizontal axis"
        )
        self.is_logarithmic.setChecked(True)
        self.is_logarithmic.toggled.connect(self._change_abscissa)
        self.ordinates = [
            choice(f"Quantity in the {side} plot", up, self.refresh) for side in ("left", "right")
        ]
        self.ordinates[1].setCurrentIndex(1)
        self.table = Table("Settings and results", HEADERS)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.cellClicked.connect(self._select)
        self.table.cellActivated.connect(self._select)

        layout = QGridLayout(self)
        buttons = [action_button(actions[name]) for name in ("all methods", "sweep", "finish")]
        layout.addLayout(
            row(*buttons, None, "Against", self.abscissa, self.is_logarithmic), 0, 0, 1, 2
        )
        for column, ordinate in enumerate(self.ordinates):
            layout.addWidget(ordinate, 1, column)
            layout.addWidget(plot := self.add_plot(), 2, column)
            layout.setColumnStretch(column, 1)
            plot.clicked.connect(self._seek_along_axis)
        layout.addWidget(self.table, 3, 0, 1, 2)
        layout.setRowStretch(2, 1)
        self.link_zooms()

    def caption(self) -> str:
        return self.workbench.problem.name

    def _change_abscissa(self) -> None:
        self.reset_zoom()
        self.refresh()

    def _select(self, line: int) -> None:
        self.workbench.select(self.workbench.entries[line])

    def _seek_along_axis(self, x: float) -> None:
        values = self.workbench.run.trace.column(self.abscissa.currentData())
        if len(values):
            self.seek(int(abs(self.plots[0].plot.x_scale.position(values) - x).argmin()))

    def refresh(self) -> None:
        workbench, x = self.workbench, self.abscissa.currentData()
        entries, run = workbench.entries, workbench.run
        overlays = [
            Overlay(entry.run, label, entry.number)
            for entry, label in zip(entries, workbench.labels(), strict=True)
            if entry.is_compared
        ]
        is_marked = workbench.selected.is_compared and run.last_k >= 0
        cursor = float(run.trace.column(x)[workbench.cursor]) if is_marked else None
        for live, ordinate in zip(self.plots, self.ordinates, strict=True):
            live.show_plot(
                comparison_plot(
                    overlays, x, ordinate.currentData(), self.is_logarithmic.isChecked(), cursor
                )
            )

        rows = [summary_row(entry.number, entry.run, entry.status) for entry in entries]
        self.table.fill(
            [[_text(*item) for item in zip(HEADERS, line, strict=True)] for line in rows]
        )
        for line, entry in enumerate(entries):
            self.table.cell(line, 0).setForeground(colour(run_ink(entry.number), is_dark(self)))
        self.table.selectRow(entries.index(workbench.selected))
        self.table.fit_height(7)


def _text(header: str, value: str | float | None) -> str:
    if isinstance(value, float):
        return number(value, _DIGITS.get(header, 3))
    return "–" if value is None else f"{value:,}" if isinstance(value, int) else value
