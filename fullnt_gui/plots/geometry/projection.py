"""From a slice's coordinates to positions on a plot, and back for a dragged objective."""

import math
from typing import Any

import numpy as np

from fullnt_gui.plots.colours import Colour, Ink
from fullnt_gui.plots.description import Dots, Line, Mark, Strokes
from fullnt_gui.plots.geometry.slice_geometry import Camera, SliceGeometry
from solver_core.linalg import Array, norm

_ROOM_TO_PAN = 20  # in frames; a path in the plane is cut off beyond this
_ARROW_LENGTH = 0.42  # of half the frame
_DIGITS = 3


class Projection:
    """A projection fits a frame in space into the cube [−1, 1]³, and leaves a plane as it is."""

    def __init__(self, geometry: SliceGeometry, camera: Camera) -> None:
        self.frame, self.camera = geometry.frame, camera
        self.is_flat = geometry.slice.dimensions < 3
        half = self.frame.half
        self.unit = np.full(len(half), half.max()) if geometry.has_equal_axes else half
        self.axes = np.eye(2) if self.is_flat else camera.axes
        self.matrix = self.axes if self.is_flat else self.axes[:2] / self.unit
        self._origin = self.frame.centre
        self._bounds = self.frame.grown(_ROOM_TO_PAN if self.is_flat else 1.001)

    def positions(self, points: Array) -> Array:
        return points if self.is_flat else (points - self._origin) @ self.matrix.T

    def xy(self, points: Array) -> tuple[Array, Array]:
        x, y = self.positions(points.reshape(-1, points.shape[-1])).T
        return x, y

    def seen(self, normals: Array) -> Array:
        """Turn normals into unit vectors in the camera's axes: right, up and towards the eye."""
        turned = normals * self.unit @ self.axes.T
        return turned / np.linalg.norm(turned, axis=1, keepdims=True)

    def path(self, label: str, ink: Colour, points: Array | None, **style: Any) -> list[Mark]:
        """Draw the parts of a path that are in view. An arrow keeps its head only if that is."""
        if points is None:
            return []
        pieces, has_head = self._bounds.pieces_of(points), style.pop("has_head", False)
        has_head = has_head and self._bounds.holds(points[-1])
        return [
            Line(label, ink, *self.xy(piece), has_head=has_head and piece is pieces[-1], **style)
            for piece in pieces
        ]

    def dots(
        self, label: str, ink: Colour, points: Array | None, size: float, **style: Any
    ) -> list[Mark]:
        if points is None:
            return []
        points, (low, high) = np.atleast_2d(points), self._bounds
        held = points[((low < points) & (points < high)).all(axis=1)]
        return [Dots(label, ink, *self.xy(held), size, **style)] if len(held) else []

    def strokes(self, ink: Ink, ends: Array, **style: Any) -> list[Mark]:
        return [Strokes("", ink, *self.xy(ends), **style)] if len(ends) else []


def ascent(geometry: SliceGeometry, view: Projection) -> Array:
    """Return the objective's arrow, at right angles to its level set as that is drawn."""
    gradient = geometry.objective * view.unit
    return _ARROW_LENGTH * gradient / (norm(gradient) or 1.0) * view.unit


def objective_towards(geometry: SliceGeometry, view: Projection, position: Array) -> Array:
    """A b of about the same length, in few digits.

    In space the tip moves on a sphere, and stays on the side of it where it is: near or far.
    """
    assert geometry.pivot is not None
    b, offset = geometry.objective, position - view.positions(geometry.pivot)
    if view.is_flat:
        gradient = offset / view.unit
    else:
        depth = math.sqrt(max(_ARROW_LENGTH**2 - norm(offset) ** 2, (0.02 * _ARROW_LENGTH) ** 2))
        towards_eye = view.axes[2] @ (b * view.unit)
        gradient = np.append(offset, math.copysign(depth, towards_eye)) @ view.axes
    if not gradient.any():
        return b
    towards = gradient / view.unit
    towards *= (norm(b) or 1.0) / norm(towards)
    # An entry along a long axis may be small and still turn the arrow.
    sizes = norm(towards * view.unit) / view.unit
    places = _DIGITS - 1 - np.floor(np.log10(sizes)).astype(int)
    return np.array(list(map(round, towards.tolist(), places.tolist())))
