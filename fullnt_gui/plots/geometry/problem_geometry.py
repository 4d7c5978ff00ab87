"""The dual feasible set of a problem with m ≤ 3, without a run."""

from functools import cached_property

import numpy as np

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Dots, Guide, Line, Mark, Plot
from fullnt_gui.plots.geometry.drawing import OPTIMUM, TRUE_SET
from fullnt_gui.plots.geometry.slice_geometry import SliceGeometry, names_of_y
from fullnt_gui.plots.geometry.slicer import CUT_BY_THE_BOX, NO_INNER_POINT
from fullnt_gui.plots.scales import LINEAR
from solver_core.explain.geometry import (
    Body,
    Box,
    CentralPaths,
    Section,
    Slice,
    corners_of,
    frame_of_a_set,
    steady_box,
)
from solver_core.linalg import Array
from solver_core.problem import Problem
from solver_core.progress import Check

_FARTHEST_OPTIMUM = 30  # in frames; an optimum further out is left out of view
_SAMPLES, _MOST_CURVES = 161, 12


class ProblemGeometry:
    """The set of one C and A is computed once, for any b. Use it from one thread at a time."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._section = Section(problem, Slice.along(range(problem.m), problem.m))
        self._frame: Box | None = None

    @cached_property
    def _inside(self) -> Array | None:
        return self._section.inner_y()

    def at(self, problem: Problem, keeps_frame: bool, check: Check) -> SliceGeometry:
        """Return the geometry for the b of a problem with the same set. Call it in `numerics`."""
        section = self._section
        section.check = check
        names = names_of_y(problem, range(problem.m))
        if (inside := self._inside) is None:
            return self._without_a_set(problem.b, names)
        section.guesses = [inside]
        path = CentralPaths(problem).true_path(inside, check)
        if self._frame is None or not keeps_frame:
            self._frame = frame_of_a_set(section, section.true, inside)
            is_out = path is not None and not self._frame.holds(path[-1])
            if is_out and path is not None and self._frame.grown(_FARTHEST_OPTIMUM).holds(path[-1]):
                self._frame = frame_of_a_set(section, section.true, inside, path[-1])

        geometry = SliceGeometry(
            "Dual feasible set", section.slice, self._frame, problem.b, names, inside
        )
        geometry.pivot, geometry.true = inside, section.true_shape(self._box(self._frame))
        if problem.log_terms is not None:
            geometry.pivot, geometry.has_logarithms = None, True
        if isinstance(geometry.true, Body) and geometry.true.is_cut:
            geometry.remarks.append(CUT_BY_THE_BOX)
        if path is not None:
            geometry.central_path, geometry.optimum = path, path[-1]
        elif problem.b.any() or geometry.has_logarithms:
            geometry.remarks.append("No central path was found: the objective may be unbounded.")
        return geometry

    def _without_a_set(self, b: Array, names: list[str]) -> SliceGeometry:
        """Return each block's own set, which may show why the whole has no inner point."""
        section = self._section
        frame = Box.at(np.zeros(len(b)), 4 * section.length)
        if blocks := section.blocks(frame):
            frame = Box.around(*map(corners_of, blocks.values())).grown(1.15)
        geometry = SliceGeometry("Dual feasible set", section.slice, frame, b, names)
        geometry.blocks, geometry.remarks = section.blocks(self._box(frame)), [NO_INNER_POINT]
        return geometry

    def _box(self, frame: Box) -> Box:
        return steady_box(frame) if self.problem.m == 2 else frame


def interval_plot(problem: Problem, check: Check) -> tuple[Plot, bool]:
    """Plot the interval for m = 1, and say whether it has an inner point. Call it in `numerics`."""
    section = Section(problem, Slice.along([0], 1))
    section.check = check
    ends = _ends(section)
    finite = ends[np.isfinite(ends)]
    reach = 0.9 * np.ptp(finite) if len(finite) == 2 else 3 * section.length
    frame = Box.at(np.array([finite.mean() if len(finite) else 0.0]), reach)
    (left,), (right,) = frame

    def eigenvalues(y: float) -> Array:
        check()
        S = problem.flat_C - problem.flat_A.T @ np.array([y])
        return np.sort(problem.layout.eigenvalues(S))[:_MOST_CURVES]

    y = np.linspace(left, right, _SAMPLES)
    values = np.array(list(map(eigenvalues, y)))
    marks: list[Mark] = [Guide("", Ink.FAINT, 0.0, width=1.0)]
    marks += [Line("eigenvalues of S", Ink.DUAL, y, curve, width=1.4) for curve in values.T]
    if len(ends):
        marks.append(Line(TRUE_SET, Ink.SKY, ends.clip(left, right), np.zeros(2), width=6.0))
        is_linear = problem.log_terms is None  # or else the optimum may lie inside
        if is_linear and problem.b[0] and np.isfinite(optimum := ends[int(problem.b[0] > 0)]):
            marks.append(Dots(OPTIMUM, Ink.EDGE, np.array([optimum]), np.zeros(1), 10.0))
    heights = Box.around(values.reshape(-1, 1), np.zeros(1))
    (bottom,), (top,) = Box.at(heights.centre, 1.1 * heights.half[0] or 1.0)
    plot = Plot(
        "Dual feasible set",
        names_of_y(problem, [0])[0],
        "eigenvalues of S",
        tuple(marks),
        x_scale=LINEAR,
        x_range=(left, right),
        y_range=(bottom, top),
    )
    return plot, len(ends) > 0


def _ends(section: Section) -> Array:
    """Return the interval's ends, which may be infinite, or none if it has no inner point."""
    pencil = section.true
    inside = pencil and pencil.inner_point(section.far, [np.zeros(1)], section.check)
    if pencil is None or inside is None or not pencil.holds(inside):
        return np.empty(0)
    ways = np.array([[-1.0], [1.0]])
    gauges = pencil.seen_from(inside).gauge(ways)
    with np.errstate(divide="ignore"):
        return inside + ways[:, 0] / np.where(gauges > 1e-13 * gauges.max(), gauges, 0.0)
