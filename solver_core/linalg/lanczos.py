"""The ends of a spectrum, to the few digits that a step length needs."""

from functools import lru_cache

import numpy as np
from scipy.linalg.lapack import dstev

from solver_core.linalg.arrays import Array, frozen, norm

_MOST_STEPS = 40
_CHECK_EVERY = 4
_FIRST_CHECK = 8
_TOLERANCE = 5e-3


@lru_cache(maxsize=16)
def _start(size: int) -> Array:
    """Spread like a random vector, but the same every time."""
    vector = np.sin(np.arange(1, size + 1) ** 2.0)
    return frozen(vector / norm(vector))


def spectrum_ends(B: Array, w: Array, needs_top: bool) -> tuple[float, float]:
    """Estimates of λmin and λmax of diag(w) B diag(w), each moved outwards by its Ritz residual.

    Unlike ARPACK this finds both ends at once, in bounded time, and repeats exactly on a replay.
    """
    steps = min(_MOST_STEPS, len(B))
    basis, diagonal, lengths = np.empty((steps + 1, len(B))), np.empty(steps), np.empty(steps)
    basis[0] = _start(len(B))
    for count in range(1, steps + 1):
        known, image = basis[:count], w * B.dot((w * basis[count - 1]).astype(B.dtype, copy=False))
        shares = known.dot(image)
        image -= shares.dot(known)
        image -= known.dot(image).dot(known)  # once is not enough where the spectrum is narrow
        diagonal[count - 1], lengths[count - 1] = shares[-1], (length := norm(image))
        is_last = length <= 1e-10 * norm(shares) or count == steps
        if is_last or (count >= _FIRST_CHECK and count % _CHECK_EVERY == 0):
            values, vectors, _ = dstev(diagonal[:count], lengths[: max(1, count - 1)])
            ends, residuals = values[[0, -1]], length * np.abs(vectors[-1, [0, -1]])
            is_found = residuals <= _TOLERANCE * np.maximum(1.0, np.abs(ends))
            if is_last or (is_found[0] and (is_found[1] or not needs_top)):
                break
        np.divide(image, length, out=basis[count])
    return float(ends[0] - residuals[0]), float(ends[1] + residuals[1])
