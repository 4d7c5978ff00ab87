"""The true set and the central path of a problem with m = 2 or 3, without a run."""

from functools import cached_property

import numpy as np

from fullnt_gui.plots.geometry.slice_geometry import SliceGeometry
from fullnt_gui.plots.geometry.slicer import CUT_BY_THE_BOX, NO_INNER_POINT
from solver_core.algebra import Array
from solver_core.geometry import (
    Body,
    Box,
    CentralPaths,
    Check,
    Section,
    Slice,
    corners_of,
    frame_of_a_set,
    steady_box,
)
from solver_core.problem import Problem

_FARTHEST_OPTIMUM = 30  # frames: one that is further out is left out of view


class ProblemGeometry:
    """Of one C and A, for any b: the set is worked out once. For one thread at a time."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._section = Section(problem, Slice.along(range(problem.m), problem.m))
        self._frame: Box | None = None

    def has_set_of(self, problem: Problem) -> bool:
        mine = self._problem
        return (
            (mine.m, mine.block_sizes) == (problem.m, problem.block_sizes)
            and np.array_equal(mine.layout.upper_entries(), problem.layout.upper_entries())
            and np.array_equal(mine.flat_C, problem.flat_C)
            and (mine.flat_A != problem.flat_A).nnz == 0
        )

    @cached_property
    def _inside(self) -> Array | None:
        return self._section.inner_y()

    def at(self, problem: Problem, keeps_frame: bool, check: Check) -> SliceGeometry:
        """For the b of a problem with the same set. Call it within `numerics`."""
        section = self._section
        section.check = check
        if (inside := self._inside) is None:
            return self._without_a_set(problem.b)
        section.guesses = [inside]
        path = CentralPaths(problem).true_path(inside, check)
        if self._frame is None or not keeps_frame:
            self._frame = frame_of_a_set(section, section.true, inside)
            is_out = path is not None and not self._frame.holds(path[-1])
            if is_out and path is not None and self._frame.grown(_FARTHEST_OPTIMUM).holds(path[-1]):
                self._frame = frame_of_a_set(section, section.true, inside, path[-1])

        geometry = SliceGeometry("Dual feasible set", section.slice, self._frame, problem.b, inside)
        geometry.true = section.true_shape(self._box(self._frame))
        if isinstance(geometry.true, Body) and geometry.true.is_cut:
            geometry.remarks.append(CUT_BY_THE_BOX)
        if path is not None:
            geometry.central_path, geometry.optimum = path, path[-1]
        elif problem.b.any():
            geometry.remarks.append("No central path was found: bᵀy may grow without bound.")
        return geometry

    def _without_a_set(self, b: Array) -> SliceGeometry:
        """Each block's own set may show why."""
        section = self._section
        frame = Box.at(np.zeros(len(b)), 4 * section.length)
        if blocks := section.blocks(frame):
            frame = Box.around(*map(corners_of, blocks)).grown(1.15)
        geometry = SliceGeometry("Dual feasible set", section.slice, frame, b)
        geometry.blocks, geometry.remarks = section.blocks(self._box(frame)), [NO_INNER_POINT]
        return geometry

    def _box(self, frame: Box) -> Box:
        return steady_box(frame) if self._problem.m == 2 else frame
