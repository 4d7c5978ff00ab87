"""The dual feasible set and the paths in it: a `SliceGeometry` is worked out, and then drawn."""

from fullnt_gui.plots.geometry.camera import Camera
from fullnt_gui.plots.geometry.drawing import geometry_plot
from fullnt_gui.plots.geometry.interval import interval_plot
from fullnt_gui.plots.geometry.objective_arrow import ascent, objective_towards
from fullnt_gui.plots.geometry.problem_geometry import ProblemGeometry
from fullnt_gui.plots.geometry.projection import Projection
from fullnt_gui.plots.geometry.run_geometry import RunGeometry, geometry_sequence, refuse_impossible
from fullnt_gui.plots.geometry.slice_geometry import GeometryChoices, SliceGeometry
from fullnt_gui.plots.geometry.slicer import NO_INNER_POINT

__all__ = [
    "NO_INNER_POINT",
    "Camera",
    "GeometryChoices",
    "ProblemGeometry",
    "Projection",
    "RunGeometry",
    "SliceGeometry",
    "ascent",
    "geometry_plot",
    "geometry_sequence",
    "interval_plot",
    "objective_towards",
    "refuse_impossible",
]
