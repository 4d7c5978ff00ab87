"""The dual feasible set, closing in on the true one."""

import numpy as np

from fullnt_gui.plots.description import Arrow, Dots, Line, Mark, Plot
from fullnt_gui.plots.notation import number
from fullnt_gui.plots.palette import Ink
from fullnt_gui.plots.scales import LINEAR
from solver_core.algebra import Array, norm
from solver_core.geometry import Section
from solver_core.record import Run

EXPLANATION = (
    "Each iterate is feasible for a perturbed problem, whose set is {y : C − νR_d⁰ − Σ yᵢAᵢ ⪰ 0}. "
    "As ν falls to 0 it becomes the true set."
)
_MOST_PATH_POINTS = 1500
_MOST_DOTTED_ITERATES = 80
_MOST_SQUARE_ASPECT = 3


def geometry_plot(run: Run, k: int, axes: tuple[int, int], section: Section) -> Plot:
    is_whole, frame, nu = run.problem.m == 2, section.frame, run.trace.row(k).nu
    x_label, y_label = (f"y_{axis + 1}" for axis in axes)
    marks = [*_sets(section), *_objective(run.problem.b[list(axes)], section)]
    if section.central_path is not None:
        marks.append(
            Line("central path", Ink.GAP, *_xy(section.central_path), dash="dashed", width=1.6)
        )
    path = np.vstack([_path(run, k, axes), section.point])
    label = "iterates" if is_whole else "iterates, projected"
    marks.append(Line(label, Ink.V, *_xy(path), width=2.0))
    if len(path) <= _MOST_DOTTED_ITERATES:
        marks.append(Dots("", Ink.V, *_xy(path), 4.5))
    x, y = section.point[:, None]
    marks += [Dots("", Ink.V, x, y, 22.0, opacity=0.2), Dots("", Ink.PAPER, x, y, 12.0)]
    marks.append(Dots("current y", Ink.V, x, y, 9.0))

    title = (
        "Dual feasible set" if is_whole else "Slice of the dual feasible set through the current y"
    )
    title += f", k = {k:,}, ν = {number(nu, 3)}"
    return Plot(
        title,
        x_label,
        y_label,
        tuple(marks),
        x_scale=LINEAR,
        x_range=(frame.left, frame.right),
        y_range=(frame.bottom, frame.top),
        has_equal_axes=bool(frame.half.max() <= _MOST_SQUARE_ASPECT * frame.half.min()),
        explanation=EXPLANATION,
    )


def missing_sets(section: Section, m: int) -> str:
    """Why the true set is not drawn, if it is not."""
    if section.true is not None:
        return ""
    return f"No inner point of the true set was found in this {'view' if m == 2 else 'slice'}."


def _xy(points: Array) -> tuple[Array, Array]:
    return points[:, 0], points[:, 1]


def _sets(section: Section) -> list[Mark]:
    marks: list[Mark] = [
        Line("", Ink.DUAL, *_xy(contour), fill=0.03, width=0.8, opacity=0.4)
        for contour in section.earlier
    ]
    if section.perturbed is not None:
        marks.append(Line("perturbed set", Ink.DUAL, *_xy(section.perturbed), fill=0.16, width=2.2))
    if section.true is not None:
        marks.append(Line("", Ink.PAPER, *_xy(section.true), fill=0.92, width=0))
        marks.append(Line("true set (ν = 0)", Ink.SKY, *_xy(section.true), fill=0.26, width=1.6))
    marks += [
        Line("each block's true set", Ink.SKY, *_xy(block), fill=0.14, width=1.3)
        for block in section.blocks
    ]
    return marks


def _objective(b: Array, section: Section) -> list[Mark]:
    """The direction of ascent, and the level line through the point."""
    if not b.any():
        return []
    along = np.array([-b[1], b[0]]) / norm(b)
    along *= 6 / np.abs(along / section.frame.half).max()
    ends = np.array([section.point - along, section.point + along])
    return [
        Line("equal bᵀy", Ink.FAINT, *_xy(ends), dash="dotted", width=1.1),
        Arrow("objective b", Ink.TEXT, section.point, b, width=1.6),
    ]


def _path(run: Run, k: int, axes: tuple[int, int]) -> Array:
    """The earlier y of this attempt: all of the latest, and a sample of the rest."""
    rows, stride = run.path.view()
    first, stop = -(-run.trace.start_of(k) // stride), min(len(rows), -(-k // stride))
    recent = max(first, stop - _MOST_PATH_POINTS // 3)
    sample = np.arange(first, recent, max(1, (recent - first) // _MOST_PATH_POINTS + 1))
    return rows[np.ix_(np.append(sample, np.arange(recent, stop)), np.array(axes))]
