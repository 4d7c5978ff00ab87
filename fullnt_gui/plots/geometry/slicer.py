"""Choose the slice and the frame for an iterate, and find the sets in them."""

from dataclasses import replace

import numpy as np

from fullnt_gui.plots.geometry.dual_step import DualStep
from fullnt_gui.plots.geometry.slice_geometry import GeometryChoices, SliceGeometry, names_of_y
from solver_core.explain.geometry import (
    SLACK,
    Body,
    Box,
    PathSlice,
    PathSliceFinder,
    Pencil,
    Section,
    Slice,
    corners_of,
    dikin_axes,
    frame_of_a_path,
    frame_of_a_set,
    frame_of_a_step,
    frame_of_an_iterate,
    frame_of_both_sets,
    steady_box,
)
from solver_core.ipm.newton import ScaledIterate
from solver_core.linalg import Array, norm
from solver_core.problem import Problem
from solver_core.progress import Check

NO_INNER_POINT = "No interior point of the true set was found: it is empty, flat or very thin."
CUT_BY_THE_BOX = "The set extends beyond the box that is drawn."
_MOST_OBLIQUE = 12  # an oblique ellipse that is thinner than this gets axes of its own


class Slicer:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._finder = problem, PathSliceFinder(problem)
        self._path_slice: tuple[object, PathSlice] | None = None
        self._section: Section | None = None
        self.interior: Array | None = None  # a y in the true set, once one has been met

    def take_over(self, other: "Slicer") -> None:
        """Keep the outlines that were found for a problem with the same set."""
        self._section, self.interior = other._section, other.interior

    def sets_at(
        self,
        iterate: ScaledIterate,
        step: DualStep,
        path: Array,
        steps: dict[str, Array],
        choices: GeometryChoices,
        check: Check,
    ) -> SliceGeometry:
        """Find the sets. `path` is the y of the whole attempt, and a close frame holds `steps`."""
        y, is_close = iterate.point.y, choices.zoom_on != "set"
        slice_, path_slice = self._slice(path, choices, check)
        if is_close or path_slice is None:
            slice_ = slice_.through(y)
        section = self._section_in(slice_, y, path_slice, check)
        section.is_hurried = choices.is_moving
        perturbed = section.perturbed(iterate)
        if self.interior is None and slice_.is_whole:
            self.interior = section.inner_y()
        if is_close and (upright := self._rounding_slice(section, perturbed, y)) is not None:
            section = self._section_in(slice_ := upright, y, path_slice, check)
            perturbed = section.perturbed(iterate)

        place = slice_.coordinates
        point = place(y)
        axes = dikin_axes(perturbed, point)
        frame = _close_frame(point, axes, slice_, steps, choices) if is_close else None
        if choices.zoom is not None and choices.dimensions == 2:
            frame = Box(*np.transpose(choices.zoom))
        elif frame is None and path_slice is not None:
            previous = place(step.before.point.y)
            frame = frame_of_a_path(section, perturbed, point, path_slice, place(path), previous)
        elif frame is None and slice_.is_whole:
            frame = frame_of_both_sets(section, perturbed, point)
        elif frame is None:
            frame = frame_of_a_set(section, perturbed, point)
        assert frame is not None

        title, objective = _title(slice_, path_slice, is_close), self._problem.b @ slice_.basis
        names = names_of_y(self._problem, slice_.axes)
        geometry = SliceGeometry(title, slice_, frame, objective, names, point, dikin_axes=axes)
        box = steady_box(frame) if choices.dimensions == 2 else frame
        geometry.perturbed = section.shape(perturbed, box)
        geometry.true = section.true_shape(box)
        if (nu := step.nu_if_not_taken(choices.step)) is not None:
            pencil = section.perturbed_at(step.before, nu)
            geometry.next_set = section.shape(pencil, box)
            curve = steps.get("preview" if choices.step.is_preview else "step")
            if slice_.is_whole and curve is not None:
                geometry.remarks.append(_where_it_lands(pencil, place(curve[-1])))
        has_extras = section.affords_extras and choices.dimensions == 2
        if has_extras and slice_.is_whole:
            if not is_close:
                geometry.earlier = section.earlier(iterate, box)
            if self.interior is None:
                geometry.blocks = section.blocks(box)
        if has_extras and is_close and step.before is not iterate:
            earlier = section.shape(section.perturbed(step.before), box)
            geometry.earlier = [] if earlier is None else [earlier]
        geometry.remarks += _remarks(geometry, path_slice, is_close, self.interior is not None)
        return geometry

    def moved_within(
        self, geometry: SliceGeometry, earlier: ScaledIterate, iterate: ScaledIterate
    ) -> SliceGeometry | None:
        """Move a whole set's geometry to an iterate whose problem differs by at most `SLACK`."""
        section, shape, frame = self._section, geometry.perturbed, geometry.frame
        if section is None or shape is None or not frame.holds(corners := corners_of(shape)):
            return None
        old, new, y = section.perturbed(earlier), section.perturbed(iterate), iterate.point.y
        slack, b = SLACK[section.slice.dimensions], self._problem.b - earlier.r_p
        is_turned = norm((iterate.r_p - earlier.r_p) * frame.half) > slack * norm(b * frame.half)
        if old is None or new is None or is_turned or not old.holds(inside := corners.mean(axis=0)):
            return None
        if old.distance_to(new, inside) > slack or not frame.holds(y):
            return None
        return replace(geometry, point=y, dikin_axes=dikin_axes(new, y))

    def _slice(
        self, path: Array, choices: GeometryChoices, check: Check
    ) -> tuple[Slice, PathSlice | None]:
        m, dimensions = self._problem.m, choices.dimensions
        if m == dimensions or choices.axes is not None:
            return Slice.along(range(m) if m == dimensions else choices.axes or (), m), None
        key = (path[-1].tobytes(), len(path), dimensions)
        if self._path_slice is None or self._path_slice[0] != key:
            self._path_slice = key, self._finder.find(path, dimensions, check)
        path_slice = self._path_slice[1]
        if self.interior is None:
            self.interior = path_slice.interior
        return path_slice.slice, path_slice

    def _section_in(
        self, slice_: Slice, y: Array, path_slice: PathSlice | None, check: Check
    ) -> Section:
        if self._section is None or self._section.slice.key != slice_.key:
            self._section = Section(self._problem, slice_)
        known = [y, self.interior]
        if path_slice is not None:
            known += [path_slice.near, *path_slice.bends, path_slice.interior, path_slice.end]
        self._section.guesses = [slice_.coordinates(at) for at in known if at is not None]
        self._section.check = check
        return self._section

    def _rounding_slice(self, section: Section, perturbed: Pencil | None, y: Array) -> Slice | None:
        """Return a slice in which the Dikin ellipse is round, if it is too thin in this one."""
        slice_, b = section.slice, self._problem.b
        axes = dikin_axes(perturbed, slice_.coordinates(y))
        if axes is None:
            return None
        if np.linalg.cond(axes / np.linalg.norm(axes, axis=1, keepdims=True)) < _MOST_OBLIQUE:
            return None
        return slice_.rounded(y, axes, b)


