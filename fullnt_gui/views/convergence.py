"""The four live plots, on one iteration axis."""

from PySide6.QtWidgets import QGridLayout

from fullnt_gui.plots.convergence import convergence_plots
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.views.view import View
from fullnt_gui.widgets.controls import Actions


class ConvergenceView(View):
    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__(workbench, actions)
        layout = QGridLayout(self)
        for number in range(4):
            layout.addWidget(plot := self.add_plot(), *divmod(number, 2))
            plot.clicked.connect(self.seek)
        self.link_zooms()

    def refresh(self) -> None:
        run, cursor = self.workbench.run, self.workbench.cursor
        if self.is_new("record", self.record_state()):
            for live, plot in zip(self.plots, convergence_plots(run, cursor), strict=True):
                live.show_plot(plot)
        else:
            for live in self.plots:
                live.move_cursor(cursor)
