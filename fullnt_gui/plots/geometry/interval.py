"""For m = 1 the set is an interval: where no eigenvalue of S = C − y₁A₁ is negative."""

import numpy as np

from fullnt_gui.plots.description import Dots, Guide, Line, Mark, Plot
from fullnt_gui.plots.geometry.drawing import OPTIMUM, TRUE_SET
from fullnt_gui.plots.palette import Ink
from fullnt_gui.plots.scales import LINEAR
from solver_core.algebra import Array
from solver_core.geometry import Box, Check, Section, Slice
from solver_core.problem import Problem

_SAMPLES, _MOST_CURVES = 161, 12


def interval_plot(problem: Problem, check: Check) -> tuple[Plot, bool]:
    """And whether an inner point was found. Call it within `numerics`."""
    section = Section(problem, Slice.along([0], 1))
    section.check = check
    ends = _ends(section)
    finite = ends[np.isfinite(ends)]
    reach = 0.9 * np.ptp(finite) if len(finite) == 2 else 3 * section.length
    frame = Box.at(np.array([finite.mean() if len(finite) else 0.0]), reach)
    (left,), (right,) = frame

    def eigenvalues(y: float) -> Array:
        check()
        S = problem.flat_C - problem.flat_A.T @ np.array([y])
        return np.sort(problem.layout.eigenvalues(S))[:_MOST_CURVES]

    y = np.linspace(left, right, _SAMPLES)
    values = np.array(list(map(eigenvalues, y)))
    marks: list[Mark] = [Guide("", Ink.FAINT, 0.0, width=1.0)]
    marks += [Line("eigenvalues of S", Ink.DUAL, y, curve, width=1.4) for curve in values.T]
    if len(ends):
        marks.append(Line(TRUE_SET, Ink.SKY, ends.clip(left, right), np.zeros(2), width=6.0))
        if problem.b[0] and np.isfinite(optimum := ends[int(problem.b[0] > 0)]):
            marks.append(Dots(OPTIMUM, Ink.EDGE, np.array([optimum]), np.zeros(1), 10.0))
    heights = Box.around(values.reshape(-1, 1), np.zeros(1))
    (bottom,), (top,) = Box.at(heights.centre, 1.1 * heights.half[0] or 1.0)
    plot = Plot(
        "Dual feasible set",
        "y_1",
        "eigenvalues of S = C − y_1 A_1",
        tuple(marks),
        x_scale=LINEAR,
        x_range=(left, right),
        y_range=(bottom, top),
    )
    return plot, len(ends) > 0


def _ends(section: Section) -> Array:
    """Infinite where it is unbounded. Empty without an inner point."""
    pencil = section.true
    inside = pencil and pencil.inner_point(section.far, [np.zeros(1)], section.check)
    if pencil is None or inside is None or not pencil.holds(inside):
        return np.empty(0)
    ways = np.array([[-1.0], [1.0]])
    gauges = pencil.seen_from(inside).gauge(ways)
    with np.errstate(divide="ignore"):
        return inside + ways[:, 0] / np.where(gauges > 1e-13 * gauges.max(), gauges, 0.0)
