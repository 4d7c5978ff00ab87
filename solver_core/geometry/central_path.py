"""The central path of (D) for m = 2: y(μ) maximises bᵀy + μ log det F(y)."""

import math

import numpy as np

from solver_core.algebra import Array, norm
from solver_core.geometry.pencil import Pencil

_POINTS = 90
_MOST_NEWTON_STEPS = 200


def central_path(pencil: Pencil, b: Array, inside: Array, size: float) -> Array | None:
    """Points of the path as μ falls, across a picture of this size. None if there is no path."""
    points, y = [], inside
    for mu in (norm(b) or 1.0) * size * np.geomspace(30, 1e-7, _POINTS):
        centre = _centre(pencil, b / mu, y)
        if centre is None:
            break
        points.append(y := centre)
    return np.array(points) if len(points) > 1 else None


def _centre(pencil: Pencil, pull: Array, y: Array) -> Array | None:
    """Damped Newton steps, which stay inside because the barrier is self-concordant."""
    for _ in range(_MOST_NEWTON_STEPS):
        try:
            gradient, hessian = pencil.seen_from(y).barrier_derivatives()
            step = np.linalg.solve(hessian, pull - gradient)
        except np.linalg.LinAlgError:
            return None
        decrement = math.sqrt(abs(step @ (pull - gradient)))
        if not math.isfinite(decrement):
            return None
        y = y + step / (1 + decrement)
        if decrement < 1e-3:
            return y
    return None
