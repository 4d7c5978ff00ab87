"""Stores that keep every 2ʲ-th iterate's data, with j growing to stay within a budget."""

import numpy as np

from solver_core.algebra import Array
from solver_core.newton import Point

_POINT_OVERHEAD = 700  # bytes of Python objects
_MOST_CHECKPOINTS = 2048


class ThinnedRows:
    """A vector per iterate. One thread may append while others read."""

    def __init__(self, rows: Array, stride: int = 1) -> None:
        self._state = (rows, len(rows), stride)  # swapped whole, so readers see it consistent

    def view(self) -> tuple[Array, int]:
        """The rows, and the stride: row i belongs to iterate i·stride."""
        rows, count, stride = self._state
        return rows[:count], stride

    def wants(self, k: int) -> bool:
        return k == self._state[1] * self._state[2]

    def append(self, row: Array, budget: int) -> None:
        rows, count, stride = self._state
        if count == len(rows):
            capacity = min(max(16, 2 * count), max(2, budget // max(1, row.nbytes)) // 2 * 2)
            if capacity > count:
                rows = np.concatenate([rows, np.empty((capacity - count, len(row)))])
            else:
                kept, is_due = rows[::2], count % 2 == 0
                rows, count, stride = np.empty_like(rows), len(kept), 2 * stride
                rows[:count] = kept
                if not is_due:
                    self._state = (rows, count, stride)
                    return
        rows[count] = row
        self._state = (rows, count + 1, stride)

    def thin_to(self, budget: int) -> None:
        if self.nbytes > budget:
            rows, stride = self.view()
            while rows.nbytes > budget and len(rows) > 2:
                rows, stride = rows[::2], 2 * stride
            self._state = (rows.copy(), len(rows), stride)

    @property
    def nbytes(self) -> int:
        return self._state[0].nbytes


class Checkpoints:
    """Whole points. One thread may add while others read."""

    def __init__(self, points: list[Point], stride: int = 1) -> None:
        self.points, self.stride = points, stride

    def add(self, point: Point, budget: int) -> None:
        room = min(_MOST_CHECKPOINTS, budget // _size(point))
        if room < 1:
            self.points = []
            return
        self.points.append(point)
        self.thin_to(room)

    def thin_to(self, room: int) -> None:
        while len(self.points) > max(1, room):
            self.stride *= 2
            self.points = [point for point in self.points if point.k % self.stride == 0]

    def thinned(self, budget: int) -> "Checkpoints":
        copy = Checkpoints(list(self.points), self.stride)
        if copy.points:
            copy.thin_to(budget // _size(copy.points[0]))
        return copy

    @property
    def nbytes(self) -> int:
        return sum(map(_size, self.points))


def _size(point: Point) -> int:
    return point.X.nbytes + point.y.nbytes + point.S.nbytes + _POINT_OVERHEAD
