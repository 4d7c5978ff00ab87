"""A variant's formulas beside the paper's, and the trials of the search for its largest θ."""

from collections.abc import Callable, Sequence

import numpy as np

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Guide, Line, Mark, Plot, Range, Symbols
from fullnt_gui.plots.scales import LINEAR, LOG, LOG_COUNTING
from solver_core.ipm import paper_theta
from solver_core.ipm.methods import KERNELS, Parameters, function_of
from solver_core.linalg import Array
from solver_core.solving import ThetaTrial

_V = np.arange(1, 251) / 100
_SEEN = (_V >= 0.5) & (_V <= 1.6)  # the heights are fitted here, since a barrier rises without end


def kernel_plot(parameters: Parameters) -> Plot:
    psi, papers = (
        function_of("kernel", text) for text in (parameters.kernel, KERNELS["quadratic"])
    )
    explanation = "A kernel is convex, and has its least value, 0, at t = 1."
    return _beside_the_papers("Kernel ψ(t)", "t", psi(t=_V), papers(t=_V), explanation)


def direction_plot(parameters: Parameters, n: int) -> Plot:
    title = "Right-hand side R" + (" = −ψ′(v)" if parameters.direction is None else "")
    explanation = "A full step changes an eigenvalue v of V by about half of R(v)."
    return _beside_the_papers(title, "v", parameters.right_side(_V, n), 1 - _V, explanation)


def proximity_plot(parameters: Parameters) -> Plot:
    p = function_of("proximity", parameters.proximity or "1 - v")(v=_V)
    explanation = "τ bounds the root of the sum of p(v)² over V's eigenvalues."
    return _beside_the_papers("Proximity |p(v)|", "v", np.abs(p), np.abs(1 - _V), explanation)


def _beside_the_papers(title: str, x: str, own: Array, papers: Array, explanation: str) -> Plot:
    heights = np.concatenate([own[_SEEN], papers])
    heights = np.clip(heights[np.isfinite(heights)], -1e6, 1e6)
    low, high = _with_margins(heights.min(), heights.max())
    is_drawn = np.abs(own) < 100 * (high - low)
    marks = (
        Guide("", Ink.FAINT, 0.0, width=0.8),
        Guide("", Ink.FAINT, 1.0, is_vertical=True, width=0.8),
        Line("this variant", Ink.V, _V, np.where(is_drawn, own, np.nan), width=2.6),
        Line("the paper's", Ink.TEXT, _V, papers, dash="dashed", width=1.3),
    )
    ranges = {"x_range": (0.0, _V[-1]), "y_range": (low, high)}
    return Plot(title, x, "", marks, explanation=explanation, x_scale=LINEAR, **ranges)  # type: ignore[arg-type]


def _with_margins(low: float, high: float) -> Range:
    return float(low - 0.06 * (high - low)), float(high + 0.06 * (high - low))


def theta_trials_plot(trials: Sequence[ThetaTrial], n: int) -> Plot:
    def symbols(is_wanted: Callable[[ThetaTrial], bool]) -> Array:
        points = [(trial.theta, trial.iterations) for trial in trials if is_wanted(trial)]
        return np.array(points, float).reshape(-1, 2).T

    papers = LOG.place(paper_theta(n))
    least = min([papers, *(LOG.place(trial.theta) for trial in trials)])
    most = max([10, *(trial.iterations for trial in trials)])
    x, y = symbols(lambda trial: trial.is_within_tau)
    marks: list[Mark] = [Symbols("solved within τ", Ink.GOOD, x, y, 9.0)]
    x, y = symbols(lambda trial: not trial.is_within_tau)
    marks.append(Symbols("passed τ or failed here", Ink.BAD, x, y, 9.0, shape="cross"))
    marks.append(Guide("the paper's θ", Ink.FAINT, papers, True, dash="dotted", width=1.2))
    return Plot(
        "Trial runs",
        "θ",
        "iterations",
        tuple(marks),
        x_scale=LOG,
        y_scale=LOG_COUNTING,
        x_range=_with_margins(least, 0.0),
        y_range=_with_margins(0.0, LOG_COUNTING.place(1.5 * most)),
        explanation="Each symbol is a run from the start, which ends once it passes τ.",
    )
