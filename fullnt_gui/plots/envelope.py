"""Thin a long history to about one point a pixel, keeping every peak."""

import numpy as np

from solver_core.algebra import Array, Indices


class Envelope:
    """The least and the greatest value of each bucket, worked out once as the history grows."""

    def __init__(self) -> None:
        self._size = 0
        self._picks: Indices = np.empty((0, 2), np.intp)

    def indices(self, values: Array, start: int, stop: int, buckets: int) -> Indices:
        """Ascending indices that stand for values[start:stop]."""
        if stop - start <= 2 * buckets:
            return np.arange(start, stop)
        size = 1 << ((stop - start) // buckets).bit_length()
        if size != self._size:
            self._size, self._picks = size, self._picks[:0]
        first, last, known = -(-start // size), stop // size, len(self._picks)
        if known < last:
            self._picks = np.concatenate(
                [self._picks, _picks(values, known * size, last * size, size)]
            )
        head = _picks(values, start, first * size, first * size - start)
        tail = _picks(values, last * size, stop, stop - last * size)
        return np.concatenate([[start], head, self._picks[first:last], tail, [stop - 1]], axis=None)


def _picks(values: Array, start: int, stop: int, size: int) -> Indices:
    if stop == start:
        return np.empty((0, 2), np.intp)
    buckets = values[start:stop].reshape(-1, size)
    is_missing = np.isnan(buckets)
    least = np.where(is_missing, np.inf, buckets).argmin(axis=1)
    greatest = np.where(is_missing, -np.inf, buckets).argmax(axis=1)
    return np.sort(np.column_stack([least, greatest])) + np.arange(start, stop, size)[:, None]
