"""The dual feasible set and the paths in it: a `SliceGeometry` is worked out, and then drawn."""

from fullnt_gui.plots.geometry.camera import Camera
from fullnt_gui.plots.geometry.drawing import geometry_plot
from fullnt_gui.plots.geometry.run_geometry import RunGeometry
from fullnt_gui.plots.geometry.slice_geometry import GeometryChoices, SliceGeometry

__all__ = ["Camera", "GeometryChoices", "RunGeometry", "SliceGeometry", "geometry_plot"]
