"""Draw sets and paths as a plot. This is quick, so a body turns without being computed again."""

from dataclasses import replace
from typing import Any, cast

import numpy as np

from fullnt_gui.plots.colours import Colour, Ink
from fullnt_gui.plots.description import UNIT_CIRCLE, Arrow, Line, Mark, Plot, Text
from fullnt_gui.plots.geometry import axes_3d, shading
from fullnt_gui.plots.geometry.projection import Projection, ascent
from fullnt_gui.plots.geometry.slice_geometry import Camera, SliceGeometry
from fullnt_gui.plots.scales import LINEAR
from solver_core.explain.geometry import Body, Shape, corners_of
from solver_core.linalg import Array, norm

EXPLANATION = (
    "Each iterate is feasible for a perturbed problem, whose set is {y : C − νR_d⁰ − Σ yᵢAᵢ ⪰ 0}. "
    "The perturbed path is that problem's own central path, and δ measures the distance from one "
    "point of it, the μ-centre. As ν falls to 0 they become the true set and the central "
    "path. The Dikin ellipse is the unit ball of the barrier's metric, and lies inside the set."
)
TRUE_SET, PERTURBED_SET, BLOCKS = "true set (ν = 0)", "perturbed set", "each block's true set"
NEXT_SET = "set that the step must land in"
OBJECTIVE, OPTIMUM = "objective b", "optimum"
_DIKIN, _LEVEL, _CURRENT = "Dikin ellipse", "equal bᵀy", "current y"
_CENTRAL_PATH, PERTURBED_PATH = "central path", "perturbed path"
_ITERATES, _STEP, _PREVIEW = "iterates", "step", "preview"
_TARGET, _CENTRE = "centre aimed at", "μ-centre (δ = 0)"
_MEANINGS = {
    TRUE_SET: "The y that are feasible for the dual problem: those with C − Σ yᵢAᵢ ⪰ 0.",
    PERTURBED_SET: "The true set, enlarged by the share ν of the starting infeasibility so that "
    "it holds the iterate. Faint outlines are earlier ones.",
    BLOCKS: "The y that one block allows. A feasible y would lie in all of these.",
    NEXT_SET: "The perturbed set after this step. If the step ends outside it, S leaves the cone.",
    _DIKIN: "The unit ball of the barrier's metric at y. It lies inside the perturbed set, and "
    "flattens near its boundary.",
    _LEVEL: "All y on this line or plane have the same objective bᵀy.",
    OBJECTIVE: "The direction in which bᵀy grows. The optimum lies farthest that way.",
    OPTIMUM: "The feasible y with the largest bᵀy.",
    _CENTRAL_PATH: "The points with XS = μI, from the middle of the true set to the optimum.",
    PERTURBED_PATH: "The central path of the perturbed problem. It becomes the true one at ν = 0.",
    _ITERATES: "The y of the iterations so far, in the run's colour.",
    _CURRENT: "The y of the iteration under the cursor.",
    _STEP: "The Newton step that led to this iterate or, at a start, the one that leaves it.",
    _PREVIEW: "The step with the θ that is previewed in the Step tab.",
    _TARGET: "The point of the perturbed path at which the step aims.",
    _CENTRE: "The point of the perturbed path for the current μ. δ is the distance from it.",
}
_MOST_DOTTED_ITERATES = 80


def geometry_plot(geometry: SliceGeometry, camera: Camera) -> Plot:
    view, labels = Projection(geometry, camera), geometry.axis_labels
    if view.is_flat:
        x_range, y_range = zip(
            geometry.frame.low.tolist(), geometry.frame.high.tolist(), strict=True
        )
    else:
        x_range, y_range = axes_3d.ranges(view)
    if camera not in geometry.backdrop:
        geometry.backdrop.clear()
        geometry.backdrop[camera] = [
            *(_flat_sets if view.is_flat else _bodies)(geometry, view),
            *view.path(PERTURBED_PATH, Ink.DUAL, geometry.perturbed_path, width=1.2),
            *view.path(_CENTRAL_PATH, Ink.EDGE, geometry.central_path, dash="dashed", width=2.0),
        ]
    marks = [*geometry.backdrop[camera], *([] if view.is_flat else _shadows(geometry, view))]
    marks += [*_dikin(geometry, view), *_objective(geometry, view), *_paths(geometry, view)]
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
        meanings=_MEANINGS
        | {other.label: "Another run that is ticked." for other in geometry.others},
        backdrop=len(geometry.backdrop[camera]),
        lists_only_seen=True,
    )


def _entry(entry: str, marks: list[Mark]) -> list[Mark]:
    """Make the marks one entry of the legend."""
    return [replace(mark, part_of=entry) for mark in marks]


