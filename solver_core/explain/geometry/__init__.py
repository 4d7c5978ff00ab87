"""The dual feasible set and its central paths, seen in a plane or in space."""

from solver_core.explain.geometry.body import Body, convex_hull
from solver_core.explain.geometry.box import Box
from solver_core.explain.geometry.central_paths import CentralPaths
from solver_core.explain.geometry.framing import (
    dikin_axes,
    frame_of_a_path,
    frame_of_a_set,
    frame_of_a_step,
    frame_of_an_iterate,
    frame_of_both_sets,
    steady_box,
)
from solver_core.explain.geometry.path_slice import PathSlice, PathSliceFinder
from solver_core.explain.geometry.pencil import Pencil
from solver_core.explain.geometry.section import SLACK, Section, Shape, corners_of
from solver_core.explain.geometry.slices import Slice

__all__ = [
    "SLACK",
    "Body",
    "Box",
    "CentralPaths",
    "PathSlice",
    "PathSliceFinder",
    "Pencil",
    "Section",
    "Shape",
    "Slice",
    "convex_hull",
    "corners_of",
    "dikin_axes",
    "frame_of_a_path",
    "frame_of_a_set",
    "frame_of_a_step",
    "frame_of_an_iterate",
    "frame_of_both_sets",
    "steady_box",
]
