"""Central paths: y(μ) maximises bᵀy + μ log det F(y)."""

import math
from typing import NamedTuple

import numpy as np

from solver_core.algebra import Array, norm
from solver_core.geometry.pencil import Check, Pencil, unchecked

_MOST_NEWTON_STEPS = 100
_MOST_POINTS = 60  # each way
_LEAST_LOG_STEP, _MOST_LOG_STEP = 0.35, 2.8  # in log μ
_AT_REST = 0.02  # the speed, in the barrier's metric, at which the analytic centre is reached
_MOST_GROWTH = 1e14  # of μ, on an unbounded set
_SHARES = np.linspace(0, 1, 8, endpoint=False)[:, None, None]


class Centre(NamedTuple):
    mu: float
    y: Array
    velocity: Array  # dy/d log μ
    speed: float  # its length in the barrier's metric
    miss: float  # the Newton decrement of the guess that it was found from


def find_centre(
    pencil: Pencil, b: Array, mu: float, y: Array, tolerance: float = 1e-4, check: Check = unchecked
) -> Centre | None:
    """Take damped Newton steps from y, which stay inside since the barrier is self-concordant."""
    decrements: list[float] = []
    while len(decrements) < _MOST_NEWTON_STEPS:
        check()
        try:
            rays = pencil.seen_from(y)
            axes = rays.dikin_axes()
        except np.linalg.LinAlgError:
            break
        pull, gradient = b @ axes / mu, rays.gradient()
        step = pull - gradient @ axes
        decrements.append(norm(step))
        if not math.isfinite(decrements[-1]):
            break
        y = y + axes @ step / (1 + decrements[-1])
        # Newton's method is past doubt below 0.1, so a stall there is rounding.
        is_stalled = len(decrements) > 1 and decrements[-2] < decrements[-1] < 0.1
        if decrements[-1] < tolerance or is_stalled:
            # The decrement bounds the gradient, except along a line in the set, which it misses.
            bound = (2 * decrements[-1] + 1e-7) * rays.lengths()
            is_level = (np.abs(b / mu - gradient) <= bound).all()
            return Centre(mu, y, -axes @ pull, norm(pull), decrements[0]) if is_level else None
    return None


def first_centre(pencil: Pencil, b: Array, inside: Array, check: Check) -> Centre | None:
    """Find some point of the path near an inner point, or None if there is no path."""
    try:
        mu = norm(b @ pencil.seen_from(inside).dikin_axes())
    except np.linalg.LinAlgError:
        return None
    return find_centre(pencil, b, mu, inside, check=check) if mu > 0 else None


def central_path(pencil: Pencil, b: Array, known: Centre, depth: float, check: Check) -> Array:
    """Trace the path from the analytic centre, or from far out, to `depth` times the known μ."""
    earlier = _follow(pencil, b, known, _MOST_GROWTH, check)
    centres = [*earlier[::-1], known, *_follow(pencil, b, known, depth, check)]
    y, velocity = np.array([(centre.y, centre.velocity) for centre in centres]).swapaxes(0, 1)
    # Two centres are joined by a cubic that has their directions.
    chords = np.linalg.norm(np.diff(y, axis=0), axis=1, keepdims=True)
    onward = -velocity / (np.linalg.norm(velocity, axis=1, keepdims=True) + 1e-300)
    t, s = _SHARES, 1 - _SHARES
    cubics = y[:-1] + t * t * (3 - 2 * t) * np.diff(y, axis=0)
    cubics += t * s * chords * (s * onward[:-1] - t * onward[1:])
    return np.vstack([cubics.swapaxes(0, 1).reshape(-1, len(b)), y[-1]])


def _follow(pencil: Pencil, b: Array, known: Centre, factor: float, check: Check) -> list[Centre]:
    """Follow the path until μ has changed by this factor, or it ends, or rounding hides it."""
    centres, log_step, way = [known], 2 * _LEAST_LOG_STEP, math.copysign(1, factor - 1)
    while len(centres) < _MOST_POINTS:
        last = centres[-1]
        if way * (last.mu - factor * known.mu) > 0 or (way > 0 and last.speed < _AT_REST):
            break
        # y is about linear in 1/μ near the analytic centre, and in μ near both other ends.
        power = -1 if last.speed < 0.5 else 1
        guess = last.y + power * math.expm1(power * way * log_step) * last.velocity
        is_inside = pencil.holds(guess)
        if not is_inside and log_step > _LEAST_LOG_STEP:
            log_step /= 2
            continue
        mu = last.mu * math.exp(way * log_step)
        centre = find_centre(pencil, b, mu, guess if is_inside else last.y, 0.05, check)
        if centre is None:
            break
        centres.append(centre)
        change = 2 if centre.miss < 0.05 else 0.5 if centre.miss > 0.4 else 1
        log_step = min(_MOST_LOG_STEP, max(_LEAST_LOG_STEP, change * log_step))
    return centres[1:]
