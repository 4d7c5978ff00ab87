"""A set in the plane, as a polygon whose corners lie on its boundary."""

import math

import numpy as np

from solver_core.algebra import Array
from solver_core.geometry.analytic_centre import AnalyticCentre
from solver_core.geometry.pencil import Check

_MOST_ROUNDS = 50
_MOST_CORNERS = 2000


def outline(centre: AnalyticCentre, tolerance: float, check: Check) -> Array:
    """The corners, anticlockwise.

    A ray through the middle of each side gives a new corner, until that lies within `tolerance`,
    relative to the ray. The rule is affine invariant, so needles come out as well as discs.
    """
    count = 8 * math.ceil(math.pi / math.sqrt(8 * tolerance) / 8)  # half of what a disc needs
    corners = np.exp(2j * np.pi / count * np.arange(count)).view(float).reshape(-1, 2)
    corners /= centre.rays.gauge(corners, check)[:, None]
    open_sides = np.arange(len(corners))
    for _ in range(_MOST_ROUNDS):
        if len(open_sides) == 0 or len(corners) > _MOST_CORNERS:
            break
        middles = (corners[open_sides] + corners[(open_sides + 1) % len(corners)]) / 2
        gauges = centre.rays.gauge(middles, check)
        order = np.concatenate([np.arange(len(corners)), open_sides]).argsort(kind="stable")
        corners = np.concatenate([corners, middles / gauges[:, None]])[order]
        rough = (open_sides + np.arange(len(open_sides)))[gauges < 1 - tolerance]
        open_sides = (rough[:, None] + [0, 1]).ravel()
    return centre.placed(corners)
