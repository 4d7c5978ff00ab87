"""Two plots of one constraint, variable or graph: at the cursor, and over the run."""

from dataclasses import replace

from PySide6.QtWidgets import QHBoxLayout, QWidget

from fullnt_gui.plots.description import Plot
from fullnt_gui.plots.history import SECONDS_AT_A_TIME, SampledHistory, sampled_iterations
from fullnt_gui.state.model_details import Detail
from fullnt_gui.state.model_sheets import point_at_cursor
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.widgets.live_plot import LivePlot
from solver_core.progress import Check


class DetailPlots(QWidget):
    def __init__(self, workbench: Workbench, history: LivePlot, picture: LivePlot) -> None:
        super().__init__()
        self._workbench, self.history, self.picture = workbench, history, picture
        self.content: Detail | None = None
        self._samples: SampledHistory | None = None
        self.halves = QHBoxLayout(self)
        self.halves.setContentsMargins(0, 0, 0, 0)
        self.halves.addWidget(picture, 2)
        self.halves.addWidget(history, 2)

    def show_detail(self, detail: Detail) -> None:
        """Take a detail of the selected run, for the two `ask_for` methods to plot."""
        self.content, self._samples = detail, SampledHistory(self._workbench.run, detail.measure)
        self.picture.zoom = self.history.zoom = None

    def say(self, notice: str) -> None:
        self.content = self._samples = None
        self.picture.hide()
        self.history.show_plot(Plot(notice=notice))

    def ask_for_picture(self) -> None:
        if (detail := self.content) is None:
            return
        find = point_at_cursor(self._workbench)

        def show(plot: Plot | None) -> None:
            if detail is self.content:
                self.picture.setVisible(plot is not None)
                self.picture.show_plot(plot or Plot())

        self._workbench.compute(
            self.picture,
            lambda check: detail.picture(find(check)),
            show,
            lambda error: show(Plot(notice=str(error))),
        )

    def ask_for_history(self) -> None:
        detail, samples, run = self.content, self._samples, self._workbench.run
        if detail is None or samples is None:
            return

        def work(check: Check) -> tuple[Plot, bool]:
            is_whole = samples.extend(sampled_iterations(run.last_k), check, SECONDS_AT_A_TIME)
            return detail.history(run, *samples.table()), is_whole

        def show(answer: tuple[Plot, bool]) -> None:
            plot, is_whole = answer
            if samples is self._samples:
                self.history.show_plot(replace(plot, cursor=self._workbench.cursor))
                if not (is_whole or plot.notice):
                    self.ask_for_history()

        self._workbench.compute(
            self.history, work, show, lambda error: show((Plot(notice=str(error)), True))
        )
