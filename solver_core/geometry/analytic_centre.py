"""The analytic centre of a set within a box. From there, rays find its boundary evenly."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver_core.algebra import Array, norm
from solver_core.geometry.box import Box
from solver_core.geometry.pencil import Check, Pencil, Rays

_MOST_MOVES = 60
_SHARES = np.geomspace(1e-3, 0.9, 24)  # of the way to the boundary


class AnalyticCentre(NamedTuple):
    """The rays are in coordinates w, with u = point + axes·w, in which the set is roundish."""

    point: Array
    axes: Array
    rays: Rays  # the last stack is the box's walls

    def placed(self, w: Array) -> Array:
        return self.point + w @ self.axes.T


def find_analytic_centre(
    pencil: Pencil, box: Box, guesses: Sequence[Array], check: Check
) -> AnalyticCentre | None:
    """Near the analytic centre of the set within the box, or None if no inner point is found.

    From near the boundary, most of it would be seen at a glancing angle.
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
