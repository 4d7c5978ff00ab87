"""Drag the objective's arrow in a picture of the feasible set."""

from collections.abc import Callable

from PySide6.QtCore import QPointF

from fullnt_gui.plots.geometry.projection import Projection, ascent, objective_towards
from fullnt_gui.plots.geometry.slice_geometry import Camera, SliceGeometry
from fullnt_gui.widgets.dragging import Drag
from fullnt_gui.widgets.live_plot import LivePlot
from solver_core.linalg import Array

_GRAB_DISTANCE = 18  # pixels from the arrow's tip


def arrow_tip(plot: LivePlot, geometry: SliceGeometry | None, camera: Camera) -> QPointF | None:
    """Return the tip of the arrow in the canvas's pixels, or None unless it can be dragged."""
    if geometry is None or geometry.pivot is None:
        return None
    view = Projection(geometry, camera)
    x, y = view.positions(geometry.pivot + ascent(geometry, view))
    return QPointF(plot.canvas.mapFromScene(plot.canvas.view.mapViewToScene(QPointF(x, y))))


def arrow_drag(
    plot: LivePlot,
    geometry: SliceGeometry | None,
    camera: Camera,
    place: QPointF,
    moved: Callable[[Array], object],
) -> Drag | None:
    """Return the drag that gives each new b to `moved`, if the arrow's tip is at this place."""
    tip = arrow_tip(plot, geometry, camera)
    if geometry is None or tip is None or (tip - place).manhattanLength() > _GRAB_DISTANCE:
        return None
    view = Projection(geometry, camera)
    # The frame may move with the run, so the pointer is read in the frame of the grasp.
    corner, across = (plot.canvas.position_of_pixel(QPointF(at, at)) for at in (0, 100))

    def drag(last: QPointF, now: QPointF) -> None:
        plot.hide_readout()
        position = corner + (across - corner) * now.toTuple() / 100
        moved(objective_towards(geometry, view, position))

    return drag
