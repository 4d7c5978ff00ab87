"""The base class of the tabs."""

from collections.abc import Hashable

from PySide6.QtCore import Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QWidget

from fullnt_gui.plots.description import Plot
from fullnt_gui.plots.scales import round_step
from fullnt_gui.plots.sequence import SequenceMaker, history_sequence
from fullnt_gui.state.sheet import Sheet
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.captions import caption
from fullnt_gui.text.table_formats import TextTable
from fullnt_gui.widgets.controls import Actions, is_dark
from fullnt_gui.widgets.live_plot import LivePlot
from fullnt_gui.widgets.sheet_table import sheet_as_table
from fullnt_gui.widgets.tables import shown_tables
from solver_core.linalg import Indices


class View(QWidget):
    """`refresh` is called whenever the workbench changes while the view is on the screen."""

    export_asked = Signal(int)  # the number of one plot
    shows_steps = False  # whether it draws the chosen step, in its phases
    has_table = False  # whether `table_to_export` may have one

    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__()
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.workbench = workbench
        self.plots: list[LivePlot] = []
        self._seen: dict[str, Hashable] = {}

    def refresh(self) -> None:
        raise NotImplementedError

    def prepare(self) -> None:
        """Start the jobs that work out the cursor's pictures, and move nothing on the screen.

        In play the window calls this first, and `refresh` once those jobs have delivered.
        """

    def set_beside(self, is_beside: bool) -> None:
        """Learn whether the view stands beside the one in front, where it has less room."""

    def caption(self) -> str:
        return caption(self.workbench.run)

    def figure_plots(self) -> list[Plot]:
        return [plot.with_zoom() for plot in self.plots]

    def animation(self) -> SequenceMaker:
        """Return what a job needs to draw this view over the run. By default its histories grow."""
        plots = self.figure_plots()
        return lambda run, check: history_sequence(plots)

    def sheet_to_export(self) -> tuple[str, Sheet, Indices] | None:
        """Return a word for the file's name, the sheet, and its rows in the order shown."""
        return None

    def table_to_export(self) -> tuple[str, TextTable] | None:
        """Return what the table is called, and its contents."""
        if (shown := self.sheet_to_export()) is not None:
            what, sheet, rows = shown
            return what, sheet_as_table(sheet, rows)
        return next((("table", table.contents()) for table in shown_tables(self)), None)

    def add_plot(self) -> LivePlot:
        plot, number = LivePlot(), len(self.plots)
        plot.export_asked.connect(lambda: self.export_asked.emit(number))
        self.plots.append(plot)
        return plot

    def is_new(self, what: str, *state: Hashable) -> bool:
        """Whether `state`, or the colour scheme, differs from the last time that this was asked."""
        before, self._seen[what] = self._seen.get(what), (state, is_dark(self))
        return before != self._seen[what]

    def record_state(self, parts: int = 100, turn: float = 0.0) -> Hashable:
        """Return a value that changes as the record grows. In play, that is only by whole parts.

        Plots that are given different turns, from 0 to 1, then redraw in different frames.
        """
        run = self.workbench.run
        part = round_step(max(1, run.last_k)) / parts if self.workbench.player.is_playing else 1
        return run.token, max(1, part), (run.last_k / max(1, part) + turn) // 1, run.verdict is None

    def seek(self, k: float) -> None:
        self.workbench.seek(round(k))

    def zoom_by(self, factor: float) -> None:
        self.plots[0].zoom_by(factor)

    def turn(self, right: float, up: float) -> None:
        """Turn a picture in space by these degrees, if the view has one."""

    def reset_zoom(self) -> None:
        for plot in self.plots:
            if plot.zoom is not None:
                plot.reset_zoom()

    def link_zooms(self) -> None:
        for plot in self.plots:
            plot.zoomed.connect(lambda source=plot: self._share_zoom(source))

    def _share_zoom(self, source: LivePlot) -> None:
        for plot in self.plots:
            if plot is not source:
                plot.set_zoom(source.zoom)