def _flat_sets(geometry: SliceGeometry, view: Projection) -> list[Mark]:
    def filled(label: str, ink: Ink, shape: Shape | None, fill: float, **style: Any) -> list[Mark]:
        is_polygon = isinstance(shape, np.ndarray)
        return [Line(label, ink, *view.xy(shape), fill, **style)] if is_polygon else []  # type: ignore[arg-type]

    marks: list[Mark] = []
    for contour in geometry.earlier:
        marks += filled("", Ink.DUAL, contour, 0.03, width=0.8, opacity=0.4, part_of=PERTURBED_SET)
    marks += filled(PERTURBED_SET, Ink.DUAL, geometry.perturbed, 0.16, width=2.2)
    marks += filled("", Ink.PAPER, geometry.true, 0.92, width=0, part_of=TRUE_SET)
    marks += filled(TRUE_SET, Ink.SKY, geometry.true, 0.26, width=1.6)
    marks += filled(NEXT_SET, Ink.GAP, geometry.next_set, 0.05, width=1.5, dash="dashed")
    for block in geometry.blocks.values():
        is_whole = geometry.frame.grown(3).holds(corners_of(block))  # half-planes would tint it all
        marks += filled(
            BLOCKS, Ink.SKY, block, 0.4 / (1 + len(geometry.blocks)) * is_whole, width=1.3
        )
    return marks + _block_numbers(geometry)


def _block_numbers(geometry: SliceGeometry) -> list[Mark]:
    """Number each block just inside its boundary, away from the middle and the other boundaries."""
    inner, marks = geometry.frame.grown(0.92), list[Mark]()
    outlines = {i: _evenly_spaced(corners_of(shape)) for i, shape in geometry.blocks.items()}
    for i, outline in outlines.items():
        inwards = (outline.mean(axis=0) - outline) / inner.half
        places = outline + 0.09 * inwards / np.hypot(*inwards.T)[:, None] * inner.half
        places = places[((inner.low < places) & (places < inner.high)).all(axis=1)]
        others = np.vstack([inner.corners, *(each for j, each in outlines.items() if j != i)])
        if len(places) and np.ptp(outline / inner.half, axis=0).min() > 0.3:
            here, there = (each / inner.half @ (1, 1j) for each in (places, others))
            room = np.abs(here[:, None] - there).min(axis=1)
            room += np.hypot(*((places - inner.centre) / inner.half).T) / 2
            marks.append(Text(str(i + 1), Ink.EDGE, *places[room.argmax()], part_of=BLOCKS))
    return marks


def _evenly_spaced(polygon: Array) -> Array:
    closed = np.vstack([polygon, polygon[:1]])
    lengths = np.append(0, np.hypot(*np.diff(closed, axis=0).T).cumsum())
    along = np.linspace(0, lengths[-1], 72, endpoint=False)
    return np.column_stack([np.interp(along, lengths, values) for values in closed.T])


def _bodies(geometry: SliceGeometry, view: Projection) -> list[Mark]:
    """Draw the bodies between the walls, with shadows on the floor to give the picture depth."""
    marks = axes_3d.walls(view, geometry.axis_labels)
    for label, body in ((PERTURBED_SET, geometry.perturbed), (TRUE_SET, geometry.true)):
        if isinstance(body, Body):
            for loop in body.contours(body.normals[:, 2]):
                shadow = view.xy(_on_the_floor(loop, view))
                marks.append(Line("", Ink.FAINT, *shadow, 0.09, width=0, part_of=label))
    if isinstance(geometry.perturbed, Body):
        marks += shading.shell(PERTURBED_SET, geometry.perturbed, view, Ink.DUAL)
    if isinstance(geometry.next_set, Body):
        marks += shading.shell(NEXT_SET, geometry.next_set, view, Ink.GAP)
    if isinstance(geometry.true, Body):
        marks += shading.solid(TRUE_SET, geometry.true, view)
    for block in geometry.blocks.values():
        if isinstance(block, Body):
            marks += shading.shell(BLOCKS, block, view, Ink.SKY)
    return marks


def _on_the_floor(points: Array, view: Projection) -> Array:
    return np.column_stack([points[:, :2], np.full(len(points), axes_3d.floor_level(view))])


def _shadows(geometry: SliceGeometry, view: Projection) -> list[Mark]:
    """Draw the run's shadow on the floor, as from a light straight above."""
    marks, point, ink, entry = list[Mark](), geometry.optimum, cast(Colour, Ink.EDGE), OPTIMUM
    if geometry.iterates is not None:
        point, ink, entry = geometry.point, geometry.ink, _CURRENT
        shadow = _on_the_floor(geometry.iterates, view)
        marks += view.path("", ink, shadow, width=1.0, opacity=0.25, part_of=_ITERATES)
    if point is not None:
        foot = _on_the_floor(point[None], view)
        plumb = view.path("", ink, np.vstack([foot, point]), width=1.0, dash="dotted", opacity=0.5)
        marks += _entry(entry, plumb + view.dots("", ink, foot, 5.0, opacity=0.35))
    return marks


