"""A study's two figures: the growth of the iterations with n, and the performance profile."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fullnt_gui.plots.colours import METHOD_INKS, Ink
from fullnt_gui.plots.comparison.compared_run import DASHES, Ending
from fullnt_gui.plots.comparison.sweep import bound_mark
from fullnt_gui.plots.description import Dash, Line, Mark, Plot, Range, Symbols
from fullnt_gui.plots.scales import LOG
from fullnt_gui.study.running import Outcome
from fullnt_gui.study.tables import by_problem
from fullnt_gui.text.notation import number, verbatim
from solver_core.explain.verdict import counted, listed
from solver_core.linalg import Array

_LEAST_COST = {"iterations": 1.0, "seconds": 1e-6}  # so that every ratio is finite


class _Method(NamedTuple):
    label: str
    ink: Ink
    dash: Dash
    outcomes: list[Outcome]


def _methods(outcomes: Sequence[Outcome]) -> Iterator[_Method]:
    for place, name in enumerate(dict.fromkeys(outcome.method for outcome in outcomes)):
        own = [outcome for outcome in outcomes if outcome.method == name]
        ink, dash = METHOD_INKS[place % len(METHOD_INKS)], DASHES[place % len(DASHES)]
        yield _Method(verbatim(name), ink, dash, own)


def power_law(outcomes: Sequence[Outcome]) -> tuple[float, float] | None:
    """Fit iterations = c·nᵖ to the solved runs, by least squares in logarithms. Return p and c."""
    solved = [each for each in outcomes if each.ending is Ending.SOLVED and each.iterations]
    if len({each.n for each in solved}) < 2:
        return None
    n, iterations = _points(solved, "iterations")
    slope, intercept = np.polyfit(np.log(n), np.log(iterations), deg=1)
    return float(slope), float(np.exp(intercept))


def _points(outcomes: Sequence[Outcome], measure: str) -> tuple[Array, Array]:
    n = np.array([each.n for each in outcomes], float)
    return n, np.array([getattr(each, measure) for each in outcomes], float)


def growth_plots(outcomes: Sequence[Outcome]) -> list[Plot]:
    title, stepped = "Iterations against n", [each for each in outcomes if each.iterations]
    if not stepped:
        return [Plot(title, notice="No run has taken a step.")]
    marks: list[Mark] = []
    bounds: list[Mark] = []
    for place, (label, ink, dash, own) in enumerate(_methods(outcomes)):
        own = [each for each in own if each.iterations]
        size = max(0.55, 1.3 * 0.72**place)  # so that a later method hides no earlier one
        ends, fitted = np.zeros(0), np.zeros(0)
        if fit := power_law(own):
            n, _ = _points([each for each in own if each.ending is Ending.SOLVED], "iterations")
            ends = np.array([n.min(), n.max()])
            label, fitted = f"{label}: slope {number(round(fit[0], 2))}", fit[1] * ends ** fit[0]
        marks += [
            Line(label, ink, ends, fitted, dash=dash),
            *(_symbol(each, ink, size) for each in own),
        ]
        if covered := [each for each in own if each.bound]:
            n, bound = _points(covered, "bound")
            bounds.append(bound_mark({each: bound[n == each].max() for each in set(n.tolist())}))
    endings = [ending for ending in Ending if any(each.ending is ending for each in stepped)]
    keys = [each.symbol(Ink.TEXT, [], [], each.label) for each in endings if each.label]
    plot = Plot(
        title,
        "n",
        "iterations",
        (*marks, *bounds, *keys),
        explanation="Each line is fitted to a method's solved runs: iterations grow like n to the "
        "power of its slope. The bound at each n is the largest of its problems'.",
        x_scale=LOG,
        y_scale=LOG,
        x_range=_log_range(_points(stepped, "iterations")[0]),
        shares_legend=True,
    )
    return [plot]


def _symbol(outcome: Outcome, ink: Ink, size: float) -> Symbols:
    n, iterations = _points([outcome], "iterations")
    symbol = outcome.ending.symbol(ink, n.tolist(), iterations.tolist())
    note = f"{outcome.method} on {outcome.problem}: {outcome.iterations:,} iterations"
    return replace(symbol, size=size * symbol.size, note=verbatim(note))


def _log_range(values: Array) -> Range:
    low, high = np.log10([values.min(), values.max()]).tolist()
    margin = 0.05 * (high - low) or 0.3
    return low - margin, high + margin


def performance_ratios(outcomes: Sequence[Outcome], cost: str) -> dict[str, list[float]]:
    """Return each method's costs over the least on the same problem, with ∞ for a failure.

    A problem counts only if it could be read and every method has run on it to the end.
    """
    ratios: dict[str, list[float]] = {outcome.method: [] for outcome in outcomes}
    for own in by_problem(outcomes):
        if len(own) < len(ratios) or any(
            each.n is None or each.status == "stopped" for each in own
        ):
            continue
        costs = {
            each.method: max(getattr(each, cost), _LEAST_COST[cost])
            for each in own
            if each.ending in (Ending.SOLVED, Ending.CERTIFICATE)
        }
        for name, found in ratios.items():
            found.append(costs[name] / min(costs.values()) if name in costs else np.inf)
    return ratios


def profile_plots(outcomes: Sequence[Outcome]) -> list[Plot]:
    return [_profile(outcomes, cost) for cost in _LEAST_COST]


def _profile(outcomes: Sequence[Outcome], cost: str) -> Plot:
    """Draw the profile of Dolan and Moré."""
    title, ratios = f"Performance profile: {cost}", performance_ratios(outcomes, cost)
    if not any(ratios.values()):
        return Plot(title, notice="No problem has been run with every method.", shares_legend=True)
    solved = [np.sort([ratio for ratio in own if ratio < np.inf]) for own in ratios.values()]
    end, count = max(2.0, *(own.max(initial=1) ** 1.1 for own in solved)), len(max(ratios.values()))
    marks = []
    for (label, ink, dash, _), own in zip(_methods(outcomes), solved, strict=True):
        x, y = np.r_[1.0, own.repeat(2), end], np.arange(len(own) + 1).repeat(2) / count
        marks.append(Line(label, ink, x, y, dash=dash))
    return Plot(
        title,
        f"{cost}, as a multiple of the least",
        "share of the problems",
        tuple(marks),
        explanation="The share of the problems that a method solves within a multiple of the best "
        "method's cost. At 1 it shows how often it wins, and at the right how often it succeeds.",
        x_scale=LOG,
        x_range=_log_range(np.array([1.0, end])),
        y_range=(-0.03, 1.05),
        shares_legend=True,
    )


def study_caption(outcomes: Sequence[Outcome]) -> str:
    outcomes = [each for each in outcomes if each.n is not None]
    problems = dict.fromkeys(each.source for each in outcomes)
    return f"{counted(len(by_problem(outcomes)), 'problem')}: {listed(problems)}"


STUDY_VIEWS: dict[str, Callable[[Sequence[Outcome]], list[Plot]]] = {
    "growth": growth_plots,
    "profile": profile_plots,
}
