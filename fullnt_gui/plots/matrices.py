"""An iterate's matrices, its y, and the spectra of X and S."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fullnt_gui.plots.description import Dots, Guide, Line, Mark, Plot, Range, Series
from fullnt_gui.plots.palette import Ink
from fullnt_gui.plots.scales import COUNTING, LOG
from solver_core.algebra import Array, Indices
from solver_core.newton import Point
from solver_core.problem import Problem

MATRICES = {
    "X": "X, primal",
    "S": "S, dual slack",
    "ΔX": "ΔX, the last step",
    "ΔS": "ΔS, the last step",
    "C": "C, the cost",
    "A": "Aᵢ, the matrix of yᵢ",
}
LARGEST_WHOLE_MATRIX = 1000
_MOST_DOTS = 600
_MOST_OUTLINES = 100


class Choice(NamedTuple):
    matrix: str
    constraint: int  # from 1, for A
    block: int | None  # from 0; None for all blocks together


def matrix_plot(problem: Problem, choice: Choice, point: Point, before: Point | None) -> Plot:
    """`before` is the previous iterate, which only ΔX and ΔS need."""
    name = f"A_{choice.constraint}" if choice.matrix == "A" else choice.matrix
    if choice.block is not None and len(problem.block_sizes) > 1:
        name += f", block {choice.block + 1}"
    if choice.matrix == "A" and problem.m == 0:
        return Plot("A_i", "", "", notice="There is no Aᵢ, since m = 0.")
    if choice.matrix in ("C", "A"):
        flat = problem.flat_matrix(choice.constraint if choice.matrix == "A" else 0)
    elif choice.matrix in ("X", "S"):
        flat, name = getattr(point, choice.matrix), f"{name}, k = {point.k:,}"
    elif before is None:
        return Plot(name, "", "", notice="No step led to this iterate: it is a start.")
    else:
        flat = getattr(point, choice.matrix[1]) - getattr(before, choice.matrix[1])
        name += f", the step to k = {point.k:,}"

    if choice.block is None:
        index = np.arange(problem.n)
        values = problem.layout.gather(flat, index[:, None], index[None, :])
    else:
        values = problem.layout.block(flat, choice.block)
    is_strip = values.ndim == 1 and len(values) > LARGEST_WHOLE_MATRIX
    if values.ndim == 1:
        values = values[None, :] if is_strip else np.diag(values)
    return Plot(
        name,
        "place on the diagonal" if is_strip else "column",
        "" if is_strip else "row",
        _outlines(values.shape, problem.layout.starts if choice.block is None else None),
        y_scale=COUNTING,
        x_range=(0.5, values.shape[1] + 0.5),
        y_range=(0.5, values.shape[0] + 0.5),
        has_equal_axes=not is_strip,
        heat_map=values,
    )


def _outlines(shape: tuple[int, ...], starts: Indices | None) -> tuple[Mark, ...]:
    """Around the matrix and its blocks, since zero has the colour of the ground."""
    boxes = [(0, shape[1], 0, shape[0])]
    if starts is not None and len(starts) <= _MOST_OUTLINES:
        boxes += [(first, last, first, last) for first, last in pairwise(starts.tolist())]
    corners = np.array(boxes) + 0.5
    return tuple(
        Line("", Ink.FAINT, box[[0, 1, 1, 0]], box[[2, 2, 3, 3]], fill=0.0, width=0.7)
        for box in corners
    )


def _index_range(count: int) -> Range:
    return 0.5 - 0.02 * count, 0.5 + 1.02 * max(count, 1)


def _values(label: str, ink: Ink, values: Array, is_hollow: bool = False) -> Mark:
    x = np.arange(1.0, len(values) + 1)
    if len(values) > _MOST_DOTS:
        return Series(label, ink, object(), x, values, width=1.0)
    return Dots(label, ink, x, values, 7.0 if len(values) <= 40 else 3.5, is_hollow)


def y_plot(point: Point) -> Plot:
    marks = (
        Guide("", Ink.FAINT, 0.0, stays_in_view=True, width=0.8),
        _values("", Ink.DUAL, point.y),
    )
    notice = "" if len(point.y) else "y is empty, since m = 0."
    title = f"y, k = {point.k:,}"
    return Plot(title, "i", "y_i", marks, x_range=_index_range(len(point.y)), notice=notice)


def spectra_plot(problem: Problem, point: Point) -> Plot:
    of_X, of_S = (np.sort(problem.layout.eigenvalues(matrix)) for matrix in (point.X, point.S))
    marks = (
        Guide("√μ", Ink.FAINT, point.mu**0.5, stays_in_view=True, dash="dashed", width=1.0),
        _values("X, descending", Ink.PRIMAL, of_X[::-1]),
        _values("S, ascending", Ink.DUAL, of_S, is_hollow=problem.n <= 40),
    )
    return Plot(
        f"Spectra, k = {point.k:,}",
        "rank",
        "eigenvalue",
        marks,
        y_scale=LOG,
        x_range=_index_range(problem.n),
        explanation="Near the central path each pair multiplies to μ. So one of each pair goes to "
        "0, and the ranks of X* and S* emerge.",
    )
