"""From a slice's coordinates to positions on a plot."""

from typing import Any

import numpy as np

from fullnt_gui.plots.description import Dots, Line, Mark, Strokes
from fullnt_gui.plots.geometry.camera import Camera
from fullnt_gui.plots.geometry.slice_geometry import SliceGeometry
from fullnt_gui.plots.palette import Colour, Ink
from solver_core.algebra import Array

_ROOM_TO_PAN = 20  # frames, to which a path in the plane is cut


class Projection:
    """In the plane it changes nothing. In space it fits the frame into the cube [−1, 1]³."""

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
        """Unit normals, as right, up and towards the eye."""
        turned = normals * self.unit @ self.axes.T
        return turned / np.linalg.norm(turned, axis=1, keepdims=True)

    def path(self, label: str, ink: Colour, points: Array | None, **style: Any) -> list[Mark]:
        """An arrow keeps its head only if that is in view."""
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
