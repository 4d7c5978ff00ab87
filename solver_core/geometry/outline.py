"""The set {u : F(u) ⪰ 0} within a box, as a polygon whose corners lie on its boundary."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver_core.algebra import Array
from solver_core.geometry.pencil import Pencil, Rays

_MOST_CUTS = 80
_MOST_ROUNDS = 50
_MOST_RECENTRINGS, _MOST_LOPSIDED = 8, 8
_MOST_CORNERS = 2000
_COMPASS = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)], float)


class Box(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    @classmethod
    def around(cls, points: Array) -> "Box":
        (left, bottom), (right, top) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
        return cls(left, right, bottom, top)

    @classmethod
    def at(cls, centre: Array, half: Array | float) -> "Box":
        return cls.around(np.array([centre - half, centre + half]))

    @property
    def centre(self) -> Array:
        return np.array([self.left + self.right, self.bottom + self.top]) / 2

    @property
    def half(self) -> Array:
        return np.array([self.right - self.left, self.top - self.bottom]) / 2

    @property
    def corners(self) -> Array:
        return self.centre + self.half * _COMPASS[1::2]

    def grown(self, factor: float) -> "Box":
        return Box.at(self.centre, factor * self.half)

    def holds(self, points: Array) -> bool:
        return bool((np.abs(points - self.centre) < self.half).all())


def inner_point(pencil: Pencil, box: Box) -> Array | None:
    """A point of the box with F(u) ≻ 0, by cutting planes. None if none is found."""
    polygon = box.corners
    for _ in range(_MOST_CUTS):
        if len(polygon) < 3:
            break
        point = _centroid(polygon)
        if (cut := pencil.violated_cut(point)) is None:
            return point
        polygon = _clipped(polygon, cut[0] - polygon @ cut[1:])
    return None


class _View(NamedTuple):
    """The set within the box, from an inner point. Corners and directions are relative to it."""

    centre: Array
    rays: Rays
    box: Box

    def gauge(self, directions: Array) -> Array:
        low, high = self.box.corners[[2, 0]] - self.centre
        to_box = np.maximum(directions / low, directions / high).max(axis=1)
        return np.maximum(self.rays.gauge(directions), to_box)

    def first_corners(self) -> Array:
        """In eight directions, evenly spread in the barrier's metric, which follows the shape."""
        half = self.box.half
        hessian = self.rays.barrier_derivatives()[1] * np.outer(half, half) + np.eye(2)
        values, axes = np.linalg.eigh(hessian)
        axes[:, 1] *= np.sign(np.linalg.det(axes))
        directions = _COMPASS / np.sqrt(values.clip(max(1.0, 1e-16 * values[1]))) @ axes.T * half
        return directions / self.gauge(directions)[:, None]


def _deep_view(pencil: Pencil, box: Box, centre: Array) -> _View | None:
    """From a point well inside. One near the boundary sees most of it at a glancing angle."""
    view = None
    for _ in range(_MOST_RECENTRINGS):
        if not box.holds(centre):
            break
        try:
            view = _View(centre, pencil.seen_from(centre), box)
        except np.linalg.LinAlgError:
            break
        corners = view.first_corners()
        lengths = np.abs(corners / box.half).max(axis=1)
        if (lengths <= _MOST_LOPSIDED * np.roll(lengths, len(lengths) // 2)).all():
            break
        centre = centre + corners.mean(axis=0)
    return view


def outline(
    pencil: Pencil,
    box: Box,
    tolerance: float,
    inside: Array | None = None,
    check: Callable[[], None] = lambda: None,
) -> Array | None:
    """The corners, anticlockwise, or None if no inner point is found. `check` may raise to cancel.

    A ray through the middle of each side gives a new corner, until that lies within `tolerance`,
    relative to the ray. The rule is affine invariant, so needles come out as well as discs.
    """
    centre = inside if inside is not None and box.holds(inside) else inner_point(pencil, box)
    view = None if centre is None else _deep_view(pencil, box, centre)
    if view is None:
        return None
    corners = view.first_corners()
    open_sides = np.arange(len(corners))
    for _ in range(_MOST_ROUNDS):
        if len(open_sides) == 0 or len(corners) > _MOST_CORNERS:
            break
        check()
        middles = (corners[open_sides] + corners[(open_sides + 1) % len(corners)]) / 2
        gauges = view.gauge(middles)
        corners = np.insert(corners, open_sides + 1, middles / gauges[:, None], axis=0)
        rough = (open_sides + np.arange(len(open_sides)))[gauges < 1 - tolerance]
        open_sides = np.column_stack([rough, rough + 1]).ravel()
    return view.centre + corners


def _centroid(polygon: Array) -> Array:
    mean = polygon.mean(axis=0)
    here = polygon - mean
    after = np.roll(here, -1, axis=0)
    areas = here[:, 0] * after[:, 1] - here[:, 1] * after[:, 0]
    return mean + areas @ (here + after) / (3 * areas.sum()) if areas.sum() > 0 else mean


def _clipped(polygon: Array, heights: Array) -> Array:
    """The part of a convex polygon where an affine function, given at its corners, is positive."""
    kept = []
    for before in range(-1, len(polygon) - 1):
        (start, end), (first, second) = polygon[[before, before + 1]], heights[[before, before + 1]]
        if (first > 0) != (second > 0):
            kept.append(start + first / (first - second) * (end - start))
        if second > 0:
            kept.append(end)
    return np.array(kept)
