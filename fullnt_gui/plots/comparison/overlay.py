"""One quantity of several runs, overlaid in one plot."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.comparison.compared_run import ComparedRun, Ending, ending_keys, method_ink
from fullnt_gui.plots.description import Guide, Mark, Plot, Series
from fullnt_gui.plots.history import centering_phases, column, growing_range, in_phase
from fullnt_gui.plots.scales import COUNTING, LINEAR, LOG, LOG_COUNTING, Scale
from fullnt_gui.text.captions import digits_to_tell, phrase

_MOST_LABELLED_GUIDES = 3
_MOST_BROAD_CURVES = 16
_OF_A_STEP = ("delta", "proximity", "theta", "alpha_primal", "alpha_dual")


class Quantity(NamedTuple):
    title: str
    label: str
    scale: Scale


# The keys of both tables are columns of the trace.
ABSCISSAS = {
    "k": Quantity("Iterations", "iteration k", COUNTING),
    "main_iterations": Quantity("Main steps", "main step", COUNTING),
    "seconds": Quantity("Time", "seconds of solving", LINEAR),
}
ORDINATES = {
    "worst_dimacs": Quantity("Worst relative error", "DIMACS error", LOG),
    "delta": Quantity("Distance from the μ-centre", "δ(V)", LOG),
    "proximity": Quantity("Each run's own proximity", "‖p(V)‖", LOG),
    "gap": Quantity("Gap", "Tr(XS)", LOG),
    "primal_residual": Quantity("Primal residual", "‖r_p‖", LOG),
    "dual_residual": Quantity("Dual residual", "‖R_d‖_F", LOG),
    "theta": Quantity("Reduction per step", "θ", LOG),
    "alpha_primal": Quantity("Primal step length", "α_p", LOG),
    "alpha_dual": Quantity("Dual step length", "α_d", LOG),
    "mu": Quantity("Barrier parameter", "μ", LOG),
}


def overlay_plot(compared: Sequence[ComparedRun], x: str, y: str, is_logarithmic: bool) -> Plot:
    curves = [_history(each, x, y) for each in compared]
    if len(curves) > _MOST_BROAD_CURVES:  # thin ones stay apart, and Qt draws them much faster
        curves = [replace(curve, width=1.0) for curve in curves]
    ends = [
        _end(each, curve, x)
        for each, curve in zip(compared, curves, strict=True)
        if each.ending is not Ending.SOLVED and each.run.last_k >= 0
    ]
    spans = [each.run.trace.column(x) for each in compared if each.run.last_k >= 0]
    firsts, lasts = ([float(span[i]) for span in spans] or [1.0] for i in (0, -1))
    is_final = all(each.run.verdict is not None for each in compared)
    is_centred = any(each.run.plan.method.has_centering_steps for each in compared)
    across, up = ABSCISSAS[x], ORDINATES[y]
    if y == "gap" and any(each.run.plan.has_logarithms for each in compared):
        up = up._replace(label="gap")
    scale = across.scale
    x_range = growing_range(max(lasts) or 1.0, is_final)
    if is_logarithmic:
        scale = LOG_COUNTING if scale.is_whole else LOG
        start = 0.0 if scale.is_whole else max(1e-6, min(firsts))
        low, high = scale.position(np.array([start, max(x_range[1], 2 * start)])).tolist()
        x_range = low - 0.03 * (high - low), high + 0.03 * (high - low)
    return Plot(
        up.title,
        across.label,
        up.label + (" of the main steps" if y in _OF_A_STEP and is_centred else ""),
        (*_guides(compared, y), *curves, *ends, *ending_keys(compared)),
        x_scale=scale,
        x_scale_name="log" if is_logarithmic else "",
        y_scale=up.scale,
        x_range=x_range,
        shares_legend=True,
        notice="" if compared else "Tick runs in the list to overlay them.",
    )


def _history(compared: ComparedRun, x: str, y: str) -> Series:
    run = compared.run
    series = column(run, y, compared.label, compared.ink, x, dash=compared.dash)
    if y not in _OF_A_STEP:
        return series
    # δ and θ are 0 at a start, apart from rounding, and centering steps would make them zigzag.
    if phases := centering_phases(run):
        return in_phase(series, *next(iter(phases.items())))
    if len(starts := run.trace.starts) > 1:
        return in_phase(series, "steps", np.setdiff1d(np.arange(len(series.y)), starts))
    return replace(series, x=series.x[1:], y=series.y[1:])


def _end(compared: ComparedRun, curve: Series, x: str) -> Mark:
    """Mark how a run ended, even if it failed before it had a curve."""
    if count := min(len(curve.x), len(curve.y)):
        return compared.ending.symbol(compared.ink, [curve.x[count - 1]], [curve.y[count - 1]])
    return compared.ending.symbol(compared.ink, [compared.run.trace.column(x)[-1]], [math.nan])


def _guides(compared: Sequence[ComparedRun], y: str) -> list[Guide]:
    """Mark τ and ε where they bound the quantity. A level of only some runs gets their colour."""
    holders: dict[float, list[ComparedRun]] = {}
    for each in compared:
        plan = each.run.plan
        bounded = (
            ["worst_dimacs"]
            if plan.stop == "relative"
            else ["gap", "primal_residual", "dual_residual"]
        )
        is_limited = y == "proximity" or (y == "delta" and plan.parameters.proximity is None)
        if is_limited and plan.method.accepts("tau"):
            holders.setdefault(plan.parameters.tau, []).append(each)
        elif y in bounded:
            holders.setdefault(plan.eps, []).append(each)
    name, guides = "tau" if y in _OF_A_STEP else "eps", []
    for value, runs in holders.items():
        is_labelled = len(holders) <= _MOST_LABELLED_GUIDES or value in (min(holders), max(holders))
        label = phrase(name, value, digits_to_tell(holders)) if is_labelled else ""
        inks = {method_ink(each.run) for each in runs}
        is_shared = len(holders) == 1 or len(inks) > 1
        ink = Ink.FAINT if is_shared else runs[0].ink if len(runs) == 1 else inks.pop()
        guides.append(Guide(label, ink, value, stays_in_view=True, dash="dashed", width=1.0))
    return guides
