"""The analytic centre of a set within a box, and a plane set's outline as seen from there."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver_core.explain.geometry.box import Box
from solver_core.explain.geometry.pencil import Pencil, Rays
from solver_core.linalg import Array, norm
from solver_core.progress import Check

_MOST_MOVES = 60
_SHARES = np.geomspace(1e-3, 0.9, 24)  # of the way to the boundary
_MOST_ROUNDS = 50
_MOST_CORNERS = 2000


class AnalyticCentre(NamedTuple):
    """A centre with its rays, in coordinates w that make the set roundish: u = point + axes·w."""

    point: Array
    axes: Array
    rays: Rays  # the last stack is the box's walls

    def placed(self, w: Array) -> Array:
        return self.point + w @ self.axes.T


def find_analytic_centre(
    pencil: Pencil, box: Box, guesses: Sequence[Array], check: Check
) -> AnalyticCentre | None:
    """Find a point near the analytic centre of the set within the box, or None if none is found.

    Rays from there meet the boundary evenly. From near the boundary, they would meet most of it at
    a glancing angle.
    """
    centre, boxed, found = pencil.inner_point(box, guesses, check), pencil.within(box), None
    for _ in range(0 if centre is None else _MOST_MOVES):
        assert centre is not None
        try:
            rays = boxed.seen_from(centre)
            axes = rays.dikin_axes()
        except np.linalg.LinAlgError:
            break
        if not (np.isfinite(axes).all() and (turn := np.linalg.slogdet(axes).sign)):
            break
        axes[:, 0] *= turn
        found = AnalyticCentre(centre, axes, rays.along(axes))
        inwards = -found.rays.gradient()
        if norm(inwards) < 0.7:
            break
        # The barrier along that line is −Σ log(1 − tλ), for the ray's eigenvalues λ.
        values = found.rays.eigenvalues(inwards)
        lengths = _SHARES / values.max()
        barrier = -np.log1p(-np.outer(lengths, values)).sum(axis=1)
        centre = found.placed(lengths[barrier.argmin()] * inwards)
        check()
    return found


def outline(centre: AnalyticCentre, tolerance: float, check: Check) -> Array:
    """Return the corners of a polygon, anticlockwise, that lie on the boundary of a plane set.

    A ray through the middle of each edge gives a new corner, until that lies within `tolerance`,
    relative to the ray. The rule is affine invariant, so needles come out as well as discs.
    """
    count = 8 * math.ceil(math.pi / math.sqrt(8 * tolerance) / 8)  # half of what a disc needs
    corners = np.exp(2j * np.pi / count * np.arange(count)).view(float).reshape(-1, 2)
    corners /= centre.rays.gauge(corners, check)[:, None]
    open_edges = np.arange(len(corners))
    for _ in range(_MOST_ROUNDS):
        if len(open_edges) == 0 or len(corners) > _MOST_CORNERS:
            break
        middles = (corners[open_edges] + corners[(open_edges + 1) % len(corners)]) / 2
        gauges = centre.rays.gauge(middles, check)
        order = np.concatenate([np.arange(len(corners)), open_edges]).argsort(kind="stable")
        corners = np.concatenate([corners, middles / gauges[:, None]])[order]
        rough = (open_edges + np.arange(len(open_edges)))[gauges < 1 - tolerance]
        open_edges = (rough[:, None] + [0, 1]).ravel()
    return centre.placed(corners)
