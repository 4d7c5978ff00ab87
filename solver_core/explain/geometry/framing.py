"""How much of a slice to show. Frames move continuously with the iterate."""

import numpy as np

from solver_core.explain.geometry.box import Box
from solver_core.explain.geometry.path_slice import PathSlice
from solver_core.explain.geometry.pencil import Pencil
from solver_core.explain.geometry.section import FAR, Section, corners_of
from solver_core.linalg import Array, norm

_MARGIN = {2: 1.25, 3: 1.06}
_FAR_FROM_THE_PATH = 20  # a set that reaches so many of the path's lengths counts as unbounded
_LONGEST_STEP = 8  # in frames, since a step from further away would dwarf the rest


def dikin_axes(pencil: Pencil | None, point: Array) -> Array | None:
    """Return axes of the Dikin ellipsoid, or None outside the set or if the set holds a line."""
    try:
        axes = None if pencil is None else pencil.barrier_at(point).dikin_axes()
    except np.linalg.LinAlgError:
        return None
    if axes is None or not np.isfinite(axes).all() or not axes.any(axis=1).all():
        return None
    is_flat = np.linalg.cond(axes / np.linalg.norm(axes, axis=1, keepdims=True)) > 1e14
    return None if is_flat else axes


def frame_of_a_set(section: Section, pencil: Pencil | None, *points: Array) -> Box:
    """Frame a bounded set whole, and any other by its part near the origin and the points."""
    near = Box.around(np.zeros_like(points[0]), *points)
    room = _room(pencil, points[0])
    far = Box.at(np.zeros_like(points[0]), FAR * (norm(near.half) + section.length + room))
    extent = section.extent(pencil, far)
    if extent is None or not far.grown(0.9).holds(extent.corners):
        near = Box.at(near.centre, 2 * (norm(near.half) + room) or section.length)
        extent = section.extent(pencil, near) or near
    return Box.around(*extent, *points).grown(_MARGIN[len(near.low)])


def frame_of_both_sets(section: Section, perturbed: Pencil | None, point: Array) -> Box:
    frame = frame_of_a_set(section, perturbed, point)
    if section.true_extent is None:  # hold still, so that it is seen to vanish
        near = Box.at(np.zeros_like(point), _FAR_FROM_THE_PATH * section.length)
        blocks = section.blocks(near).values() if len(point) == 2 and section.affords_extras else ()
        if bounded := [each for each in map(corners_of, blocks) if near.grown(0.9).holds(each)]:
            return Box.around(*frame, *Box.around(*bounded).grown(1.05))
        return Box.at(frame.centre, np.maximum(frame.half, section.length))
    if (extent := section.bounds) is not None:
        return Box.around(*frame, *extent.grown(_MARGIN[len(point)]))
    return frame


def frame_of_a_path(
    section: Section,
    perturbed: Pencil | None,
    point: Array,
    path_slice: PathSlice,
    path: Array,
    previous: Array,
) -> Box:
    """In an upright slice, frame a bounded set whole, or else its top with the step and bends."""
    place, margin = section.slice.coordinates, _MARGIN[len(point)]
    end, near = place(path_slice.end), place(np.array([path_slice.near, *path_slice.bends]))
    axes = dikin_axes(perturbed, point)
    room = np.zeros_like(point) if axes is None else np.linalg.norm(axes, axis=1)
    wanted = Box.around(end, end + 1.5 * (near - end), point - room, point + room)
    if not wanted.half[-1] > 0:
        wanted = Box.at(wanted.centre, section.length)

    held = [end, point]
    if abs(previous[-1] - wanted.centre[-1]) < _LONGEST_STEP * wanted.half[-1]:
        held.append(np.append(point[:-1], previous[-1]))
        wanted = Box.around(*wanted, *held)

    reach = Box.around(path, *wanted)
    length = norm(section.slice.basis @ reach.half)
    far = Box.at(
        reach.centre, _FAR_FROM_THE_PATH * np.append([length] * (len(point) - 1), reach.half[-1])
    )
    extent = section.extent(perturbed, far)
    if extent is not None and far.grown(0.9).holds(extent.corners):
        return _with_headroom(Box.around(*extent, *held).grown(margin), point)

    across = 2 * norm(section.slice.basis @ wanted.half)
    slab = Box.at(wanted.centre, np.append([across] * (len(point) - 1), 3 * wanted.half[-1]))
    slab.low[-1] = wanted.low[-1]
    extent = section.extent(perturbed, slab) or wanted
    return _with_headroom(Box.around(*extent, *held, near).grown(margin), point)


def frame_of_an_iterate(point: Array, axes: Array, *others: Array) -> Box:
    """Frame the iterate's Dikin ellipsoid and the other points."""
    half = 1.9 * np.linalg.norm(axes, axis=1)
    return Box.around(point - half, point + half, *others).grown(1.15)


def frame_of_a_step(points: Array, unit: Array) -> Box | None:
    """Frame the points by a multiple of `unit`, or return None if they coincide to rounding."""
    box = Box.around(points)
    if not (box.half > 1e-12 * np.abs(box.centre) + 1e-100 * unit).any():
        return None
    return Box.at(box.centre, 1.7 * (box.half / unit).max() * unit)


def steady_box(frame: Box) -> Box:
    """Return a box well beyond the frame. It seldom changes, so that outlines can be reused."""
    unit = 2.0 ** np.ceil(np.log2(frame.half))
    unit = np.maximum(unit, unit.max() / 2) if unit.max() <= 8 * unit.min() else unit
    return Box.at(np.round(frame.centre / unit) * unit, 5 * unit)


def _with_headroom(frame: Box, point: Array) -> Box:
    """Add room at the top for the objective's arrow."""
    return Box.around(*frame, np.append(point[:-1], point[-1] + 0.5 * frame.half[-1]))


def _room(pencil: Pencil | None, point: Array) -> float:
    """The distance to the boundary along an axis, or 0 if none is met."""
    unit = np.eye(len(point))
    try:
        rays = None if pencil is None else pencil.seen_from(point)
    except np.linalg.LinAlgError:
        return 0.0
    gauge = 0.0 if rays is None else rays.gauge(np.vstack([unit, -unit])).max()
    return float(1 / gauge) if gauge > 1e-100 else 0.0
