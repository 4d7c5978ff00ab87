"""About the largest θ at which a costly function stays within a limit, in a few evaluations."""

import math
from collections.abc import Callable

_LARGEST_THETA = 0.999
_MOST_EVALUATIONS = 12
_CLOSE_ENOUGH = 0.03  # between the logits of a θ that fits and one that does not
_NEAR_THE_LIMIT = 0.88
_AIM = 0.95  # of the limit
_FIRST_STRIDE = 0.4


def largest_theta(
    distance: Callable[[float], float], limit: float, least: float, guess: float
) -> float | None:
    """None if no θ from `least` up is found. `distance` may be NaN where θ is too large.

    The search is in u = log(θ/(1 − θ)), in which log distance is about linear near the limit.
    """
    lowest, highest = _logit(least), _logit(_LARGEST_THETA)
    u, stride = min(highest, max(lowest, _logit(guess))), _FIRST_STRIDE
    fits = fails = None  # each (u, log of the distance over its aim)
    for _ in range(_MOST_EVALUATIONS):
        share = distance(_theta(u)) / limit
        excess = math.log(max(share / _AIM, 1e-3)) if share < math.inf else math.inf
        fits, fails = ((u, excess), fails) if share <= 1 else (fits, (u, excess))
        if fits and fails:
            if fails[0] - fits[0] < _CLOSE_ENOUGH or _NEAR_THE_LIMIT <= share <= 1:
                break
            place = fits[1] / (fits[1] - fails[1]) if fails[1] < math.inf else 0.5
            u = fits[0] + min(0.85, max(0.15, place)) * (fails[0] - fits[0])
        elif u == (highest if fits else lowest) or _NEAR_THE_LIMIT <= share <= 1:
            break
        else:
            u = min(highest, u + stride) if fits else max(lowest, u - stride)
            stride *= 1.6
    return None if fits is None else max(least, _theta(fits[0]))


def _logit(theta: float) -> float:
    return math.log(theta / (1 - theta))


def _theta(u: float) -> float:
    return 1 / (1 + math.exp(-u))
