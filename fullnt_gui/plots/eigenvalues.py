"""The eigenvalues of X and S: at one iterate, and over the run."""

from dataclasses import replace

import numpy as np

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Line, Mark, Plot, index_range, level_guide, vector_mark
from fullnt_gui.plots.history import SampledHistory, iteration_plot
from fullnt_gui.plots.scales import LOG
from solver_core.linalg import Array, Indices
from solver_core.problem import Point, Problem
from solver_core.record import Run

_MOST_CURVES = 30  # for each of X and S
_SPLITTING = (
    "Near the central path each eigenvalue of X times one of S is μ. So one of each pair falls "
    "to 0, and those that stay above √μ show the ranks of X* and S*."
)


def _splitting(problem: Problem) -> str:
    if problem.log_terms is None:
        return _SPLITTING
    return f"{_SPLITTING} In a block whose log det has the weight w it is w + μ, and neither falls."


def block_suffix(problem: Problem, block: int | None) -> str:
    return f", block {block + 1}" if block is not None and len(problem.block_sizes) > 1 else ""


def _ascending(problem: Problem, flat: Array, block: int | None) -> Array:
    if block is None or len(problem.block_sizes) == 1:
        return np.sort(problem.layout.eigenvalues(flat))
    return np.sort(problem.layout.block_eigenvalues(flat, block))


def spectra_plot(point: Point, k: int, mu: float, block: int | None = None) -> Plot:
    matrices = {"X": point.X, "S": point.S}
    # An iterate is inside the cone, so only rounding can give it an eigenvalue of 0 or less.
    plot = spectra_of(point.problem, matrices, block, f"k = {k:,}", "zero or negative, by rounding")
    root_mu = level_guide("√μ", mu**0.5, stays_in_view=True)
    return replace(plot, marks=(root_mu, *plot.marks), explanation=_splitting(point.problem))


def spectra_of(
    problem: Problem, matrices: dict[str, Array], block: int | None, whose: str, lost: str = "≤ 0"
) -> Plot:
    """Plot the eigenvalues of X, S or both. The legend counts those that have no logarithm."""
    marks = []
    for name, flat in matrices.items():
        values = _ascending(problem, flat, block)
        note = f" ({count:,} {lost})" if (count := np.count_nonzero(values <= 0)) else ""
        marks.append(
            vector_mark(f"X, descending{note}", Ink.PRIMAL, values[::-1])
            if name == "X"
            else vector_mark(f"S, ascending{note}", Ink.DUAL, values, is_hollow=len(values) <= 40)
        )
    title, ranks = f"Spectra{block_suffix(problem, block)}, {whose}", index_range(len(values))
    return Plot(title, "rank", "eigenvalue", tuple(marks), y_scale=LOG, x_range=ranks)


class EigenvalueHistory(SampledHistory):
    def __init__(self, run: Run, block: int | None) -> None:
        problem, self._block = run.problem, block
        self._order = problem.n if block is None else problem.layout.cones[block].rank
        self._ranks = ranks = _drawn_ranks(self._order)
        super().__init__(
            run, lambda point: [_ascending(problem, B, block)[ranks] for B in (point.X, point.S)]
        )

    def plot(self, cursor: int | None) -> Plot:
        run, (k, values) = self._run, self.table()
        share = f", {len(self._ranks)} of {self._order:,}" * (len(self._ranks) < self._order)
        marks: list[Mark] = [
            Line(name + share, ink, k, curve, width=1.0, opacity=0.8)
            for matrix, (name, ink) in enumerate((("X", Ink.PRIMAL), ("S", Ink.DUAL)))
            for curve in values[:, matrix]
        ]
        root_mu = np.sqrt(run.trace.column("mu")[k.astype(int)])
        marks.append(Line("√μ", Ink.FAINT, k, root_mu, dash="dashed", width=1.2))
        title = f"Eigenvalues over the run{block_suffix(run.problem, self._block)}"
        explanation = _splitting(run.problem)
        return iteration_plot(
            run, cursor, title, "eigenvalue", marks, y_scale=LOG, explanation=explanation
        )


def _drawn_ranks(order: int) -> Indices:
    """Choose the ranks to draw, most densely at the ends, where a low rank shows."""
    if order <= _MOST_CURVES:
        return np.arange(order)
    shares = np.sin(np.linspace(0, np.pi / 2, _MOST_CURVES)) ** 2
    return np.unique(np.rint(shares * (order - 1)).astype(np.intp))
