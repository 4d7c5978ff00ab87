"""All that the geometry view shows of one iterate."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver_core.algebra import Array, norm
from solver_core.geometry.central_path import central_path
from solver_core.geometry.outline import Box, inner_point, outline
from solver_core.geometry.pencil import Pencil
from solver_core.newton import ScaledIterate
from solver_core.problem import Problem

_MARGIN = 1.3
_FAR = 1e5  # times the data's own length: a set that reaches this far is framed as unbounded
_ROUGH = 2e-2
_ALONG_AXES = np.vstack([np.eye(2), -np.eye(2)])
_MOST_FLOPS_FOR_EXTRAS = 50**3
_MOST_CONTOURS = 9
_MOST_BLOCKS_TO_OUTLINE = 4
_MOST_REMEMBERED = 200


class Section(NamedTuple):
    """Polygons and paths are (count, 2) arrays. A set without a known inner point is None."""

    frame: Box
    point: Array
    perturbed: Array | None  # {y : C − νR_d⁰ − Σ yᵢAᵢ ⪰ 0}
    true: Array | None  # the same for ν = 0
    earlier: list[Array]  # the same for larger ν; this and what follows only for m = 2
    blocks: list[Array]  # each block's own true set, where they share no inner point
    central_path: Array | None


class SectionPlane:
    """Sections of one problem in the plane of two coordinates of y. For one thread at a time."""

    def __init__(self, problem: Problem, axes: tuple[int, int]) -> None:
        self.problem, self.axes = problem, axes
        self._A = [problem.flat_matrix(axis + 1) for axis in axes]
        self._A_size = max(map(norm, self._A)) or 1.0
        self._length = (norm(problem.flat_C) or 1.0) / self._A_size
        self._outlines: dict[tuple[object, ...], Array | None] = {}
        self._paths: dict[int, Array | None] = {}
        self._check: Callable[[], None] = lambda: None

    def section(
        self,
        iterate: ScaledIterate,
        view: Box | None = None,
        check: Callable[[], None] = lambda: None,
    ) -> Section:
        """Without a `view`, the frame is fitted to the sets. `check` may raise to cancel."""
        self._check = check
        point, R_d0 = iterate.point.y[list(self.axes)], iterate.homotopy.R_d0
        # The iterate's own S is definite even where C − νR_d⁰ − Aᵀy, after rounding, is not.
        F0 = iterate.point.S + point[0] * self._A[0] + point[1] * self._A[1]
        perturbed = self._pencil(F0)
        is_whole = self.problem.m == 2
        true = self._pencil(self.problem.flat_C if is_whole else F0 + iterate.point.nu * R_d0)
        if not is_whole:
            frame = view or self._frame(perturbed, point)
            polygons = [
                self._outline(pencil, frame.grown(4), None, hint)
                for pencil, hint in ((perturbed, point), (true, None))
            ]
            return Section(frame, point, polygons[0], polygons[1], [], [], None)

        wide = Box.at(np.zeros(2), _FAR * self._length)
        true_extent = self._remembered(("true",), lambda: true, wide, _ROUGH)
        frame = view or self._whole_frame(self._frame(perturbed, point), true_extent, wide)
        box = _snapped(frame)
        is_cheap = perturbed is not None and perturbed.eigenvalue_flops <= _MOST_FLOPS_FOR_EXTRAS
        return Section(
            frame,
            point,
            self._outline(perturbed, box, None, point),
            self._remembered(("true",), lambda: true, box),
            self._earlier(iterate, box) if is_cheap else [],
            self._blocks(box) if is_cheap and true_extent is None else [],
            self._central_path(true, true_extent, box),
        )

    def _pencil(self, F0: Array) -> Pencil | None:
        return Pencil.of(self.problem.layout, F0, *self._A)

    def _outline(
        self, pencil: Pencil | None, box: Box, tolerance: float | None, inside: Array | None = None
    ) -> Array | None:
        if pencil is None:
            return None
        affordable = min(_ROUGH, max(5e-4, 3e-9 * pencil.eigenvalue_flops))
        return outline(pencil, box, tolerance or affordable, inside, self._check)

    def _remembered(
        self,
        name: tuple[object, ...],
        pencil: Callable[[], Pencil | None],
        box: Box,
        tolerance: float | None = None,
    ) -> Array | None:
        if len(self._outlines) > _MOST_REMEMBERED:
            self._outlines.clear()
        if (key := (*name, box)) not in self._outlines:
            self._outlines[key] = self._outline(pencil(), box, tolerance)
        return self._outlines[key]

    def _frame(self, pencil: Pencil | None, point: Array) -> Box:
        """Around a bounded set; else around its part near the point and the origin."""
        size = norm(point) + self._length + self._room(pencil, point)
        far = Box.at(np.zeros(2), _FAR * size)
        extent = self._outline(pencil, far, _ROUGH, point)
        if extent is None or not far.grown(0.99).holds(extent):
            near = Box.at(point / 2, (norm(point) + 2 * self._room(pencil, point)) or self._length)
            extent = self._outline(pencil, near, _ROUGH, point)
            if extent is None:
                return near
        box = Box.around(np.vstack([extent, point])).grown(_MARGIN)
        return Box.at(box.centre, np.maximum(box.half, 1e-11 * np.abs(box.centre) + 1e-300))

    def _room(self, pencil: Pencil | None, point: Array) -> float:
        """The distance to the boundary along an axis, or 0 if none is met."""
        try:
            gauge = 0.0 if pencil is None else pencil.seen_from(point).gauge(_ALONG_AXES).max()
        except np.linalg.LinAlgError:
            return 0.0
        return float(1 / gauge) if gauge > 1e-100 else 0.0

    def _whole_frame(self, frame: Box, true_extent: Array | None, wide: Box) -> Box:
        if true_extent is None:  # hold still, so that the set can be seen to vanish
            return Box.at(frame.centre, np.maximum(frame.half, self._length))
        if wide.grown(0.99).holds(true_extent):
            true_frame = Box.around(true_extent).grown(_MARGIN)
            return Box.around(np.vstack([frame.corners, true_frame.corners]))
        return frame

    def _earlier(self, iterate: ScaledIterate, box: Box) -> list[Array]:
        """At ν = 1, 1/2, 1/4, …: the last few that are passed and still far enough out to see."""
        homotopy, C = iterate.homotopy, self.problem.flat_C
        visible = 2e-4 * float(box.half.max()) * self._A_size / (norm(homotopy.R_d0) or 1.0)
        count = math.ceil(-math.log2(min(1.0, max(iterate.point.nu, visible, 1e-300))))
        contours = [
            self._remembered(
                (homotopy.zeta, float(np.sum(homotopy.balance)), level),
                lambda level=level: self._pencil(C - 0.5**level * homotopy.R_d0),  # type: ignore[misc]
                box,
            )
            for level in range(max(0, count - _MOST_CONTOURS), count)
        ]
        return [contour for contour in contours if contour is not None]

    def _blocks(self, box: Box) -> list[Array]:
        layout, count = self.problem.layout, len(self.problem.block_sizes)

        def alone(number: int) -> Pencil:
            part = np.stack([layout.block(M, number) for M in (self.problem.flat_C, *self._A)])
            return Pencil([part[:, None] if part.ndim == 3 else part[:, :, None, None]])

        numbers = range(count if 1 < count <= _MOST_BLOCKS_TO_OUTLINE else 0)
        polygons = [self._remembered(("block", i), lambda i=i: alone(i), box) for i in numbers]  # type: ignore[misc]
        return [polygon for polygon in polygons if polygon is not None]

    def _central_path(self, true: Pencil | None, extent: Array | None, box: Box) -> Array | None:
        if true is None or extent is None or true.eigenvalue_flops > _MOST_FLOPS_FOR_EXTRAS:
            return None
        size = min(float(Box.around(extent).half.max()), max(self._length, float(box.half.max())))
        if (key := round(math.log10(size))) not in self._paths:
            inside = inner_point(true, Box.at(np.zeros(2), 10 * size))
            inside = extent.mean(axis=0) if inside is None else inside
            self._paths[key] = central_path(true, self.problem.b, inside, size)
        return self._paths[key]


def _snapped(frame: Box) -> Box:
    """A box well beyond the frame that seldom changes with it, so that outlines can be reused."""
    unit = 2.0 ** np.ceil(np.log2(frame.half))
    unit = np.maximum(unit, unit.max() / 2) if unit.max() <= 8 * unit.min() else unit
    return Box.at(np.round(frame.centre / unit) * unit, 5 * unit)
