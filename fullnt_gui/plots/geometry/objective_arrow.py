"""The objective's arrow, and the b that would put its tip at a place."""

import math

import numpy as np

from fullnt_gui.plots.geometry.projection import Projection
from fullnt_gui.plots.geometry.slice_geometry import SliceGeometry
from solver_core.algebra import Array, norm

_LENGTH = 0.42  # of half the frame
_DIGITS = 3


def ascent(geometry: SliceGeometry, view: Projection) -> Array:
    """At right angles to the objective's level, as that is drawn."""
    gradient = geometry.objective * view.unit
    return _LENGTH * gradient / (norm(gradient) or 1.0) * view.unit


def objective_towards(geometry: SliceGeometry, view: Projection, position: Array) -> Array:
    """A b of about the same length, in few digits.

    In space the tip moves on a sphere, and stays on the side of it where it is: near or far.
    """
    assert geometry.point is not None
    b, offset = geometry.objective, position - view.positions(geometry.point)
    if view.is_flat:
        gradient = offset / view.unit
    else:
        depth = math.sqrt(max(_LENGTH**2 - norm(offset) ** 2, (0.02 * _LENGTH) ** 2))
        side = view.axes[2] @ (b * view.unit)
        gradient = np.append(offset, math.copysign(depth, side)) @ view.axes
    if not gradient.any():
        return b
    towards = gradient / view.unit
    towards *= (norm(b) or 1.0) / norm(towards)
    # An entry along a long axis may be small and still turn the arrow.
    sizes = norm(towards * view.unit) / view.unit
    places = _DIGITS - 1 - np.floor(np.log10(sizes)).astype(int)
    return np.array(list(map(round, towards.tolist(), places.tolist())))
