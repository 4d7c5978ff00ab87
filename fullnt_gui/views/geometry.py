"""The dual feasible set, or a slice of it, in a plane or in space."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPointF, QTimer
from PySide6.QtWidgets import QLabel, QVBoxLayout

from fullnt_gui.plots.description import Plot
from fullnt_gui.plots.geometry.drawing import PERTURBED_PATH, geometry_plot
from fullnt_gui.plots.geometry.run_geometry import RunGeometry, geometry_sequence
from fullnt_gui.plots.geometry.slice_geometry import Camera, GeometryChoices, SliceGeometry
from fullnt_gui.plots.sequence import SequenceMaker
from fullnt_gui.state.changes import let_go, run_with_objective, try_out
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.notation import unbroken
from fullnt_gui.views.view import View
from fullnt_gui.widgets.controls import Actions, CountBox, button, choice, row, text_label
from fullnt_gui.widgets.dragging import Drag, Dragging, turning
from fullnt_gui.widgets.objective_arrow import arrow_drag
from solver_core.formats.writers import can_be_typed
from solver_core.linalg import Array

_GRACE_PERIOD = 400  # milliseconds, before the wait is explained
_MOVING_PACE = 20  # iterations a second, from which no single picture can be studied
_HINTS = {
    2: "δ is the distance from the μ-centre, which is one point of the perturbed path.",
    3: "Drag, or press Alt and an arrow, to turn it.",
}
_DRAG_HINT = "Drag the tip of the objective's arrow to solve with another objective."


class GeometryView(View):
    shows_steps = True

    def __init__(self, workbench: Workbench, actions: Actions) -> None:
        super().__init__(workbench, actions)
        self._run_geometry = RunGeometry(workbench.run)
        self.drawn: SliceGeometry | None = None
        self.camera = Camera()
        self.dimensions = choice("Dimensions", {"2": "2-D", "3": "3-D"}, self._choose)
        self.slice = choice(
            "Slice",
            {"path": "along the path", "coordinates": "coordinates"},
            self._choose,
            "Through the last iterate, an interior point and the direction in which the path "
            "bends most; or through the current y, along coordinates of your choice.",
        )
        self.axes = [CountBox(f"{place} coordinate") for place in ("First", "Second", "Third")]
        self.zoom_on = choice(
            "Zoom",
            {"set": "the set", "iterate": "the iterate", "step": "the step"},
            self._choose,
            "The picture shows the whole set, or follows the iterate at the size of its Dikin "
            "ellipse or of its step.",
        )
        self._slice_label, self._remark = QLabel("Slice"), text_label()
        self._remark.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        layout = QVBoxLayout(self)
        layout.setSpacing(2)
        layout.setContentsMargins(8, 6, 8, 4)
        slicing = (self._slice_label, self.slice, *self.axes)
        self.edit = button("Edit…", lambda: actions["type"].trigger())
        self.edit.setToolTip("Change the data, and see the set follow. The settings are kept.")
        controls = row(self.dimensions, *slicing, self.edit, None, "Zoom on", self.zoom_on)
        controls.setSpacing(6)
        layout.addLayout(controls)
        layout.addWidget(self.add_plot(), 1)
        layout.addWidget(self._remark)
        for box in self.axes:
            box.valueChanged.connect(self._choose)
        self.plots[0].zoomed.connect(self.refresh)
        Dragging(self.plots[0], self._drag_at).released.connect(self._let_go)
        self._dragged: Array | None = None  # the latest b, which the run may not have yet
        self._waiting = QTimer(self, singleShot=True, interval=_GRACE_PERIOD)
        self._waiting.timeout.connect(lambda: self._remark.setText("Drawing…"))
        self._fit_controls()

    def choices(self) -> GeometryChoices:
        """Return the choices with which `RunGeometry` draws any iterate as this view would."""
        workbench, dimensions = self.workbench, int(self.dimensions.currentData())
        has_axes = self.slice.currentData() == "coordinates" and workbench.problem.m > dimensions
        others = tuple(each for each in workbench.runs.compared() if each.run is not workbench.run)
        return GeometryChoices(
            dimensions,
            tuple(box.value() - 1 for box in self.axes[:dimensions]) if has_axes else None,
            self.zoom_on.currentData(),
            self.plots[0].zoom,
            self.camera,
            others,
            workbench.step_choice,
            workbench.problem.m == dimensions
            and self.zoom_on.currentData() == "set"
            and can_be_typed(workbench.problem),
            next(
                (each.ink for each in workbench.runs.compared() if each.run is workbench.run), None
            ),
            workbench.player.is_playing and workbench.player.pace >= _MOVING_PACE,
        )

    def figure_plots(self) -> list[Plot]:
        """Leave the handle of the objective's arrow out of a figure."""
        (plot,) = super().figure_plots()
        if self.drawn is None:
            return [plot]
        plain = geometry_plot(replace(self.drawn, pivot=None), self.camera)
        return [replace(plot, marks=plain.marks)]

    def animation(self) -> SequenceMaker:
        return partial(geometry_sequence, choices=self.choices())

    def _fit_controls(self) -> None:
        """Fit the controls to a new problem. For m = 3 the whole set is shown in space."""
        m = self.workbench.problem.m
        self.dimensions.setCurrentIndex(int(m == 3 or (m > 3 and self.dimensions.currentIndex())))
        for number, box in enumerate(self.axes, start=1):
            box.set_quietly(number, 1, max(3, m))
        self._say("")

    def _choose(self) -> None:
        self.plots[0].zoom = None
        self.refresh()

    def refresh(self) -> None:
        run, k = self.workbench.run, self.workbench.cursor
        if self._run_geometry.run is not run:
            if not self._run_geometry.run.problem.has_dual_set_of(run.problem):
                self._fit_controls()
            self._run_geometry = RunGeometry(run, self._run_geometry)
        run_geometry, choices = self._run_geometry, self.choices()
        is_sliced = run.problem.m > choices.dimensions
        self.dimensions.setVisible(run.problem.m > 2)
        self.edit.setVisible(not is_sliced and can_be_typed(run.problem))
        for widget in (self._slice_label, self.slice):
            widget.setVisible(is_sliced)
        for number, box in enumerate(self.axes):
            box.setVisible(number < len(choices.axes or ()))

        # Turning and zooming a body only draw it anew. The path's slice moves as the run grows.
        zoom = choices.zoom if choices.dimensions == 2 else None
        asked = choices._replace(camera=Camera(), zoom=zoom, others=())
        others = tuple(other.stamp() for other in choices.others)
        end = run.last_k if is_sliced and choices.axes is None else run.last_k < 0
        if not self.is_new("geometry", run.token, k, end, asked, others):
            return
        if run.last_k < 0:
            self._say("Starting…")
            return
        if not self._waiting.isActive():
            self._waiting.start()
        self.workbench.compute(
            self,
            lambda check: run_geometry.at(k, choices, check),
            self._show,
            lambda error: self._say(str(error)) if self.workbench.run is run else None,
        )

    def prepare(self) -> None:
        self.refresh()

    def _show(self, geometry: SliceGeometry) -> None:
        self._waiting.stop()
        if self._dragged is not None:
            geometry = replace(geometry, objective=self._dragged)
        self.drawn = geometry
        self.plots[0].show_plot(geometry_plot(geometry, self.camera))
        is_plain = geometry.slice.dimensions == 3 or not geometry.remarks
        is_due = geometry.slice.dimensions == 3 or PERTURBED_PATH not in self.plots[0].omitted
        hints = [_HINTS[geometry.slice.dimensions]] if is_plain and is_due else []
        hints += [_DRAG_HINT] if is_plain and geometry.pivot is not None else []
        self._remark.setText(unbroken(" ".join([*geometry.remarks, *hints])))

    def _say(self, notice: str) -> None:
        self._waiting.stop()
        self.drawn = self._dragged = None
        self.plots[0].show_plot(Plot("Dual feasible set", notice=notice or "Drawing…"))
        self._remark.clear()

    def turn(self, right: float, up: float) -> None:
        if self.drawn is not None and self.drawn.slice.dimensions == 3:
            self.camera = self.camera.turned(right, up)
            self.plots[0].show_plot(geometry_plot(self.drawn, self.camera))

    def reset_zoom(self) -> None:
        self.camera = Camera()
        self.turn(0, 0)
        super().reset_zoom()

    def _drag_at(self, place: QPointF) -> Drag | None:
        plot = self.plots[0]
        drag = arrow_drag(plot, self.drawn, self.camera, place, self.move_objective)
        return drag or (None if plot.plot.has_axes else turning(self.turn))

    def _let_go(self) -> None:
        self._dragged = None
        let_go(self.workbench)

    def move_objective(self, b: Array) -> None:
        """Turn the arrow at once, and let the run follow, unless a key opened another problem."""
        if self.drawn is not None and len(b) == self.workbench.problem.m:
            self._dragged = b
            self._show(self.drawn)
            try_out(self.workbench, partial(run_with_objective, self.workbench.run, b))
