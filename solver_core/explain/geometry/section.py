"""The true and the perturbed dual sets within one slice."""

import math
from collections.abc import Callable, Iterable
from functools import cached_property, partial

import numpy as np

from solver_core.errors import InputError
from solver_core.explain.geometry.analytic_centre import (
    AnalyticCentre,
    find_analytic_centre,
    outline,
)
from solver_core.explain.geometry.body import Body, body, vertices_of
from solver_core.explain.geometry.box import Box
from solver_core.explain.geometry.pencil import Pencil
from solver_core.explain.geometry.slices import Slice
from solver_core.ipm.newton import ScaledIterate
from solver_core.linalg import Array, norm
from solver_core.problem import Problem
from solver_core.progress import Check, never_cancelled

Shape = Array | Body  # in a plane, the (count, 2) corners of a polygon

FAR = 1e5  # times the data's own length: a set that reaches this far counts as unbounded
# For each number of dimensions, these are the finest and the roughest tolerance, and the seconds
# of a ray at which a shape is drawn roughly, and at which it would take too long even so.
_FINE, _ROUGH = {2: 5e-4, 3: 3e-3}, {2: 2e-2, 3: 4e-2}
_SLOW, _TOO_SLOW = {2: 2e-2, 3: 2e-3}, {2: 0.15, 3: 0.015}
SLACK = {2: 6e-3, 3: 1.5e-2}  # of a set's radius: about a pixel, and for a body three
_HURRIED = {2: 1.5e-3, 3: 1.2e-2}
_SLOW_FOR_EXTRAS = 1.2e-4
_MOST_CONTOURS = 9
_LONGEST_ARROW = 100  # of a second-order cone whose own set is outlined
_MOST_BLOCKS_TO_OUTLINE = 12
_MOST_REMEMBERED = 60