def _dikin(geometry: SliceGeometry, view: Projection) -> list[Mark]:
    if geometry.dikin_axes is None or geometry.point is None:
        return []
    # These directions of the unit ball make the outline, and the other one points at the eye.
    rim = np.linalg.svd(view.axes[:2] / view.unit @ geometry.dikin_axes, full_matrices=False)[2]
    outline = geometry.point + UNIT_CIRCLE @ rim @ geometry.dikin_axes.T
    label = _DIKIN if view.is_flat else "Dikin ellipsoid"
    marks: list[Mark] = [Line(label, geometry.ink, *view.xy(outline), 0.1, width=1.0, opacity=0.7)]
    if not view.is_flat:
        level = np.linalg.svd(geometry.dikin_axes[2:])[2][1:]
        equator = geometry.point + UNIT_CIRCLE @ level @ geometry.dikin_axes.T
        marks.append(Line("", geometry.ink, *view.xy(equator), width=0.8, opacity=0.4))
    return _entry(_DIKIN, marks)


def _objective(geometry: SliceGeometry, view: Projection) -> list[Mark]:
    """Draw the direction of ascent, and the level set through the optimum or the current point."""
    b, point = geometry.objective, geometry.point
    if point is None or not b.any() or geometry.has_logarithms:
        return []
    through = point if geometry.optimum is None else geometry.optimum
    marks: list[Mark] = []
    if view.is_flat:
        along = np.array([-b[1], b[0]]) / norm(b)
        along *= 6 / np.abs(along / geometry.frame.half).max()
        level = np.array([through - along, through + along])
        marks += view.path(_LEVEL, Ink.FAINT, level, dash="dotted", width=1.1)
    elif isinstance(body := geometry.perturbed, Body):
        cut, _ = body.cut((body.vertices - through) @ b)
        if len(cut) > 2:
            style: Any = {"width": 1.0, "opacity": 0.6, "dash": "dotted"}
            marks.append(Line(_LEVEL, Ink.TEXT, *view.xy(cut), 0.05, **style))
    point = point if geometry.pivot is None else geometry.pivot
    tip = point + ascent(geometry, view)
    if geometry.pivot is not None:  # the handle to drag it by
        marks += view.dots("", Ink.TEXT, tip, 24.0, opacity=0.14, part_of=OBJECTIVE)
    elif view.is_flat:
        return [*marks, Arrow(OBJECTIVE, Ink.TEXT, point, tip - point, width=1.6)]
    arrow = view.xy(np.array([point, tip]))
    return [*marks, Line(OBJECTIVE, Ink.TEXT, *arrow, has_head=True, width=1.6)]


def _paths(geometry: SliceGeometry, view: Projection) -> list[Mark]:
    marks: list[Mark] = []
    for label, ink, points in geometry.others:
        marks += view.path(label, ink, points, width=1.3, opacity=0.85)
        if len(points) <= _MOST_DOTTED_ITERATES:
            marks += view.dots("", ink, points, 3.5, opacity=0.85, part_of=label)
    if geometry.iterates is not None:
        label = _ITERATES if geometry.slice.is_whole else "iterates, projected"
        marks += view.path(label, geometry.ink, geometry.iterates, width=2.0, part_of=_ITERATES)
        latest, (low, high) = geometry.iterates[-400:], geometry.frame
        near = latest[((low < latest) & (latest < high)).all(axis=1)]
        if 0 < len(near) <= _MOST_DOTTED_ITERATES:
            marks += view.dots("", geometry.ink, near, 4.5, part_of=_ITERATES)
    return marks


def _step(geometry: SliceGeometry, view: Projection) -> list[Mark]:
    if geometry.iterates is None:
        return view.dots(OPTIMUM, Ink.EDGE, geometry.optimum, 9.0)
    arrow: Any = {"width": 2.3, "has_head": True}
    return [
        *view.dots("", geometry.ink, geometry.point, 20.0, opacity=0.2, part_of=_CURRENT),
        *view.dots(_TARGET, Ink.DUAL, geometry.target, 9.5, is_hollow=True),
        *view.dots(_CENTRE, Ink.DUAL, geometry.centre, 6.5),
        *view.dots(_CURRENT, geometry.ink, geometry.point, 7.5),
        *view.path(geometry.step_label, Ink.STEP, geometry.step, part_of=_STEP, **arrow),
        *view.path(geometry.preview_label, Ink.GAP, geometry.preview, part_of=_PREVIEW, **arrow),
    ]