def _close_frame(
    point: Array,
    axes: Array | None,
    slice_: Slice,
    steps: dict[str, Array],
    choices: GeometryChoices,
) -> Box | None:
    points = np.vstack([point, *map(slice_.coordinates, steps.values())])
    unit = np.ones_like(point) if axes is None else np.linalg.norm(axes, axis=1)
    if slice_.axes and unit.max() <= 3 * unit.min():
        unit = np.ones_like(point)
    frame = frame_of_a_step(points, unit) if choices.zoom_on == "step" or axes is None else None
    if frame is None and axes is not None:
        return frame_of_an_iterate(point, axes, points)
    return frame


def _where_it_lands(pencil: Pencil | None, tip: Array) -> str:
    if pencil is not None and pencil.holds(tip):
        return "The arrow ends inside the green set, so S stays in the cone. X is not shown here."
    return "The arrow ends outside the green set, so S leaves the cone."


def _title(slice_: Slice, path_slice: PathSlice | None, is_close: bool) -> str:
    if slice_.is_whole:
        return "Dual feasible set"
    through = "through the current y" if is_close or path_slice is None else "along the path"
    return f"Slice of the dual feasible set {through}"


def _remarks(
    geometry: SliceGeometry, path_slice: PathSlice | None, is_close: bool, has_inside: bool
) -> list[str]:
    remarks = []
    if path_slice is not None and not is_close:
        bends = [
            "",
            " and the direction in which the path bends most",
            " and the two directions in which the path bends most",
        ]
        inner = "the farthest iterate" if path_slice.interior is None else "an interior point"
        comma = "," if path_slice.bends else " and"
        remarks.append(
            f"Cut through the last iterate{comma} {inner}{bends[len(path_slice.bends)]}."
        )
    if not geometry.slice.is_whole:
        remarks.append("Paths are projected onto the slice, and may seem to leave the set.")
    elif not geometry.slice.axes:
        remarks.append(
            "The Dikin ellipse is very thin here, so the axes are rotated and stretched to make "
            "it round."
        )
    if any(isinstance(s, Body) and s.is_cut for s in (geometry.true, geometry.perturbed)):
        remarks.append(CUT_BY_THE_BOX)
    if geometry.true is None:
        if has_inside and geometry.slice.is_whole:
            remarks.append("The true set is out of view.")
        elif geometry.slice.is_whole:
            remarks.append(NO_INNER_POINT)
        else:
            remarks.append("No interior point of the true set was found in this part of the slice.")
    return remarks
