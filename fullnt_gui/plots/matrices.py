"""The matrices and the y of an iterate, or of a result that is no iterate."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fullnt_gui.plots.colours import ColourScale, Ink
from fullnt_gui.plots.description import Guide, Line, Mark, Plot, index_range, vector_mark
from fullnt_gui.plots.eigenvalues import EigenvalueHistory, block_suffix, spectra_of, spectra_plot
from fullnt_gui.plots.history import sampled_iterations
from fullnt_gui.plots.scales import COUNTING
from fullnt_gui.plots.sequence import PlotSequence
from solver_core.explain.verdict import Verdict
from solver_core.linalg import Array, Indices, largest_entry
from solver_core.problem import Point, Problem
from solver_core.progress import Check
from solver_core.record import Run
from solver_core.solving import Status

MATRICES = {
    "X": "X, primal",
    "S": "S, dual slack",
    "ΔX": "ΔX, the last step",
    "ΔS": "ΔS, the last step",
    "C": "C, the cost",
    "A": "Aᵢ, the matrix of yᵢ",
}
LARGEST_WHOLE_MATRIX = 1000
LARGEST_TABLE = 12
_ROUNDING = 1e-14  # of an iterate's entries, as a share of the largest
_MOST_OUTLINES = 100
_STEPS = ("ΔX", "ΔS")


class MatrixChoice(NamedTuple):
    matrix: str
    constraint: int  # from 1, for A
    block: int | None  # from 0; None for all blocks together
    colouring: str = "automatic"


def matrices_plots(run: Run, k: int, choice: MatrixChoice, check: Check) -> list[Plot]:
    has_step = choice.matrix in _STEPS and k not in run.trace.starts
    before = run.iterate_at(k - 1, check).point if has_step else None
    point, mu = run.iterate_at(k, check).point, run.trace.row(k).mu
    return [
        matrix_plot(choice, k, point, before),
        spectra_plot(point, k, mu, choice.block),
        y_plot(point.y, f"k = {k:,}"),
    ]


def result_plots(
    run: Run, verdict: Verdict, noun: str, choice: MatrixChoice, check: Check
) -> list[Plot]:
    """Plot the matrix, spectra and y of an answer that is no iterate, which `noun` names."""
    problem, solution, whose = run.problem, verdict.solution, f"the {noun}"
    matrices, y, lacking = {"X": solution.X, "S": solution.S}, y_plot(solution.y, whose), ""
    if verdict.status is Status.PRIMAL_INFEASIBLE:
        del matrices["X"]
        lacking = "The certificate has no X: it is y, with S = −Σ yᵢAᵢ. Choose S to see that."
    elif verdict.status is Status.DUAL_INFEASIBLE:
        del matrices["S"]
        lacking = "The certificate is X alone, and has no y or S."
        y = Plot("y", notice=lacking)
    name = choice.matrix + block_suffix(problem, choice.block)
    if choice.matrix in matrices:
        flat = matrices[choice.matrix]
        matrix = _heat_map(problem, choice, f"{name}, {whose}", flat, flat)
    elif choice.matrix in ("X", "S"):
        matrix = Plot(name, notice=f"{lacking} Left goes back to the iterates.")
    else:
        matrix = matrices_plots(run, verdict.k, choice, check)[0]
    return [matrix, spectra_of(problem, matrices, choice.block, whose), y]


def matrices_sequence(run: Run, check: Check, choice: MatrixChoice | None = None) -> PlotSequence:
    """Make the frames of an animation, by default of X, or of its first block if X is too large."""
    choice = choice or MatrixChoice(
        "X", 1, None if run.problem.layout.order <= LARGEST_WHOLE_MATRIX else 0
    )
    history = EigenvalueHistory(run, choice.block)
    history.extend(sampled_iterations(run.last_k), check)
    return PlotSequence(
        lambda k: [*matrices_plots(run, k, choice, check), history.plot(k)], range(run.last_k + 1)
    )


def matrix_plot(choice: MatrixChoice, k: int, point: Point, before: Point | None) -> Plot:
    """Plot the chosen matrix. `before` is the previous iterate, which only ΔX and ΔS need."""
    problem = point.problem
    name = f"A_{choice.constraint}" if choice.matrix == "A" else choice.matrix
    name += block_suffix(problem, choice.block)
    if choice.matrix == "A" and problem.m == 0:
        return Plot("A_i", notice="There is no Aᵢ, since m = 0.")
    if choice.matrix in ("C", "A"):
        flat = problem.flat_matrix(choice.constraint if choice.matrix == "A" else 0)
    elif choice.matrix in ("X", "S"):
        flat, name = getattr(point, choice.matrix), f"{name}, k = {k:,}"
    elif before is None:
        return Plot(name, notice="No step led to this iterate: it is a start.")
    else:
        flat = getattr(point, choice.matrix[1]) - getattr(before, choice.matrix[1])
        name += f", the step to k = {k:,}"

    # A step is a difference of iterates, and so has their rounding.
    is_step = choice.matrix in _STEPS
    return _heat_map(
        problem, choice, name, flat, getattr(point, choice.matrix[1]) if is_step else flat
    )


def _heat_map(
    problem: Problem, choice: MatrixChoice, name: str, flat: Array, rounded_like: Array
) -> Plot:
    values = _entries(problem, flat, choice.block)
    source = values if rounded_like is flat else _entries(problem, rounded_like, choice.block)
    is_first_row = _is_long_cone(problem, choice.block)
    is_strip = values.ndim == 1 and len(values) > LARGEST_WHOLE_MATRIX
    if values.ndim == 1:
        values = values[None, :] if is_strip else np.diag(values)
    is_tabled = choice.colouring == "automatic" and max(values.shape) <= LARGEST_TABLE
    colours = ColourScale.fitted(
        values, "linear" if is_tabled else choice.colouring, _ROUNDING * largest_entry(source)
    )
    return Plot(
        name + (" (log colours)" if colours.decades else ""),
        "place in the arrow's first row"
        if is_first_row
        else "place on the diagonal"
        if is_strip
        else "column",
        "" if is_strip else "row",
        outlines(
            values.shape, None if is_strip or choice.block is not None else problem.layout.starts
        ),
        y_scale=COUNTING,
        x_range=(0.5, values.shape[1] + 0.5),
        y_range=(0.5, values.shape[0] + 0.5),
        has_equal_axes=not is_strip,
        heat_map=values,
        colour_scale=colours,
    )


def _is_long_cone(problem: Problem, block: int | None) -> bool:
    cones = problem.layout.cones
    cone = cones[block or 0]
    is_alone = block is not None or len(cones) == 1
    return is_alone and cone.is_quadratic and cone.size > LARGEST_WHOLE_MATRIX


def _entries(problem: Problem, flat: Array, block: int | None) -> Array:
    """Return the entries, or only the diagonal if the block is diagonal or the whole too large.

    The first row says all of a long second-order cone.
    """
    layout = problem.layout
    if _is_long_cone(problem, block):
        index = np.arange(*layout.starts[block or 0 :][:2])
        return layout.shown(flat, index[:1], index)
    if block is not None or len(problem.block_sizes) == 1:
        return layout.block(flat, block or 0)
    index = np.arange(layout.order)
    return layout.shown(
        flat, index if layout.order > LARGEST_WHOLE_MATRIX else index[:, None], index
    )


def outlines(shape: tuple[int, ...], starts: Indices | None) -> tuple[Mark, ...]:
    """Outline the matrix and its blocks, since zero has the colour of the background."""
    boxes = [(0, shape[1], 0, shape[0])]
    if starts is not None and len(starts) <= _MOST_OUTLINES:
        boxes += [(first, last, first, last) for first, last in pairwise(starts.tolist())]
    corners = np.array(boxes) + 0.5
    return tuple(
        Line("", Ink.FAINT, box[[0, 1, 1, 0]], box[[2, 2, 3, 3]], fill=0.0, width=0.7)
        for box in corners
    )


def y_plot(y: Array, whose: str) -> Plot:
    marks = (
        Guide("", Ink.FAINT, 0.0, stays_in_view=True, width=0.8),
        vector_mark("", Ink.DUAL, y),
    )
    notice = "" if len(y) else "y is empty, since m = 0."
    return Plot(f"y, {whose}", "i", "y_i", marks, x_range=index_range(len(y)), notice=notice)
