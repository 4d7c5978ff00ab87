"""What each run of a sweep cost, against the value that was swept."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.comparison.compared_run import (
    ComparedRun,
    Ending,
    ending_keys,
    method_ink,
    other_settings,
    swept_value,
)
from fullnt_gui.plots.comparison.iteration_bound import bound_curve
from fullnt_gui.plots.comparison.overlay import Quantity
from fullnt_gui.plots.description import Dots, Line, Plot
from fullnt_gui.plots.scales import COUNTING, LINEAR, LOG, LOG_COUNTING, Scale
from fullnt_gui.text.captions import distinguishing_settings
from fullnt_gui.text.glossary import TERMS
from fullnt_gui.text.notation import number
from solver_core.linalg import Array
from solver_core.record import Run

# The keys are columns of the trace.
COSTS = {
    "k": Quantity("Iterations", "iterations", COUNTING),
    "seconds": Quantity("Time", "seconds", LINEAR),
}
BOUND_LABEL = "Theorem 4.11's bound, if ζ is large enough"

Curve = dict[float, float]


def sweep_plot(compared: Sequence[ComparedRun], name: str | None, cost: str) -> Plot:
    """Plot the cost of each run. A line joins the solved runs that differ only in this setting."""
    up = COSTS[cost]
    if name is None:
        notice = "Sweep a setting, or tick runs of one method that differ in one number."
        return Plot(f"{up.title} of a sweep", notice=notice, shares_legend=True)
    groups = _groups(compared, name)
    members = [each for group in groups for each in group]
    marks: list[Line | Dots] = []
    for group, label in zip(groups, _group_labels(groups, name), strict=True):
        if cost == "k" and (bound := bound_curve([each.run for each in group], name)):
            marks.append(bound_mark(bound))
        solved = {
            _value(each.run, name): _cost(each.run, cost)
            for each in group
            if each.ending is Ending.SOLVED
        }
        marks.append(Line(label, method_ink(group[0].run), *_sorted(solved), width=1.2))
    marks += [_outcome(each, name, cost) for each in members]
    x, y = (np.concatenate(values) for values in zip(*((m.x, m.y) for m in marks), strict=True))
    x_scale = _x_scale([x.min(), *(_value(each.run, name) for each in members)], name)
    low, high = x_scale.position(np.array([x.min(), x.max()])).tolist()
    margin = 0.06 * (high - low) or 1.0
    return Plot(
        f"{up.title} against {TERMS[name].symbol}",
        TERMS[name].symbol,
        up.label,
        (*marks, *ending_keys(members)),
        explanation="For a run that failed or is unfinished, the plot shows the effort so far.",
        x_scale=x_scale,
        x_scale_name="log" if x_scale is LOG else "",
        y_scale=_y_scale(y, up.scale),
        x_range=(low - margin, high + margin),
        shares_legend=True,
    )


def nearest_run(compared: Sequence[ComparedRun], name: str, plot: Plot, x: float) -> ComparedRun:
    """Return the run that is nearest to a position on the sweep's axis."""
    return min(
        (each for group in _groups(compared, name) for each in group),
        key=lambda each: abs(plot.x_scale.place(_value(each.run, name)) - x),
    )


def _groups(compared: Sequence[ComparedRun], name: str) -> list[list[ComparedRun]]:
    groups: dict[Hashable, list[ComparedRun]] = {}
    for each in compared:
        if swept_value(each.run, name) is not None:
            groups.setdefault(other_settings(each.run, name), []).append(each)
    return list(groups.values())


def _group_labels(groups: Sequence[Sequence[ComparedRun]], name: str) -> list[str]:
    """Label the line of each group, unless there is only one."""
    runs = [group[0].run for group in groups]
    labels = [
        ", ".join([run.plan.method_name, *(text for key, text in own.items() if key != name)])
        for run, own in zip(runs, distinguishing_settings(runs), strict=True)
    ]
    return labels if len(groups) > 1 else [""]


def _value(run: Run, name: str) -> float:
    return float(swept_value(run, name) or 0)


def _cost(run: Run, cost: str) -> float:
    return float(getattr(run.trace.row(-1), cost)) if run.last_k >= 0 else 0.0


def _sorted(curve: Curve) -> tuple[Array, Array]:
    return np.array(sorted(curve)), np.array([curve[x] for x in sorted(curve)], float)


def _outcome(each: ComparedRun, name: str, cost: str) -> Dots:
    spent = _cost(each.run, cost)
    symbol = each.ending.symbol(each.ink, [_value(each.run, name)], [spent])
    amount = f"{spent:,.0f}" if cost == "k" else number(spent, 3)
    return replace(symbol, note=f"{each.label}: {amount} {COSTS[cost].label}")


def _x_scale(values: Sequence[float], name: str) -> Scale:
    """Choose a logarithmic scale where that spreads the values more evenly."""
    points = np.unique(values)
    if len(points) > 1 and points[0] > 0 and points[-1] >= 10 * points[0]:
        widest = [np.diff(at).max() / np.ptp(at) for at in (np.log(points), points)]
        if widest[0] <= widest[1]:
            return LOG
    return COUNTING if name in ("order", "max_iter") else LINEAR


def _y_scale(costs: Array, linear: Scale) -> Scale:
    """Choose a logarithmic scale for more than a decade, with a place for 0 if that is needed."""
    spent = costs[costs > 0]
    if len(spent) == 0 or spent.max() < 10 * spent.min():
        return linear
    return LOG_COUNTING if linear.is_whole and len(spent) < len(costs) else LOG


def bound_mark(curve: Curve) -> Line | Dots:
    """Draw the bound broadly, since the paper's method would hide a thin line."""
    x, y = _sorted(curve)
    if x[-1] - x[0] <= 1e-9 * x[-1]:
        return Dots(BOUND_LABEL, Ink.TEXT, x[:1], y[:1], 12.0, is_hollow=True)
    return Line(BOUND_LABEL, Ink.TEXT, x, y, width=6.0, opacity=0.25)
