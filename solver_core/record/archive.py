"""What is kept of the iterates beside the trace, within a budget of memory.

Each store keeps the data of every 2ʲ-th iterate, and j grows as the budget demands.
"""

import numpy as np

from solver_core.ipm import Trace
from solver_core.ipm.newton import ScaledIterate
from solver_core.linalg import Array, Indices
from solver_core.problem import Point, Problem

DEFAULT_BUDGET = 512 * 2**20
MOST_SEPARATE_EIGENVALUES = 20
BAND_QUANTILES = (0.0, 0.1, 0.25, 0.5, 0.75, 0.9, 1.0)
_ROWS_SHARE = 8  # the spectra and the path of y may each take 1/8 of the budget
_SPECTRA_WITHOUT_BUDGET = 2**18  # bytes, for the plots of a result
_POINT_OVERHEAD = 700  # bytes of Python objects
_MOST_CHECKPOINTS = 2048


def kept_ranks(n: int) -> Indices:
    """All of V's eigenvalues are kept for a small n, and otherwise those at the edges of bands."""
    if n <= MOST_SEPARATE_EIGENVALUES:
        return np.arange(n)
    return np.rint(np.multiply(BAND_QUANTILES, n - 1)).astype(np.intp)


class ThinnedRows:
    """A vector per iterate. One thread may append while others read."""

    def __init__(self, rows: Array, stride: int = 1) -> None:
        self._state = (rows, len(rows), stride)  # swapped whole, so readers see it consistent
        self.row_shape = rows.shape[1:]

    def view(self) -> tuple[Array, int]:
        """Return the rows and the stride. Row i belongs to iterate i·stride."""
        rows, count, stride = self._state
        return rows[:count], stride

    def wants(self, k: int) -> bool:
        _, count, stride = self._state
        return k == count * stride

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
        rows, _, _ = self._state
        return rows.nbytes


class Checkpoints:
    """Whole points by their k. One thread may add while others copy `points`."""

    def __init__(self, points: dict[int, Point], stride: int = 1) -> None:
        self.points, self.stride = points, stride

    def add(self, k: int, point: Point, budget: int) -> None:
        room = min(_MOST_CHECKPOINTS, budget // _size(point))
        if room < 1:
            self.points = {}
            return
        self.points[k] = point
        self.thin_to(room)

    def thin_to(self, room: int) -> None:
        while len(self.points) > max(1, room):
            self.stride *= 2
            self.points = {k: point for k, point in self.points.items() if k % self.stride == 0}

    def thinned(self, budget: int) -> "Checkpoints":
        copy = Checkpoints(self.points.copy(), self.stride)
        if copy.points:
            copy.thin_to(budget // _size(next(iter(copy.points.values()))))
        return copy

    @property
    def nbytes(self) -> int:
        return sum(map(_size, self.points.copy().values()))


def _size(point: Point) -> int:
    return point.X.nbytes + point.y.nbytes + point.S.nbytes + _POINT_OVERHEAD


class Archive:
    """The trace is never thinned. The checkpoints get what it, the spectra and the path leave."""

    def __init__(self, problem: Problem, trace: Trace, budget: int) -> None:
        self._trace, self.budget = trace, budget
        self._ranks = kept_ranks(problem.n)
        self.spectra = ThinnedRows(np.empty((0, len(self._ranks))))
        self.path = ThinnedRows(np.empty((0, problem.m)))  # of y
        self.checkpoints = Checkpoints({})

    def keep(self, iterate: ScaledIterate) -> None:
        k, point, share = iterate.k, iterate.point, self.budget // _ROWS_SHARE
        if self.spectra.wants(k):
            spectrum = np.sort(iterate.shifted_v)[self._ranks]
            self.spectra.append(spectrum, share or _SPECTRA_WITHOUT_BUDGET)
        if self.path.wants(k):
            self.path.append(point.y, share)
        if self.budget and k % self.checkpoints.stride == 0:
            self.checkpoints.add(k, point, self._checkpoint_budget())

    def set_budget(self, budget: int) -> None:
        self.budget = budget
        self.spectra.thin_to(budget // _ROWS_SHARE)
        self.path.thin_to(budget // _ROWS_SHARE)
        self.checkpoints = self.checkpoints.thinned(self._checkpoint_budget())

    def _checkpoint_budget(self) -> int:
        return self.budget - 2 * (self.budget // _ROWS_SHARE) - 3 * self._trace.nbytes // 2

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in (self._trace, self.spectra, self.path, self.checkpoints))
