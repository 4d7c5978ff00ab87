"""A convex body as plain filled outlines, which need no depth sort and stay smooth in any export.

Light is laid on in thin layers. Each covers the faces whose normals lie in a cap of the sphere, and
the caps shrink from all that the eye sees to the highlight.
"""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Line, Mark
from fullnt_gui.plots.geometry.projection import Projection
from solver_core.explain.geometry import Body, convex_hull
from solver_core.linalg import Array

_TOWARDS_THE_LIGHT = np.array([-0.62, 0.78])  # left and up
_LIGHT_ANGLE = math.radians(48)  # from the eye


def solid(label: str, body: Body, view: Projection) -> list[Mark]:
    """Draw a solid body, which hides most of what lies behind it, but not its own far edges."""
    normals = view.seen(body.normals)
    rim = _silhouette(body, normals, view)
    cuts = np.where(body.is_wall & (normals[:, 2] > 0), 1.0, -1.0)  # the frame's cuts are paler
    levels, faces = body.level_lines
    levels, is_near = levels[~body.is_wall[faces]], normals[faces[~body.is_wall[faces]], 2] > 0
    marks = [
        Line("", Ink.PAPER, *rim, 0.75, width=0),
        Line("", Ink.SHADE, *rim, 0.85, width=0),
        *_light_layers(body, view, Ink.LIGHT, 6, 0.04, is_behind=True),
        *_light_layers(body, view, Ink.LIGHT, 32, 0.05),
        *(Line("", Ink.PAPER, *cut, 0.3, width=0) for cut in _loops(body, cuts, view)),
        *view.strokes(Ink.EDGE, levels[~is_near], width=0.7, opacity=0.09),
        *view.strokes(Ink.EDGE, levels[is_near], width=0.7, opacity=0.3),
        *_creases(body, normals, view, Ink.EDGE, 1.3),
        Line("", Ink.EDGE, *rim, 0.0, width=1.3),
        *view.dots("", Ink.EDGE, body.corners, 4.5, opacity=0.85),
        Line(label, Ink.SKY, np.empty(0), np.empty(0), 0.45, width=1.3),
    ]
    return [replace(mark, part_of=label) for mark in marks]


def shell(label: str, body: Body, view: Projection, ink: Ink) -> list[Mark]:
    """Draw a transparent body, darkest at its rim."""
    normals = view.seen(body.normals)
    rim = _silhouette(body, normals, view)
    marks = [
        Line(label, ink, *rim, 0.24, width=1.6),
        *_light_layers(body, view, Ink.PAPER, 8, 0.13),
        *_creases(body, normals, view, ink, 0.9),
        Line("", ink, *rim, 0.0, width=1.6),
    ]
    return [replace(mark, part_of=label) for mark in marks]


def _silhouette(body: Body, normals: Array, view: Projection) -> tuple[Array, Array]:
    """Return the outline as a convex hull, since the contour doubles back at an edge-on face."""
    points = view.positions(np.vstack(body.contours(normals[:, 2])))
    x, y = points[convex_hull(points).vertices].T
    return x, y


def _loops(body: Body, heights: Array, view: Projection) -> list[tuple[Array, Array]]:
    return [view.xy(loop) for loop in body.contours(heights)]


def _light_layers(
    body: Body, view: Projection, ink: Ink, count: int, opacity: float, is_behind: bool = False
) -> list[Mark]:
    stretch = 2.0 ** np.log2(view.unit / view.unit.max()).round(1)  # so that it seldom changes
    turn = stretch[:, None] * view.axes.T * (-1 if is_behind else 1)
    loops = _lit_loops(body, turn.tobytes(), count)
    return [Line("", ink, *view.xy(loop), opacity, width=0) for loop in loops]


@lru_cache(6)
def _lit_loops(body: Body, turn: bytes, count: int) -> list[Array]:
    """Find the layers in space. They stay the same while the frame only grows or shrinks."""
    normals = body.normals @ np.frombuffer(turn).reshape(3, 3)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    loops = []
    for share in (np.arange(count) + 0.5) / count:
        tilt, radius = share * _LIGHT_ANGLE, (1 - share) * math.pi / 2
        middle = np.append(math.sin(tilt) * _TOWARDS_THE_LIGHT, math.cos(tilt))
        loops += body.contours(normals @ middle - math.cos(radius))
    return loops


def _creases(body: Body, normals: Array, view: Projection, ink: Ink, width: float) -> list[Mark]:
    """Draw the edges, fainter where they only come from the frame cutting the set."""
    ends, beside = body.edges, body.beside
    is_near, is_cut = (normals[beside, 2] > 0).any(axis=1), body.is_wall[beside].any(axis=1)
    return [
        *view.strokes(ink, ends[~is_near], width=0.9, opacity=0.4),
        *view.strokes(ink, ends[is_near & is_cut], width=0.9, opacity=0.45),
        *view.strokes(ink, ends[is_near & ~is_cut], width=width),
    ]
