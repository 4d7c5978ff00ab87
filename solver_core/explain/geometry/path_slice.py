"""The default slice for a larger m: through a path's end, an interior point and its main bends."""

import math
from collections.abc import Callable
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver_core.explain.geometry.slices import Slice, independent, orthogonal_part
from solver_core.linalg import Array, norm
from solver_core.problem import Problem
from solver_core.progress import Check

_MOST_TESTED = 24  # iterates, for being interior
_STRAIGHT = 1e-7  # a bend of less than this angle may be rounding


class PathSlice(NamedTuple):
    """A slice, with the points of y's space that define it."""

    slice: Slice
    end: Array
    interior: Array | None  # the iterate that is deepest in the true set, if any is in it
    bends: list[Array]
    near: Array  # on the way out from the end, at about the problem's own scale


class PathSliceFinder:
    """A finder of slices, which remembers which points of a growing path are interior."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._depths = problem, dict[bytes, float]()

    def find(self, path: Array, dimensions: int, check: Check) -> PathSlice:
        problem, end = self._problem, path[-1]
        tested = path[:: 1 << (len(path) // _MOST_TESTED).bit_length()]
        depths = np.array([self._depth(y, check) for y in tested])
        inner = tested[depths > -math.inf]
        distances = np.linalg.norm(path - end, axis=1)
        scale = norm(end) or float(distances.max()) or 1.0

        interior: Array | None = tested[depths.argmax()]
        if len(inner) == 0 or norm(interior - end) <= _STRAIGHT * distances.max():
            interior = None
        chord = (path[distances.argmax()] if interior is None else interior) - end
        directions, bends = [chord] if chord.any() else [], list[Array]()
        # A bend outside the set would tilt the slice away from it, so those come last.
        for candidates in (inner, path):
            while 0 < len(directions) < dimensions and len(candidates):
                # A path may go out a million times further than the size of the answer. So a bend
                # counts by its angle out there, and by its distance near the end.
                offsets = candidates - end
                angles = np.linalg.norm(orthogonal_part(offsets, directions), axis=1)
                angles /= np.linalg.norm(offsets, axis=1) + scale
                if angles.max() < _STRAIGHT:
                    break
                bends.append(candidates[angles.argmax()])
                directions.append(bends[-1] - end)

        # Too short or too straight a path leaves dimensions to fill, without outweighing it.
        small = 1e-6 * (norm(chord) or 1.0)
        units = (np.eye(1, problem.m, axis)[0] for axis in range(problem.m))
        spare = (small * d / (norm(d) or 1.0) for d in chain([problem.b], units))
        slice_ = Slice.upright(end, independent(chain(directions, spare), dimensions), problem.b)
        near = end + chord * min(1.0, scale / (norm(chord) or 1.0))
        middle = np.mean(bends, axis=0) if bends else near
        if self._depth(middle, check) > -math.inf:
            slice_ = slice_.projecting_by(self._barrier_metric(middle))
        return PathSlice(slice_, end, interior, bends, near)

    def _barrier_metric(self, y: Array) -> Callable[[Array], Array]:
        """Return the metric at an interior y, whose projection keeps most inner points inside."""
        layout, A = self._problem.layout, self._problem.flat_A
        slack = layout.parts(self._problem.flat_C - A.T @ y)
        inverse = layout.join([algebra.inverse(S) for algebra, S in slack])

        def metric(direction: Array) -> Array:
            parts = layout.parts(inverse, A.T @ direction)
            return A @ layout.join([algebra.quadratic(F, Z) for algebra, F, Z in parts])

        return metric

    def _depth(self, y: Array, check: Check) -> float:
        """log det(C − Σ yᵢAᵢ), or −∞ outside the true set."""
        if (key := y.tobytes()) not in self._depths:
            check()
            problem, layout = self._problem, self._problem.layout
            factors = layout.cholesky(problem.flat_C - problem.flat_A.T @ y)
            roots = layout.join(factors)[layout.diagonal] if factors else None
            self._depths[key] = -math.inf if roots is None else 2 * float(np.log(roots).sum())
        return self._depths[key]
