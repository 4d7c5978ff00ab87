"""The live plots on one iteration axis: four in a grid, or three strips beside another view."""

import math
from dataclasses import replace
from functools import cache

from PySide6.QtWidgets import QGridLayout

from fullnt_gui.plots.convergence import convergence_plots
from fullnt_gui.plots.description import Plot
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.views.view import View
from fullnt_gui.widgets.controls import Actions


class ConvergenceView(View):
    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__(workbench, actions)
        self._grid = QGridLayout(self)
        self._grid.setSpacing(0)
        self._grid.setContentsMargins(4, 2, 4, 2)
        for _ in range(4):
            self.add_plot().clicked.connect(self.seek)
        self.link_zooms()
        self.set_beside(False)

    def set_beside(self, is_beside: bool) -> None:
        self._shown = self.plots[:3] if is_beside else self.plots
        for number, plot in enumerate(self.plots):
            self._grid.addWidget(plot, *divmod(number, 1 if is_beside else 2))
            plot.canvas.is_strip = is_beside
            plot.setVisible(plot in self._shown)
        self._seen.clear()

    def figure_plots(self) -> list[Plot]:
        return super().figure_plots()[: len(self._shown)]

    def refresh(self) -> None:
        run, cursor = self.workbench.run, self.workbench.cursor
        plots = cache(lambda: convergence_plots(run, cursor))
        for number, live in enumerate(self._shown):
            state = self.record_state(turn=number / len(self._shown))
            if self.is_new(f"plot {number}", state):
                plot = plots()[number]  # a strip shows V's eigenvalues from 1, without their detail
                live.show_plot(replace(plot, fit_from=-math.inf) if live.canvas.is_strip else plot)
            else:
                live.move_cursor(cursor)
