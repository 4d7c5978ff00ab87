"""The central paths of (D), true and perturbed: y(μ) maximises bᵀy + μ log det F(y).

A block whose log det has the weight w in the objective has w + μ in the place of μ.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver_core.explain.geometry.pencil import Pencil
from solver_core.ipm.newton import ScaledIterate
from solver_core.linalg import Array, largest_entry, norm
from solver_core.problem import Problem
from solver_core.progress import Check, never_cancelled

# These limit one Newton step with dense Aᵢ. A centre takes about three, and a path about a hundred.
_MOST_FLOPS_FOR_A_CENTRE, _MOST_FLOPS_FOR_A_PATH = 1e9, 1.5e7
_MOST_ENTRIES = 4e6
_MOST_NEWTON_STEPS = 100
_MOST_POINTS = 60  # each way
_LEAST_LOG_STEP, _MOST_LOG_STEP = 0.35, 2.8  # in log μ
_MOST_GROWTH = 1e14  # of μ, on an unbounded set
_SHARES = np.linspace(0, 1, 8, endpoint=False)[:, None, None]


class _Reach(NamedTuple):
    depth: float  # the last μ, as a share of the known one
    at_rest: float  # the speed, in the barrier's metric, at which the analytic centre is reached
    miss: float  # the Newton decrement of a guess, beyond which the steps along the path shorten


_TRUE, _PERTURBED = _Reach(1e-10, 0.02, 0.4), _Reach(1e-3, 0.02, 0.4)
_HURRIED = _Reach(4e-3, 0.03, 0.8)


class Centre(NamedTuple):
    mu: float
    y: Array
    velocity: Array  # dy/d log μ
    speed: float  # its length in the barrier's metric
    miss: float  # the Newton decrement of the guess that it was found from


class _PerturbedDual:
    """The problem for which a point is feasible, with that point's y as the origin."""

    def __init__(self, iterate: ScaledIterate, pencil: Pencil | None, b: Array) -> None:
        self.point, self.mu, self._pencil, self._b = iterate.point, iterate.mu, pencil, b
        self._centres: dict[float, Centre | None] = {}

    def centre(self, mu: float, check: Check) -> Centre | None:
        if self._pencil is not None and mu not in self._centres:
            origin = np.zeros(len(self._b))
            self._centres[mu] = _find_centre(self._pencil, self._b, mu, origin, check=check)
        return self._centres.get(mu)

    def path(self, reach: _Reach, check: Check) -> Array | None:
        if self._pencil is None or (centre := self.centre(self.mu, check)) is None:
            return None
        reach = reach._replace(depth=reach.depth * min(1.0, centre.speed + 1e-6))
        return _central_path(self._pencil, self._b, centre, reach, check)


class CentralPaths:
    """The paths in m dimensions. An answer is None where it does not exist or costs too much."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        m, layout = problem.m, problem.layout
        cubes = sum(stack.shape[0] * stack.size**3 for stack in layout.stacks)
        flops = 4 * m * cubes + 2 * m * m * (layout.length + m)
        fits = m > 0 and m * layout.length <= _MOST_ENTRIES
        self.affords_centres = fits and flops <= _MOST_FLOPS_FOR_A_CENTRE
        self.affords_paths = fits and flops <= _MOST_FLOPS_FOR_A_PATH
        self._true: Array | None = None
        self._tried: set[bytes] = set()
        self._last: _PerturbedDual | None = None

    @cached_property
    def _A(self) -> Array:
        return self._problem.flat_A.toarray()

    def true_path(self, inside: Array | None, check: Check) -> Array | None:
        """Return the true problem's path, which is found once, from a y inside its set."""
        is_new = inside is not None and inside.tobytes() not in self._tried
        if self._true is None and self.affords_paths and inside is not None and is_new:
            b, pencil = self._problem.b, self._pencil(self._problem.flat_C)
            if pencil is not None and (centre := _first_centre(pencil, b, inside, check)):
                self._true = _central_path(pencil, b, centre, _TRUE, check)
            self._tried.add(inside.tobytes())
        return self._true

    def perturbed_centre(self, iterate: ScaledIterate, mu: float, check: Check) -> Array | None:
        """The μ-centre of the problem for which the iterate is feasible."""
        centre = self._perturbed(iterate).centre(mu, check) if self.affords_centres else None
        return None if centre is None else iterate.point.y + centre.y

    def perturbed_path(
        self, iterate: ScaledIterate, check: Check, is_hurried: bool = False
    ) -> Array | None:
        """Return the central path of the problem for which the iterate is feasible."""
        reach = _HURRIED if is_hurried else _PERTURBED
        path = self._perturbed(iterate).path(reach, check) if self.affords_paths else None
        return None if path is None else iterate.point.y + path

    def _perturbed(self, iterate: ScaledIterate) -> _PerturbedDual:
        if self._last is None or self._last.point is not iterate.point:
            pencil, b = self._pencil(iterate.point.S), self._problem.b - iterate.r_p
            self._last = _PerturbedDual(iterate, pencil, b)
        return self._last

    def _pencil(self, F0: Array) -> Pencil | None:
        return Pencil.of(self._problem.layout, F0, self._A, self._problem.log_terms)


