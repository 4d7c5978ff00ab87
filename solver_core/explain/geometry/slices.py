"""Planes and spaces through y's m dimensions, with their coordinates."""

from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from solver_core.linalg import Array, norm

_INDEPENDENT = 1e-9  # the sine of the least angle at which a direction counts as new


class Slice(NamedTuple):
    """The points origin + basis·u. Any y is projected onto them by u = dual·(y − origin)."""

    origin: Array
    basis: Array  # (m, dimensions)
    dual: Array  # (dimensions, m)
    axes: tuple[int, ...] = ()  # empty unless the coordinates are some of y's own
    height: Literal["objective", "distance"] = "distance"  # what the last coordinate is otherwise

    @classmethod
    def along(cls, axes: Sequence[int], m: int) -> "Slice":
        basis = np.zeros((m, len(axes)))
        basis[list(axes), range(len(axes))] = 1
        return cls(np.zeros(m), basis, basis.T, tuple(axes))

    @classmethod
    def upright(cls, anchor: Array, directions: Array, b: Array) -> "Slice":
        """Make the slice that the rows span, with bᵀy as its height unless that is level on them.

        The steepest row points straight up, and the others are sheared to be level. So a set that
        is long along that row stands upright, however oblique it is in y.
        """
        rises = directions @ b
        is_level = not np.abs(rises).max() > 1e-12 * (np.abs(directions) @ np.abs(b)).max()
        if is_level:
            b = -directions[0] / norm(directions[0])
            rises = directions @ b
        steepest = int(np.abs(rises).argmax())
        up = directions[steepest] / rises[steepest]
        level = np.delete(directions - np.outer(rises, up), steepest, axis=0)
        Q, R = np.linalg.qr(level.T)
        across = (Q * np.where(R.diagonal() < 0, -1, 1))[:, ::-1]  # the first is seen in profile
        dual = np.vstack([across.T - np.outer(up @ across, b), b])
        if is_level:
            return cls(anchor, np.column_stack([across, up]), dual)
        return cls(anchor - (b @ anchor) * up, np.column_stack([across, up]), dual, (), "objective")

    @property
    def dimensions(self) -> int:
        return len(self.dual)

    @property
    def is_whole(self) -> bool:
        return self.dimensions == len(self.origin)

    @property
    def key(self) -> bytes:
        return self.origin.tobytes() + self.basis.tobytes()

    def coordinates(self, y: Array) -> Array:
        return (y - self.origin) @ self.dual.T

    def point(self, u: Array) -> Array:
        return self.origin + u @ self.basis.T

    def rounded(self, y: Array, axes: Array, b: Array) -> "Slice":
        """Return the parallel slice through y, with the ellipsoid of `axes` upright in it."""
        rise = b @ self.basis @ axes
        if not rise.any():
            return self
        # Orthonormal in the ellipsoid's metric, with the steepest ascent last.
        inverse = np.linalg.inv(axes)
        Q, R = np.linalg.qr(np.column_stack([rise, inverse[:, :-1]]))
        unit = np.roll(Q * np.where(R.diagonal() < 0, -1, 1), -1, axis=1)
        basis = self.basis @ axes @ unit
        lengths = np.append(np.linalg.norm(basis[:, :-1], axis=0), norm(rise))
        basis, dual = basis / lengths, lengths[:, None] * (unit.T @ inverse @ self.dual)
        return Slice(y - (b @ y) * basis[:, -1], basis, dual, (), "objective")

    def projecting_by(self, metric: Callable[[Array], Array]) -> "Slice":
        """Project onto the nearest point of equal height, where `metric(d)` is the product Hd."""
        across, up, height = self.basis[:, :-1].T, self.basis[:, -1], self.dual[-1]
        weights = np.array([metric(direction) for direction in across])
        shares = np.linalg.lstsq(weights @ across.T, weights)[0]
        dual = np.vstack([shares - np.outer(shares @ up, height), height])
        is_sound = np.allclose(shares @ across.T, np.eye(len(across)), atol=1e-6)
        return self._replace(dual=dual) if is_sound else self

    def through(self, y: Array) -> "Slice":
        """Return the parallel slice through y, with the same coordinates."""
        if self.is_whole:
            return self
        return self._replace(origin=y - self.basis @ self.coordinates(y))


def independent(candidates: Iterable[Array], count: int) -> Array:
    """Return the first `count` directions that each add a dimension, as rows."""
    chosen: list[Array] = []
    for candidate in candidates:
        if norm(orthogonal_part(candidate, chosen)) > _INDEPENDENT * norm(candidate):
            chosen.append(candidate)
        if len(chosen) == count:
            break
    return np.array(chosen)


def orthogonal_part(offsets: Array, directions: Sequence[Array]) -> Array:
    """Return what is left of each offset without its share along the directions."""
    if len(directions) == 0:
        return offsets
    Q = np.linalg.qr(np.transpose(directions))[0]
    return offsets - offsets @ Q @ Q.T
