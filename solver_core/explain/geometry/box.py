"""An upright box, in any number of dimensions."""

from itertools import product
from typing import NamedTuple

import numpy as np

from solver_core.linalg import Array


class Box(NamedTuple):
    low: Array
    high: Array

    @classmethod
    def around(cls, *points: Array) -> "Box":
        stacked = np.vstack(points)
        return cls(stacked.min(axis=0), stacked.max(axis=0))

    @classmethod
    def at(cls, centre: Array, half: Array | float) -> "Box":
        """Make a box around a centre, no thinner than rounding can tell apart."""
        half = np.maximum(half, 1e-12 * np.abs(centre) + 1e-150)
        return cls(centre - half, centre + half)

    @property
    def centre(self) -> Array:
        return (self.low + self.high) / 2

    @property
    def half(self) -> Array:
        return (self.high - self.low) / 2

    @property
    def corners(self) -> Array:
        return np.array(list(product(*zip(self.low, self.high, strict=True))))

    @property
    def key(self) -> bytes:
        return self.low.tobytes() + self.high.tobytes()

    def grown(self, factor: float) -> "Box":
        return Box.at(self.centre, factor * self.half)

    def holds(self, points: Array) -> bool:
        return bool(((self.low < points) & (points < self.high)).all())

    def pieces_of(self, path: Array) -> list[Array]:
        """Return the parts of a path that lie within the box, cut at its walls."""
        if len(path) > 1 and self.holds(path):
            return [path]
        starts, moves = path[:-1], np.diff(path, axis=0)
        with np.errstate(all="ignore"):
            walls = np.array([self.low - starts, self.high - starts]) / moves
        enters = np.fmax.reduce(np.fmin(*walls), axis=1, initial=0.0)
        leaves = np.fmin.reduce(np.fmax(*walls), axis=1, initial=1.0)
        kept = np.flatnonzero((enters < leaves) & np.isfinite(moves).all(axis=1))
        breaks = np.flatnonzero((np.diff(kept) > 1) | (leaves[kept[:-1]] < 1)) + 1
        return [
            np.vstack(
                [
                    starts[run[0]] + enters[run[0]] * moves[run[0]],
                    starts[run] + leaves[run, None] * moves[run],
                ]
            )
            for run in np.split(kept, breaks)
            if len(run)
        ]