def _find_centre(
    pencil: Pencil,
    b: Array,
    mu: float,
    y: Array,
    tolerance: float = 1e-4,
    check: Check = never_cancelled,
) -> Centre | None:
    """Take damped Newton steps from y, which stay inside since the barrier is self-concordant."""
    decrements: list[float] = []
    while len(decrements) < _MOST_NEWTON_STEPS:
        check()
        try:
            rays = pencil.barrier_at(y)
            gradient = unweighted = rays.gradient()
            if c := [np.sqrt(1 + weights / mu) for weights in pencil.weights]:
                rays = rays.times(c)
                gradient = rays.times(c).gradient()
            axes = rays.dikin_axes()
        except np.linalg.LinAlgError:
            break
        pull = b @ axes / mu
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
            drift = pull - (gradient - unweighted) @ axes  # what μ alone balances
            return Centre(mu, y, -axes @ drift, norm(drift), decrements[0]) if is_level else None
    return None


def _first_centre(pencil: Pencil, b: Array, inside: Array, check: Check) -> Centre | None:
    """Find some point of the path near an inner point, or None if there is no path."""
    try:
        mu = norm(b @ pencil.barrier_at(inside).dikin_axes())
    except np.linalg.LinAlgError:
        return None
    mu += max(map(largest_entry, pencil.weights), default=0.0)
    return _find_centre(pencil, b, mu, inside, check=check) if mu > 0 else None


def _central_path(pencil: Pencil, b: Array, known: Centre, reach: _Reach, check: Check) -> Array:
    """Trace the path from the analytic centre, or from far out, as deep as `reach` says."""
    earlier = _follow(pencil, b, known, _MOST_GROWTH, reach, check)
    centres = [*earlier[::-1], known, *_follow(pencil, b, known, reach.depth, reach, check)]
    y, velocity = np.array([(centre.y, centre.velocity) for centre in centres]).swapaxes(0, 1)
    # Two centres are joined by a cubic that has their directions.
    chords = np.linalg.norm(np.diff(y, axis=0), axis=1, keepdims=True)
    onward = -velocity / (np.linalg.norm(velocity, axis=1, keepdims=True) + 1e-300)
    t, s = _SHARES, 1 - _SHARES
    cubics = y[:-1] + t * t * (3 - 2 * t) * np.diff(y, axis=0)
    cubics += t * s * chords * (s * onward[:-1] - t * onward[1:])
    return np.vstack([cubics.swapaxes(0, 1).reshape(-1, len(b)), y[-1]])


def _follow(
    pencil: Pencil, b: Array, known: Centre, factor: float, reach: _Reach, check: Check
) -> list[Centre]:
    """Follow the path until μ has changed by this factor, or it ends, or rounding hides it."""
    centres, log_step, way = [known], 2 * _LEAST_LOG_STEP, math.copysign(1, factor - 1)
    while len(centres) < _MOST_POINTS:
        last = centres[-1]
        if way * (last.mu - factor * known.mu) > 0 or (way > 0 and last.speed < reach.at_rest):
            break
        # y is about linear in 1/μ near the analytic centre, and in μ near both other ends.
        power = -1 if last.speed < 0.5 else 1
        guess = last.y + power * math.expm1(power * way * log_step) * last.velocity
        is_inside = pencil.holds(guess)
        if not is_inside and log_step > _LEAST_LOG_STEP:
            log_step /= 2
            continue
        mu = last.mu * math.exp(way * log_step)
        centre = _find_centre(pencil, b, mu, guess if is_inside else last.y, reach.miss / 8, check)
        if centre is None:
            break
        centres.append(centre)
        change = 2 if centre.miss < reach.miss / 8 else 0.5 if centre.miss > reach.miss else 1
        log_step = min(_MOST_LOG_STEP, max(_LEAST_LOG_STEP, change * log_step))
    return centres[1:]
