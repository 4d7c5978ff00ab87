"""About the largest θ at which a costly function stays within a limit, in two or three evaluations.

The function is about √(known² + (c·error)²), where `known` and `error` are cheap functions of θ.
Each evaluation gives a better c, and the next θ is where that model meets the limit.
"""

import math
from collections.abc import Callable

import numpy as np

from solver_core.algebra import Array

_LARGEST_THETA = 1 - 1e-5
_SHARES = np.linspace(0, 1, 500)
_AIM, _NEAR_THE_LIMIT = 0.95, 0.5  # as shares of the limit
_MOST_EVALUATIONS = 8


def theta_grid(least: float) -> Array:
    """Even in log(θ/(1 − θ)), so as fine near 1 as near 0."""
    low, high = (math.log(theta / (1 - theta)) for theta in (least, _LARGEST_THETA))
    return np.maximum(least, 1 / (1 + np.exp(-low - (high - low) * _SHARES)))


def largest_within(
    limit: float, distance: Callable[[float], float], thetas: Array, known: Array, error: Array
) -> int | None:
    """The place in `thetas`, or None if none is found. `distance` is NaN where θ is too large."""
    fits, fails, c = -1, len(thetas), 1.0
    for _ in range(_MOST_EVALUATIONS):
        model = np.hypot(known, c * error)[fits + 1 : fails]
        allowed = np.flatnonzero(model <= max(_AIM * limit, model.min(initial=math.inf)))
        if len(allowed) == 0:
            break
        place = fits + 1 + int(allowed[-1])
        found = distance(float(thetas[place]))
        if found <= limit:
            fits = place
            if found >= _NEAR_THE_LIMIT * limit:
                break
        else:
            fails = place
        unexplained = math.sqrt(max(found**2 - known[place] ** 2, (found / 4) ** 2))
        c = unexplained / error[place] if found < math.inf and error[place] > 0 else 10 * c
    return fits if fits >= 0 else None
