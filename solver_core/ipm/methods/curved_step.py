"""The step of order p ≥ 2 in `adaptive`: a Padé form of the path's Taylor series.

Write Dʲ for the series' terms and Rʲ = D_Xʲ + D_Sʲ for their right-hand sides. The denominator
q(θ) = 1 + q₁θ + … + q_{p−2}θ^(p−2) makes ‖Rᵖ + q₁Rᵖ⁻¹ + … + q_{p−2}R²‖ least, and the step is

    Σ_{j<p} θʲ·(q cut at degree p − 1 − j)/q · Dʲ.

D¹ has the weight θ, so the step lands on the perturbed problems of ν⁺ = (1 − θ)ν. Dᵖ is never
solved for. Order 2 has no room for a denominator, and is θD¹ + θ²D².
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np

from solver_core.ipm.methods.large_block_series import LargeBlockSeries
from solver_core.ipm.methods.taylor_series import TaylorSeries, centring_theta
from solver_core.ipm.methods.tiny_series import TinySeries
from solver_core.ipm.newton import Direction, NewtonSystem
from solver_core.linalg import Array, frozen

_NEGLIGIBLE = 1e-12  # an eigenvalue of the scaled Gram matrix, relative to the largest
_LARGEST_THETA = 1 - 1e-5
_SHARES = np.linspace(0, 1, 500)
_AIM, _NEAR_THE_LIMIT = 0.95, 0.5  # as shares of the limit
_MOST_EVALUATIONS = 8


def series_for(system: NewtonSystem, order: int) -> TaylorSeries:
    """Compute the terms that steps up to this order need."""
    workspace = system.iterate.homotopy.workspace
    kind = TaylorSeries
    if workspace.shortcuts.single_precision:
        if workspace.rough_type is np.float32:
            kind = LargeBlockSeries
        elif workspace.is_tiny:
            kind = TinySeries
    return kind(system, max(2, order - 1))


class CurvedStep:
    def __init__(
        self, series: TaylorSeries, order: int, denominator: tuple[float, ...] = ()
    ) -> None:
        """A replay gives the recorded denominator, since the fit magnifies rounding greatly."""
        self._series, self.order = series, order
        self._q, self._remainder = _denominator(series.gram(order))
        if denominator:
            self._q = np.array([1.0, *denominator])
        self.denominator: tuple[float, ...] = tuple(self._q[1:].tolist())

    def weights(self, theta: float) -> Array:
        """Return the weights of D¹, D², … in the step. They are NaN beyond a pole."""
        powers = np.power(theta, np.arange(self.order + 1.0))
        if self.order == 2:
            return powers[1:]
        cut_q = np.cumsum(self._q * powers[: self.order - 1])[::-1]
        return powers[1:-1] * cut_q / (cut_q[0] if cut_q[0] > 0 else math.nan)

    def direction(self, theta: float) -> Direction:
        return self._series.direction(self.weights(theta))

    def square_distance(self, theta: float) -> float:
        """‖(V⁺)² − I‖_F = √Tr((K − I)²), since (V⁺)² is similar to K = X(θ)S(θ)/(1 − θ).

        A block with a weight has (c⁺)² in the place of I, and its share is divided by c⁺.
        """
        iterate = self._series.iterate
        workspace, layout = iterate.homotopy.workspace, iterate.homotopy.workspace.layout
        X, S = matrices = self._series.matrices(self.weights(theta))
        matrices[:, layout.diagonal] += iterate.v
        total, W = 0.0, iterate.W
        for algebra, stack in zip(workspace.algebras, layout.stacks, strict=True):
            target: Array | float = 1 - theta
            if isinstance(W, np.ndarray):
                target += W[stack.values].reshape(stack.indices.shape)
            squares = algebra.square_distances(stack.of(X), stack.of(S), target)
            if isinstance(target, np.ndarray):
                squares *= (1 - theta) / target[:, 0]
            total += float(squares.sum())
        return math.sqrt(total) / (1 - theta) if total >= 0 else math.inf

    def candidate_thetas(self, tau: float, least: float) -> Iterator[float]:
        """Yield values of θ ≥ `least`, the largest first. Only rounding makes the first fail."""
        iterate, thetas = self._series.iterate, _theta_grid(least)
        q = self._q.dot(_powers_on_grid(least, self.order)[:-2])
        thetas = thetas[: np.append(q > 0, False).argmin()]  # up to the first pole
        # K − I is (1 − θ/θ₀)(V² − I) on the path, and the step misses that by about its remainder.
        on_path = np.abs(1 - thetas / centring_theta(iterate)) * iterate.square_distance()
        miss = (
            self._remainder
            * _powers_on_grid(least, self.order)[-1, : len(thetas)]
            / (q[: len(thetas)] * (1 - thetas))
        )
        sure = 1 - (1 - min(tau, 0.9)) ** 2  # δ⁺ ≤ 1 − √(1 − ‖(V⁺)² − I‖)
        for _ in range(2):
            place = _largest_within(sure, self.square_distance, thetas, on_path, miss)
            if place is None:
                return
            yield float(thetas[place])
            is_left = (1 - thetas) ** 2 >= 1 - thetas[place]  # at most half as far in log μ
            thetas, on_path, miss = thetas[is_left], on_path[is_left], miss[is_left]


def _denominator(gram: Array) -> tuple[Array, float]:
    """Return 1, q₁, …, q_{p−2} and the norm that they leave, from the Gram matrix of R², …, Rᵖ."""
    q, sizes = np.eye(len(gram))[0], np.sqrt(gram.diagonal()[:-1])
    if len(sizes) and np.isfinite(gram).all() and sizes.min() > 0:
        scaled = gram[:-1, :-1] / np.outer(sizes, sizes)
        solution = np.linalg.lstsq(scaled, -gram[:-1, -1] / sizes, rcond=_NEGLIGIBLE)[0]
        q[1:] = (solution / sizes)[::-1]
    return q, math.sqrt(abs(q[::-1] @ gram @ q[::-1]) + _NEGLIGIBLE * gram[-1, -1])


@lru_cache(maxsize=16)
def _theta_grid(least: float) -> Array:
    """The grid is even in log(θ/(1 − θ)), and so as fine near 1 as near 0."""
    low, high = (math.log(theta / (1 - theta)) for theta in (least, _LARGEST_THETA))
    return frozen(np.maximum(least, 1 / (1 + np.exp(-low - (high - low) * _SHARES))))


@lru_cache(maxsize=64)
def _powers_on_grid(least: float, order: int) -> Array:
    return frozen(_theta_grid(least) ** np.arange(order + 1)[:, None])


def _largest_within(
    limit: float, distance: Callable[[float], float], thetas: Array, known: Array, error: Array
) -> int | None:
    """Find about the largest of `thetas` whose costly `distance` is within the limit, or None.

    The distance is about √(known² + (c·error)²), and NaN where θ is too large. Each evaluation
    gives a better c, and the next θ is where that estimate meets the limit. The result is an index.
    """
    fits, fails, c = -1, len(thetas), 1.0
    for _ in range(_MOST_EVALUATIONS):
        estimate = np.hypot(known, c * error)[fits + 1 : fails]
        allowed = np.flatnonzero(estimate <= max(_AIM * limit, estimate.min(initial=math.inf)))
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
