"""One of the user's constraints or variables: its entries, and its numbers over a run."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fullnt_gui.plots.colours import ColourScale, Ink
from fullnt_gui.plots.description import (
    Dots,
    Guide,
    Line,
    Mark,
    Plot,
    Series,
    Text,
    index_range,
    vector_mark,
)
from fullnt_gui.plots.history import iteration_plot
from fullnt_gui.plots.matrices import outlines
from fullnt_gui.plots.scales import COUNTING, FROM_ZERO, LINEAR, LOG
from fullnt_gui.text.notation import number, verbatim
from solver_core.linalg import Array, largest_entry
from solver_core.record import Run

_MOST_NUMBERED = 5  # rows or columns of a matrix that has its numbers written in
_MOST_VISIBLE_CELLS, _MOST_DOTTED = 64, 20


def value_plot(title: str, values: NDArray[Any], first_index: int) -> Plot | None:
    """Plot a vector, a matrix or a batch of them side by side, or return None for a real number."""
    plot = _plot_from_one(title, values)
    if plot is None or first_index == 1:
        return plot
    down = int(plot.heat_map is not None)
    marks = (
        replace(mark, x=mark.x - 1, y=mark.y - down)
        if isinstance(mark, Line | Dots | Series)
        else mark
        for mark in plot.marks
    )
    y_scale = FROM_ZERO if down else plot.y_scale
    return replace(plot, marks=tuple(marks), x_scale=FROM_ZERO, y_scale=y_scale)


def _plot_from_one(title: str, values: NDArray[Any]) -> Plot | None:
    is_complex = np.iscomplexobj(values)
    if values.size <= 1 and not is_complex:
        return None
    if values.ndim < 2 or values.size in values.shape:
        return _vector_plot(title, values.ravel())
    matrix = np.moveaxis(values, -2, 0).reshape(values.shape[-2], -1)
    height, width = values.shape[-2:]
    ends = range(width, matrix.shape[1] + 1, width)[-_MOST_VISIBLE_CELLS:]
    boxes = tuple(box for end in ends for box in outlines((height, end), None))
    if is_complex:
        matrix = np.hstack([matrix.real, matrix.imag])
        boxes, title = boxes + outlines(matrix.shape, None), f"{title}: Re | Im"
    is_numbered = max(matrix.shape) <= _MOST_NUMBERED
    margin = 0.0 if is_numbered else 0.02 * min(matrix.shape)
    return Plot(
        title,
        "",
        "",
        boxes + (_numbers(matrix) if is_numbered else _lone_entries(matrix)),
        y_scale=COUNTING,
        x_range=(0.5 - margin, matrix.shape[1] + 0.5 + margin),
        y_range=(0.5 - margin, matrix.shape[0] + 0.5 + margin),
        has_equal_axes=not is_numbered and max(matrix.shape) <= 4 * min(matrix.shape),
        has_axes=not is_numbered,
        heat_map=matrix,
        colour_scale=ColourScale.fitted(matrix, "linear"),
    )


def _numbers(matrix: Array) -> tuple[Mark, ...]:
    largest = largest_entry(matrix)
    return tuple(
        Text(
            "≈ 0" if 0 < abs(value) < 1e-8 * largest else number(value, 3),
            Ink.PAPER if abs(value) > 0.6 * largest else Ink.TEXT,
            j + 1,
            i + 1,
        )
        for (i, j), value in np.ndenumerate(matrix)
    )


def _lone_entries(matrix: Array) -> tuple[Mark, ...]:
    """Mark the few entries of a large sparse matrix, which would be single pixels."""
    if max(matrix.shape) <= _MOST_VISIBLE_CELLS or np.count_nonzero(matrix) > _MOST_DOTTED:
        return ()
    rows, columns = np.array(matrix.nonzero(), float) + 1
    return (Dots("not 0", Ink.TEXT, columns, rows),)


def _vector_plot(title: str, values: NDArray[Any]) -> Plot:
    marks: list[Mark] = [Guide("", Ink.FAINT, 0.0, stays_in_view=True, width=0.8)]
    if np.iscomplexobj(values):
        marks += [vector_mark("Re", Ink.PRIMAL, values.real), vector_mark("Im", Ink.V, values.imag)]
    else:
        marks.append(vector_mark("", Ink.PRIMAL, values))
    return Plot(title, "entry", "value", tuple(marks), x_range=index_range(len(values)))


def constraint_history(
    run: Run, name: str, k: Array, residuals: Array, slacks: Array, multipliers: Array
) -> Plot:
    curves = {
        "residual": (Ink.PRIMAL, residuals),
        "slack": (Ink.GAP, np.where(slacks > 0, slacks, np.nan)),
        "|multiplier|": (Ink.DUAL, np.abs(multipliers)),
    }
    marks: list[Mark] = [
        Series(label, ink, object(), k, values)
        for label, (ink, values) in curves.items()
        if not np.isnan(values).all()
    ]
    explanation = (
        "At a solution the residual is 0, and so is the slack or the multiplier. A multiplier "
        "that keeps growing points to a conflict, or to a missing interior."
    )
    title = f"{verbatim(name)} over the run"
    return iteration_plot(run, 0, title, "", marks, y_scale=LOG, explanation=explanation)


def variable_history(run: Run, name: str, k: Array, values: Array, is_scalar: bool) -> Plot:
    curve = Series("", Ink.PRIMAL, object(), k, values)
    title, y_label = f"{verbatim(name)} over the run", "value" if is_scalar else "norm"
    is_positive = bool((values > 0).all())
    return iteration_plot(run, 0, title, y_label, [curve], y_scale=LOG if is_positive else LINEAR)
