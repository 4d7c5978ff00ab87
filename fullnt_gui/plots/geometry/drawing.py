"""Draw sets and paths as a plot. This is quick, so a body turns without being computed again."""

from typing import Any

import numpy as np

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import UNIT_CIRCLE, Arrow, Line, Mark, Plot
from fullnt_gui.plots.geometry import axes_3d, shading
from fullnt_gui.plots.geometry.projection import Projection, ascent
from fullnt_gui.plots.geometry.slice_geometry import Camera, SliceGeometry
from fullnt_gui.plots.scales import LINEAR
from solver_core.algebra import Array, norm
from solver_core.geometry import Body, Shape

EXPLANATION = (
    "Each iterate is feasible for a perturbed problem, whose set is {y : C − νR_d⁰ − Σ yᵢAᵢ ⪰ 0}. "
    "The perturbed path is that problem's own central path, and δ measures the distance from one "
    "point of it, the μ-centre. As ν falls to 0 they become the true set and the central "
    "path. The Dikin ellipse is the unit ball of the barrier's metric, and lies inside the set."
)
TRUE_SET, PERTURBED_SET, BLOCKS = "true set (ν = 0)", "perturbed set", "each block's true set"
NEXT_SET = "set that it must land in"
OBJECTIVE, OPTIMUM = "objective b", "optimum"
_MOST_DOTTED_ITERATES = 80


def geometry_plot(geometry: SliceGeometry, camera: Camera) -> Plot:
    view, labels = Projection(geometry, camera), geometry.axis_labels
    if view.is_flat:
        x_range, y_range = zip(
            geometry.frame.low.tolist(), geometry.frame.high.tolist(), strict=True
        )
        ground = _flat_sets(geometry, view)
    else:
        x_range, y_range = axes_3d.ranges(view)
        ground = [*axes_3d.walls(view, labels), *_shadows(geometry, view), *_bodies(geometry, view)]
    marks = [*ground, *_dikin(geometry, view), *_objective(geometry, view), *_paths(geometry, view)]
    return Plot(
        geometry.title,
        labels[0] if view.is_flat else "",
        labels[1] if view.is_flat else "",
        (*marks, *_step(geometry, view)),
        x_scale=LINEAR,
        x_range=x_range,
        y_range=y_range,
        has_equal_axes=geometry.has_equal_axes or not view.is_flat,
        has_axes=view.is_flat,
        explanation=EXPLANATION,
    )


def _flat_sets(geometry: SliceGeometry, view: Projection) -> list[Mark]:
    def filled(label: str, ink: Ink, shape: Shape | None, fill: float, **style: Any) -> list[Mark]:
        is_polygon = isinstance(shape, np.ndarray)
        return [Line(label, ink, *view.xy(shape), fill, **style)] if is_polygon else []  # type: ignore[arg-type]

    marks: list[Mark] = []
    for contour in geometry.earlier:
        marks += filled("", Ink.DUAL, contour, 0.03, width=0.8, opacity=0.4)
    marks += filled(PERTURBED_SET, Ink.DUAL, geometry.perturbed, 0.16, width=2.2)
    marks += filled("", Ink.PAPER, geometry.true, 0.92, width=0)
    marks += filled(TRUE_SET, Ink.SKY, geometry.true, 0.26, width=1.6)
    marks += filled(NEXT_SET, Ink.GAP, geometry.next_set, 0.05, width=1.5, dash="dashed")
    for block in geometry.blocks:
        marks += filled(BLOCKS, Ink.SKY, block, 0.14, width=1.3)
    return marks


def _bodies(geometry: SliceGeometry, view: Projection) -> list[Mark]:
    marks: list[Mark] = []
    if isinstance(geometry.perturbed, Body):
        marks += shading.shell(PERTURBED_SET, geometry.perturbed, view, Ink.DUAL)
    if isinstance(geometry.next_set, Body):
        marks += shading.shell(NEXT_SET, geometry.next_set, view, Ink.GAP)
    if isinstance(geometry.true, Body):
        marks += shading.solid(TRUE_SET, geometry.true, view)
    for block in geometry.blocks:
        if isinstance(block, Body):
            marks += shading.shell(BLOCKS, block, view, Ink.SKY)
    return marks


def _shadows(geometry: SliceGeometry, view: Projection) -> list[Mark]:
    """Draw shadows on the floor, as from a light straight above, to give the picture depth."""

    def dropped(points: Array) -> Array:
        return np.column_stack([points[:, :2], np.full(len(points), axes_3d.floor_level(view))])

    marks: list[Mark] = []
    for body in (geometry.perturbed, geometry.true):
        if isinstance(body, Body):
            for loop in body.contours(body.normals[:, 2]):
                marks.append(Line("", Ink.FAINT, *view.xy(dropped(loop)), 0.09, width=0))
    if geometry.iterates is not None:
        marks += view.path("", Ink.V, dropped(geometry.iterates), width=1.2, opacity=0.35)
    point, ink = (
        (geometry.optimum, Ink.EDGE) if geometry.iterates is None else (geometry.point, Ink.V)
    )
    if point is not None:
        foot = dropped(point[None])
        marks += view.path("", ink, np.vstack([foot, point]), width=1.0, dash="dotted", opacity=0.7)
        marks += view.dots("", ink, foot, 5.0, opacity=0.45)
    return marks