class Section:
    """The sets in one slice, for one thread at a time. A set with no known inner point is None."""

    def __init__(self, problem: Problem, slice_: Slice) -> None:
        self.problem, self.slice = problem, slice_
        self.check: Check = never_cancelled
        self.guesses: list[Array] = []  # points that may be inside
        self.is_hurried = False  # whether a perturbed set may be off by `SLACK`
        self._whole: tuple[Pencil, Shape] | None = None  # the last set that `extent` found whole
        self._A_columns = problem.flat_A.T
        self._A: Array = (self._A_columns @ slice_.basis).T
        self._C: Array = problem.flat_C - self._A_columns @ slice_.origin
        self._A_size = max(map(norm, self._A)) or 1.0
        self.length = (norm(problem.flat_C) or 1.0) / self._A_size  # the data's own scale in y
        self.far = Box.at(np.zeros(slice_.dimensions), FAR * self.length)
        self._shapes: dict[tuple[object, ...], Shape | None] = {}

    @cached_property
    def true(self) -> Pencil | None:
        """The pencil of the true set {y : C − Σ yᵢAᵢ ⪰ 0}."""
        return self._pencil(self._C)

    def perturbed(self, iterate: ScaledIterate) -> Pencil | None:
        """Return the pencil of {y : C − νR_d⁰ − Σ yᵢAᵢ ⪰ 0}, from the iterate's definite S."""
        offset = iterate.point.y - self.slice.origin
        return self._pencil(iterate.point.S + self._A_columns @ offset)

    def perturbed_at(self, iterate: ScaledIterate, nu: float) -> Pencil | None:
        """Return the pencil of the perturbed set for another ν of the iterate's homotopy."""
        return self._pencil(self._C - nu * iterate.homotopy.R_d0)

    def _pencil(self, F0: Array) -> Pencil | None:
        pencil, d = Pencil.of(self.problem.layout, F0, self._A), self.slice.dimensions
        if pencil is not None and pencil.ray_seconds > _TOO_SLOW[max(2, d)]:
            size = max(stack.shape[2] for stack in pencil.stacks)
            advice = "a plane" if d == 3 else "a slice along coordinates whose Aᵢ have few rows"
            raise InputError(
                f"This would take too long to draw: each point of the boundary needs all the "
                f"eigenvalues of a matrix with blocks of up to {size:,} rows. Try {advice}."
            )
        return pencil

    def shape(self, pencil: Pencil | None, box: Box) -> Shape | None:
        """Return the part of a set within the box."""
        if self._whole and self._whole[0] is pencil and box.holds(corners_of(self._whole[1])):
            return self._whole[1]
        if self._looks_true(pencil, box):
            return self.true_shape(box)
        return self._shape(pencil, box, self.is_hurried)

    def _shape(self, pencil: Pencil | None, box: Box, is_hurried: bool = False) -> Shape | None:
        centre = pencil and find_analytic_centre(pencil, box, self.guesses, self.check)
        if pencil is None or centre is None:
            return None
        d = self.slice.dimensions
        finest = (_HURRIED if is_hurried else _FINE)[d]
        tolerance = max(finest, min(1.0, pencil.ray_seconds / _SLOW[d]) * _ROUGH[d])
        if d == 2:
            return outline(centre, tolerance, self.check)
        return body(centre, tolerance, self.check, with_corners=not is_hurried)

    def extent(self, pencil: Pencil | None, box: Box) -> Box | None:
        """Return a rough box around the part of a set within `box`."""
        if pencil is not None and pencil is not self.true and self.slice.is_whole and self.bounds:
            # This set is bounded as the true one is, so its outline will be wanted whole.
            shape = self.shape(pencil, box)
            self._whole = None
            if shape is not None and box.grown(0.9).holds(corners_of(shape)):
                self._whole = pencil, shape
            return None if shape is None else Box.around(corners_of(shape))
        centre = pencil and find_analytic_centre(pencil, box, self.guesses, self.check)
        if centre is None:
            return None
        d = self.slice.dimensions
        return Box.around((outline if d == 2 else vertices_of)(centre, _ROUGH[d], self.check))

    def _looks_true(self, pencil: Pencil | None, box: Box) -> bool:
        """Whether a perturbed set, whole in the box, is the true one to the finest tolerance."""
        if not self.slice.is_whole or pencil is None or self.true is None or pencil is self.true:
            return False
        if (bounds := self.bounds) is None or not box.holds(bounds.corners):
            return False
        centre, finest = self._true_centre, _FINE[self.slice.dimensions]
        return centre is not None and self.true.distance_to(pencil, centre.point) < finest

    @cached_property
    def _true_centre(self) -> AnalyticCentre | None:
        return self.true and find_analytic_centre(self.true, self.far, self.guesses, self.check)

    @cached_property
    def true_extent(self) -> Box | None:
        """The box around the part of the true set that lies within `far`."""
        return self.extent(self.true, self.far)

    def inner_y(self) -> Array | None:
        """Return a y that is well inside the true set, and no larger than it needs to be."""
        if self.true is None or self.true_extent is None:
            return None
        for reach in (10, FAR):
            box = Box.at(self.far.centre, reach * self.length)
            if centre := find_analytic_centre(self.true, box, (), self.check):
                return self.slice.point(centre.point)
        return None

    @cached_property
    def bounds(self) -> Box | None:
        """The box around the true set, or None unless it has an inner point and is bounded."""
        extent = self.true_extent
        return extent if extent is not None and self.far.grown(0.9).holds(extent.corners) else None

    def true_shape(self, box: Box) -> Shape | None:
        if self.slice.is_whole and (bounds := self.bounds) and box.holds(bounds.corners):
            box = bounds.grown(2)  # the same for every frame that holds it all
        return self._remembered(("true",), lambda: self.true, box)

    def _remembered(
        self, name: tuple[object, ...], pencil: Callable[[], Pencil | None], box: Box
    ) -> Shape | None:
        key = (*name, box.key)
        shapes = self._shapes
        shapes[key] = shapes.pop(key) if key in shapes else self._shape(pencil(), box)
        if len(shapes) > _MOST_REMEMBERED:
            del shapes[next(iter(shapes))]
        return shapes[key]

    @property
    def affords_extras(self) -> bool:
        return self.true is None or self.true.ray_seconds <= _SLOW_FOR_EXTRAS

    def earlier(self, iterate: ScaledIterate, box: Box) -> list[Shape]:
        """Return the last few sets at ν = 1, 1/2, 1/4, … that were passed and can be seen."""
        homotopy = iterate.homotopy
        visible = 2e-4 * float(box.half.max()) * self._A_size / (norm(homotopy.R_d0) or 1.0)
        count = math.ceil(-math.log2(min(1.0, max(iterate.nu, visible, 1e-300))))
        return _found(
            self._remembered(
                (homotopy.zeta, float(np.sum(homotopy.balance)), level),
                partial(self.perturbed_at, iterate, 0.5**level),
                box,
            )
            for level in range(max(0, count - _MOST_CONTOURS), count)
        )

    def blocks(self, box: Box) -> dict[int, Shape]:
        """Return each block's own true set by the block's index, if there are only a few."""
        layout, count = self.problem.layout, len(self.problem.block_sizes)

        def alone(number: int) -> Pencil:
            stack = np.stack([layout.block(M, number) for M in (self._C, *self._A)])
            return Pencil([stack[:, None] if stack.ndim == 3 else stack[:, :, None, None]])

        is_short = all(cone.size <= _LONGEST_ARROW for cone in layout.cones if cone.is_quadratic)
        numbers = range(count if 1 < count <= _MOST_BLOCKS_TO_OUTLINE and is_short else 0)
        shapes = {i: self._remembered(("block", i), partial(alone, i), box) for i in numbers}
        return {i: shape for i, shape in shapes.items() if shape is not None}


def corners_of(shape: Shape) -> Array:
    return shape.vertices if isinstance(shape, Body) else shape


def _found(shapes: Iterable[Shape | None]) -> list[Shape]:
    return [shape for shape in shapes if shape is not None]
