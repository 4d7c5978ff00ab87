"""The step of order 1 in `adaptive`: D_X + D_S = (1 − θ)I − V, which is affine in θ.

How large θ may be is predicted without trying any step.
With W = (V + (1 − θ)I)/2 and E = (D_X − D_S)/2, the new X and S are W + E and W − E in G's basis.
So (V⁺)² is similar to K = (W + E)(W − E)/(1 − θ), and

    q² = ‖(V⁺)² − I‖² = Tr((K − I)²) = (‖W² − (1 − θ)I − E²‖² − ‖EW − WE‖²)/(1 − θ)².

E is affine in θ, so after three matrix products q(θ) costs a few scalar operations.
δ⁺ is close to q/2, and never above 1 − √(1 − q).

A block that is centred at cI has R = c − V − θ/c, aims at c² − θ, and has its q divided by c.
"""

from collections.abc import Callable, Iterator

import numpy as np

from solver_core.ipm.newton import Direction, NewtonSystem, ScaledIterate
from solver_core.linalg import Array

_LARGEST_THETA = 0.99
_GRID = np.linspace(0, 1, 400)
_AIM = 0.98  # of τ


class StraightStep:
    order, denominator = 1, ()

    def __init__(self, system: NewtonSystem) -> None:
        self._iterate = iterate = system.iterate
        v, homotopy, nu = iterate.v, iterate.homotopy, iterate.nu
        r, Z = system.residual_targets(nu)
        self._centre = system.solve(iterate.c - v, r, system.unless_rounding(Z))
        del Z
        self._slope = system.solve(
            -np.ones_like(v) / iterate.c, nu * homotopy.r_p0, nu * homotopy.R_d0
        )

    def direction(self, theta: float) -> Direction:
        return self._centre.plus(theta, self._slope)

    def candidate_thetas(self, tau: float, least: float) -> Iterator[float]:
        """Yield a few θ ≥ `least`, the largest first. Only rounding makes the second fail."""
        iterate, thetas = self._iterate, least * (_LARGEST_THETA / least) ** _GRID
        q = square_distance(iterate, self._centre, self._slope)(thetas)
        sure = 1 - (1 - min(tau, 0.9)) ** 2
        # The spectrum of V keeps its shape from step to step, and so does the ratio of q to δ.
        likely = sure
        if iterate.delta > tau / 4:
            likely = min(0.99, _AIM * tau * iterate.square_distance() / iterate.delta)
        last = 1.0
        for limit in (max(likely, sure), sure, sure / 2, sure / 8):
            allowed = thetas[q <= limit]
            if len(allowed) and allowed[-1] < last:
                last = float(allowed[-1])
                yield last


def square_distance(
    iterate: ScaledIterate, centre: Direction, slope: Direction
) -> Callable[[Array], Array]:
    """Return the function θ ↦ ‖(V⁺)² − I‖_F for the step centre + θ·slope."""
    workspace = iterate.homotopy.workspace
    layout = workspace.layout
    # Entry (a, b) is the coefficient of θ^(a+b) in (1 − θ)²q².
    gram = np.zeros((3, 3))
    E0_parts = layout.split(0.5 * (centre.D_X - centre.D_S))
    E1_parts = layout.split(0.5 * (slope.D_X - slope.D_S))
    spectra = map(layout.split_values, (iterate.v, np.broadcast_to(iterate.c, layout.n)))
    for algebra, E0, E1, v, c in zip(workspace.algebras, E0_parts, E1_parts, *spectra, strict=True):
        mixed = algebra.product(E0, E1)
        symmetric = [algebra.gram(E0), mixed + algebra.transposed(mixed), algebra.gram(E1)]
        # W² − (1 − θ)I = ((1 + V)²/4 − 1) + θ(1 − V)/2 + θ²/4
        diagonals = (c + v) ** 2 / 4 - c * c, (1 - v / c) / 2, 0.25 / (c * c)
        for term, diagonal in zip(symmetric, diagonals, strict=True):
            algebra.diagonal(term)[:] -= diagonal
            if iterate.centre is not None:
                term /= c[:, :1, None]
        gram += _gram(symmetric)
        del mixed, symmetric
        spread = -0.5 * np.subtract(*algebra.pairs(v / c, E0.shape))
        gram[:2, :2] -= _gram([E0 * spread, E1 * spread])

    def distance(theta: Array) -> Array:
        powers = theta[:, None] ** np.arange(3)
        return np.sqrt(np.abs(np.vecdot(powers @ gram, powers))) / (1 - theta)

    return distance


def _gram(terms: list[Array]) -> Array:
    return np.array([[np.vdot(first, second) for second in terms] for first in terms])