def _dikin(geometry: SliceGeometry, view: Projection) -> list[Mark]:
    if geometry.dikin_axes is None or geometry.point is None:
        return []
    # These directions of the unit ball make the outline, and the other one points at the eye.
    rim = np.linalg.svd(view.axes[:2] / view.unit @ geometry.dikin_axes, full_matrices=False)[2]
    outline = geometry.point + UNIT_CIRCLE @ rim @ geometry.dikin_axes.T
    label = "Dikin ellipse" if view.is_flat else "Dikin ellipsoid"
    marks: list[Mark] = [Line(label, Ink.V, *view.xy(outline), 0.1, width=1.0, opacity=0.7)]
    if not view.is_flat:
        level = np.linalg.svd(geometry.dikin_axes[2:])[2][1:]
        equator = geometry.point + UNIT_CIRCLE @ level @ geometry.dikin_axes.T
        marks.append(Line("", Ink.V, *view.xy(equator), width=0.8, opacity=0.4))
    return marks


def _objective(geometry: SliceGeometry, view: Projection) -> list[Mark]:
    """Draw the direction of ascent, and the level set through the optimum or the current point."""
    b, point = geometry.objective, geometry.point
    if point is None or not b.any():
        return []
    through = point if geometry.optimum is None else geometry.optimum
    marks: list[Mark] = []
    if view.is_flat:
        along = np.array([-b[1], b[0]]) / norm(b)
        along *= 6 / np.abs(along / geometry.frame.half).max()
        level = np.array([through - along, through + along])
        marks += view.path("equal bᵀy", Ink.FAINT, level, dash="dotted", width=1.1)
    elif isinstance(body := geometry.perturbed, Body):
        cut, _ = body.cut((body.vertices - through) @ b)
        if len(cut) > 2:
            style: Any = {"width": 1.0, "opacity": 0.6, "dash": "dotted"}
            marks.append(Line("equal bᵀy", Ink.TEXT, *view.xy(cut), 0.05, **style))
    point = point if geometry.pivot is None else geometry.pivot
    tip = point + ascent(geometry, view)
    if geometry.pivot is not None:  # the handle to drag it by
        marks += view.dots("", Ink.TEXT, tip, 24.0, opacity=0.14)
    elif view.is_flat:
        return [*marks, Arrow(OBJECTIVE, Ink.TEXT, point, tip - point, width=1.6)]
    arrow = view.xy(np.array([point, tip]))
    return [*marks, Line(OBJECTIVE, Ink.TEXT, *arrow, has_head=True, width=1.6)]


def _paths(geometry: SliceGeometry, view: Projection) -> list[Mark]:
    marks = [
        *view.path("perturbed path", Ink.DUAL, geometry.perturbed_path, width=1.2),
        *view.path("central path", Ink.EDGE, geometry.central_path, dash="dashed", width=2.0),
    ]
    for label, ink, points in geometry.others:
        dash = "dotted" if ink in (Ink.V, Ink.DUAL) else "solid"  # those inks are taken here
        marks += view.path(label, ink, points, width=1.3, opacity=0.85, dash=dash)
        if len(points) <= _MOST_DOTTED_ITERATES:
            marks += view.dots("", ink, points, 3.5, opacity=0.85)
    if geometry.iterates is not None:
        label = "iterates" if geometry.slice.is_whole else "iterates, projected"
        marks += view.path(label, Ink.V, geometry.iterates, width=2.0)
        latest, (low, high) = geometry.iterates[-400:], geometry.frame
        near = latest[((low < latest) & (latest < high)).all(axis=1)]
        if 0 < len(near) <= _MOST_DOTTED_ITERATES:
            marks += view.dots("", Ink.V, near, 4.5)
    return marks


def _step(geometry: SliceGeometry, view: Projection) -> list[Mark]:
    if geometry.iterates is None:
        return view.dots(OPTIMUM, Ink.EDGE, geometry.optimum, 9.0)
    return [
        *view.dots("", Ink.V, geometry.point, 20.0, opacity=0.2),
        *view.dots("centre aimed at", Ink.DUAL, geometry.target, 9.5, is_hollow=True),
        *view.dots("μ-centre (δ = 0)", Ink.DUAL, geometry.centre, 6.5),
        *view.dots("current y", Ink.V, geometry.point, 7.5),
        *view.path(geometry.step_label, Ink.STEP, geometry.step, width=2.4, has_head=True),
        *view.path(
            geometry.preview_label,
            Ink.GAP,
            geometry.preview,
            width=2.2,
            has_head=True,
        ),
    ]
