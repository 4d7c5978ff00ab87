"""The dual feasible set, or a slice of it."""

from collections.abc import Callable

from PySide6.QtWidgets import QVBoxLayout, QWidget

from fullnt_gui.model.inspection import Inspection, Replay
from fullnt_gui.model.workbench import Workbench
from fullnt_gui.plots.description import Plot
from fullnt_gui.plots.geometry import EXPLANATION, geometry_plot, missing_sets
from fullnt_gui.plots.notation import as_html
from fullnt_gui.views.view import View
from fullnt_gui.widgets.controls import Actions, CountBox, rich_label, row
from solver_core.geometry import Box, SectionPlane


class GeometryView(View):
    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__(workbench, actions)
        self._inspection = Inspection(workbench)
        self._plane: SectionPlane | None = None
        self.axes = [CountBox(f"Coordinate {way}") for way in ("across", "up")]
        self._chooser = QWidget()
        self._chooser.setLayout(
            row("Slice along the coordinates", self.axes[0], "and", self.axes[1], "of y", None)
        )
        self._chooser.layout().setContentsMargins(0, 0, 0, 0)  # type: ignore[union-attr]
        self._remark = rich_label()
        self._remark.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 8)
        layout = QVBoxLayout(self)
        layout.addWidget(self._chooser)
        layout.addWidget(self.add_plot(), 1)
        layout.addWidget(self._remark)
        for number, box in enumerate(self.axes, start=1):
            box.set_quietly(number, 1, 2)
            box.valueChanged.connect(self._change_axes)
        self.plots[0].zoomed.connect(self.refresh)

    def _change_axes(self) -> None:
        self.plots[0].zoom = None
        self.refresh()

    def refresh(self) -> None:
        run, k, zoom = self.workbench.run, self.workbench.cursor, self.plots[0].zoom
        problem = run.problem
        self._chooser.setVisible(problem.m > 2)
        if self._plane is not None and self._plane.problem is not problem:
            self._plane = None
        for number, box in enumerate(self.axes, start=1):
            box.set_quietly(
                box.value() if box.value() <= problem.m > 2 else number, 1, max(2, problem.m)
            )
        axes = (self.axes[0].value() - 1, self.axes[1].value() - 1)
        if not self.is_new("section", run.token, k, run.last_k < 0, axes, zoom):
            return
        if problem.m < 2:
            self._say(f"A plane needs two coordinates of y, and this problem has m = {problem.m}.")
        elif axes[0] == axes[1]:
            self._say("Choose two different coordinates.")
        elif run.last_k < 0:
            self._say("Starting…")
        else:
            if self._plane is None or self._plane.axes != axes:
                self._plane = SectionPlane(problem, axes)
            plane, view = self._plane, zoom and Box(*zoom[0], *zoom[1])

            def look(replay: Replay, check: Callable[[], None]) -> tuple[Plot, str]:
                section = plane.section(replay(k), view, check)
                return geometry_plot(run, k, axes, section), missing_sets(section, problem.m)

            self._inspection.ask(look, self._show, lambda error: self._say(str(error)))

    def _show(self, seen: tuple[Plot, str]) -> None:
        if self.axes[0].value() != self.axes[1].value():
            self.plots[0].show_plot(seen[0])
            self._remark.setText(as_html(f"{EXPLANATION} {seen[1]}"))

    def _say(self, notice: str) -> None:
        self.plots[0].show_plot(Plot("Dual feasible set", "", "", notice=notice))
        self._remark.clear()
