"""Two plots of one subject: how it looks at the cursor, and how it went over the run."""

from dataclasses import replace

from PySide6.QtWidgets import QHBoxLayout, QWidget

from fullnt_gui.plots.description import Plot
from fullnt_gui.plots.sampled_history import SECONDS_AT_A_TIME, SampledHistory, sampled_iterations
from fullnt_gui.state.inspection import Inspection
from fullnt_gui.state.standpoint import standpoint_at_cursor
from fullnt_gui.state.subjects import Subject
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.widgets.live_plot import LivePlot
from solver_core.progress import Check


class SubjectPlots(QWidget):
    def __init__(self, workbench: Workbench, history: LivePlot, picture: LivePlot) -> None:
        super().__init__()
        self._workbench, self.history, self.picture = workbench, history, picture
        self._pictures, self._histories = Inspection(workbench), Inspection(workbench)
        self.subject: Subject | None = None
        self._samples: SampledHistory | None = None
        self.halves = QHBoxLayout(self)
        self.halves.setContentsMargins(0, 0, 0, 0)
        self.halves.addWidget(picture, 2)
        self.halves.addWidget(history, 2)

    def show_subject(self, subject: Subject) -> None:
        """Of the selected run. The two `ask`s then fill the plots."""
        self.subject, self._samples = subject, SampledHistory(self._workbench.run, subject.measure)
        self.picture.zoom = self.history.zoom = None

    def say(self, notice: str) -> None:
        self.subject = self._samples = None
        self.picture.hide()
        self.history.show_plot(Plot(notice=notice))

    def ask_for_picture(self) -> None:
        if (subject := self.subject) is None:
            return
        find = standpoint_at_cursor(self._workbench)

        def show(plot: Plot | None) -> None:
            if subject is self.subject:
                self.picture.setVisible(plot is not None)
                self.picture.show_plot(plot or Plot())

        self._pictures.ask(
            lambda check: subject.picture(find(check)),
            show,
            lambda error: show(Plot(notice=str(error))),
        )

    def ask_for_history(self) -> None:
        subject, samples, run = self.subject, self._samples, self._workbench.run
        if subject is None or samples is None:
            return

        def look(check: Check) -> tuple[Plot, bool]:
            is_whole = samples.extend(sampled_iterations(run.last_k), check, SECONDS_AT_A_TIME)
            return subject.history(run, *samples.table()), is_whole

        def show(seen: tuple[Plot, bool]) -> None:
            plot, is_whole = seen
            if samples is self._samples:
                self.history.show_plot(replace(plot, cursor=self._workbench.cursor))
                if not (is_whole or plot.notice):
                    self.ask_for_history()

        self._histories.ask(look, show, lambda error: show((Plot(notice=str(error)), True)))
