"""A set's corners to rounding, and the straight edges between them."""

from itertools import combinations

import numpy as np

from solver_core.algebra import Array, norm
from solver_core.geometry.pencil import Rays

_NEWTON_STEPS = 6
_EXACT = 1e-6
_MOST_CORNERS_TO_JOIN = 12


def corners_near(guesses: Array, rays: Rays, tolerance: float) -> Array:
    """Each once. The guesses are within `tolerance` of the boundary, and may be near no corner."""
    corners: list[Array] = []
    for guess in guesses:
        tries = (_corner_near(guess, rays, small) for small in (5 * tolerance, _EXACT))
        corner = next((found for found in tries if found is not None), None)
        if corner is not None and all(norm(corner - known) > _EXACT for known in corners):
            corners.append(corner)
    return np.reshape(corners, (-1, 3))


def _corner_near(w: Array, rays: Rays, small: float) -> Array | None:
    """At a corner UᵀF(w)U = 0 fixes w, where U spans F's kernel. So Newton's method finds it."""
    for _ in range(_NEWTON_STEPS):
        slopes, values = [], []
        for stack in rays.stacks:
            gauges, vectors = np.linalg.eigh(np.tensordot(w, stack, 1))  # F(w) = I − Σ wᵢAᵢ
            for piece in np.flatnonzero(gauges[:, -1] > 1 - small):
                U = vectors[piece][:, gauges[piece] > 1 - small]
                slopes.append((U.T @ stack[:, piece] @ U).reshape(3, -1))
                values.append(np.eye(U.shape[1]).ravel())
        if not slopes:
            return None
        J, wanted = np.hstack(slopes).T, np.concatenate(values)
        solution, _, rank, _ = np.linalg.lstsq(J, wanted, rcond=1e-3)
        if rank < 3:
            return None
        if norm(J @ w - wanted) < 1e-3 * _EXACT:
            return w
        w = np.asarray(solution, float)
    return None


def straight_edges(corners: Array, rays: Rays) -> Array:
    """From corner to corner, where the surface is smooth across them, as the elliptope's is."""
    edges = []
    for start, end in combinations(corners if len(corners) <= _MOST_CORNERS_TO_JOIN else [], 2):
        middle = ((start + end) / 2)[None]
        if abs(rays.gauge(middle)[0] - 1) < _EXACT:
            aside = np.cross(rays.tangents(middle)[0], end - start)
            aside *= 0.1 * norm(middle[0]) / norm(aside)
            if rays.gauge(middle + np.array([aside, -aside])).min() > 1 + 10 * _EXACT:
                edges.append((start, end))
    return np.reshape(edges, (-1, 2, 3))
