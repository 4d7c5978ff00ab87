"""The dual feasible set of the problem in the editor, with an objective that can be dragged."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from fullnt_gui.plots.description import Plot
from fullnt_gui.plots.geometry.drawing import geometry_plot
from fullnt_gui.plots.geometry.problem_geometry import ProblemGeometry, interval_plot
from fullnt_gui.plots.geometry.slice_geometry import NO_ARROW, Camera, SliceGeometry
from fullnt_gui.plots.geometry.slicer import NO_INNER_POINT
from fullnt_gui.state.jobs import Job, Jobs
from fullnt_gui.text.notation import number
from fullnt_gui.widgets.controls import text_label
from fullnt_gui.widgets.dragging import Drag, Dragging, turning
from fullnt_gui.widgets.live_plot import LivePlot
from fullnt_gui.widgets.objective_arrow import arrow_drag
from solver_core.ipm.newton import numerics
from solver_core.linalg import Array
from solver_core.problem import Origin, Problem

_HINTS = {
    2: "Drag the objective's arrow.",
    3: "Drag the objective's arrow, or turn the set.",
}


class SetPreview(QWidget):
    objective_dragged = Signal(object, bool)  # the new b, and whether the drag has moved before

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs, self._is_closed = jobs, False
        self._known: ProblemGeometry | None = None
        self.slice_geometry: SliceGeometry | None = None
        self.camera = Camera()
        self.is_current = False  # the picture is that of the text, so b can be written into it
        self.plot, self.remark = LivePlot(), text_label()
        self.plot.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.remark.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.plot, 1)
        layout.addWidget(self.remark)
        self._dragging = Dragging(self.plot, self._drag_at)
        self._say("The set is drawn here once the text is a problem with m ≤ 3.")

    def show_problem(self, problem: Problem) -> None:
        keeps_frame = self._dragging.is_held

        def work(job: Job) -> SliceGeometry | tuple[Plot, bool] | str:
            with numerics(problem):
                if problem.m == 1:
                    return interval_plot(problem, job.check)
                if problem.m not in (2, 3):
                    return (
                        f"Here the set is drawn for m = 1, 2 or 3, and m is {problem.m}. "
                        "Open the problem to see a slice of it in the Geometry tab."
                    )
                if self._known is None or not self._known.problem.has_dual_set_of(problem):
                    self._known = ProblemGeometry(problem)
                return self._known.at(problem, keeps_frame, job.check)

        def refused(error: Exception) -> None:
            show(str(error))

        show = partial(self._show, problem.origin)
        self._jobs.start(Job(work, show, refused, lane=self, interrupts=not keeps_frame))

    def mark_outdated(self) -> None:
        if not self.plot.plot.notice:
            self.remark.setText("This is the set of the last text that had no error.")

    def stop(self) -> None:
        """Ignore the results of jobs that are still running."""
        self._is_closed = True

    def _show(self, origin: Origin, found: SliceGeometry | tuple[Plot, bool] | str) -> None:
        if self._is_closed:
            return
        shown, self.slice_geometry = self.slice_geometry, None
        if isinstance(found, str):
            self._say(found)
        elif isinstance(found, SliceGeometry):
            if shown is None or shown.frame.key != found.frame.key:
                self.plot.zoom = None
            self.slice_geometry = found
            self._draw()
            self.remark.setText(" ".join(_remarks(found, origin)))
        else:
            self.plot.zoom = None
            plot, has_inner_point = found
            self.plot.show_plot(plot)
            self.remark.setText("" if has_inner_point else NO_INNER_POINT)

    def _say(self, notice: str) -> None:
        self.plot.show_plot(Plot("Dual feasible set", notice=notice))
        self.remark.clear()

    def _draw(self) -> None:
        if self.slice_geometry is not None:
            self.plot.show_plot(geometry_plot(self.slice_geometry, self.camera))

    def _turn(self, right: float, up: float) -> None:
        self.camera = self.camera.turned(right, up)
        self._draw()

    def _drag_at(self, place: QPointF) -> Drag | None:
        geometry, dragged = self.slice_geometry, list[Array]()

        def moved(b: Array) -> None:
            dragged.append(b)
            if self.slice_geometry is not None:  # the arrow does not wait for the path
                self.slice_geometry = replace(self.slice_geometry, objective=b)
                self._draw()
            self.objective_dragged.emit(b, len(dragged) > 1)

        if self.is_current and (drag := arrow_drag(self.plot, geometry, self.camera, place, moved)):
            return drag
        return turning(self._turn) if geometry and geometry.slice.dimensions == 3 else None


def _remarks(geometry: SliceGeometry, origin: Origin) -> list[str]:
    remarks = list(geometry.remarks)
    if (y := geometry.optimum) is not None:
        shown = np.where(np.abs(y) < 1e-4 * geometry.frame.half, 0.0, y)
        place = ", ".join(number(entry, 3) for entry in shown)
        value = number(origin.objective(math.nan, float(geometry.objective @ y)))
        at = "" if geometry.has_logarithms else f", at about {value}"
        remarks.insert(0, f"The path ends near ({place}){at}.")
    if geometry.has_logarithms:
        return [*remarks, NO_ARROW]
    return remarks if geometry.point is None else [*remarks, _HINTS[geometry.slice.dimensions]]
