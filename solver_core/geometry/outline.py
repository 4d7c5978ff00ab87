"""A set in the plane, as a polygon whose corners lie on its boundary."""

import numpy as np

from solver_core.algebra import Array
from solver_core.geometry.analytic_centre import AnalyticCentre
from solver_core.geometry.pencil import Check

_MOST_ROUNDS = 50
_MOST_CORNERS = 2000
_COMPASS = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)], float)


def outline(centre: AnalyticCentre, tolerance: float, check: Check) -> Array:
    """The corners, anticlockwise.

    A ray through the middle of each side gives a new corner, until that lies within `tolerance`,
    relative to the ray. The rule is affine invariant, so needles come out as well as discs.
    """
    corners = _COMPASS / centre.rays.gauge(_COMPASS, check)[:, None]
    open_sides = np.arange(len(corners))
    for _ in range(_MOST_ROUNDS):
        if len(open_sides) == 0 or len(corners) > _MOST_CORNERS:
            break
        middles = (corners[open_sides] + corners[(open_sides + 1) % len(corners)]) / 2
        gauges = centre.rays.gauge(middles, check)
        corners = np.insert(corners, open_sides + 1, middles / gauges[:, None], axis=0)
        rough = (open_sides + np.arange(len(open_sides)))[gauges < 1 - tolerance]
        open_sides = np.column_stack([rough, rough + 1]).ravel()
    return centre.placed(corners)
