"""Runs overlaid."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fullnt_gui.plots.description import Dash, Plot, Series
from fullnt_gui.plots.history import column, growing_range
from fullnt_gui.plots.palette import RUN_INKS, Ink
from fullnt_gui.plots.scales import COUNTING, LINEAR, LOG, LOG_COUNTING, Scale
from solver_core.record import Run

_DASHES: tuple[Dash, ...] = ("solid", "dashed", "dotted")


class Quantity(NamedTuple):
    title: str
    label: str
    scale: Scale


# Both by the trace's column.
ABSCISSAS = {
    "main_iterations": Quantity("Iterations", "iteration", COUNTING),
    "k": Quantity("Newton steps", "Newton step", COUNTING),
    "seconds": Quantity("Time", "seconds of solving", LINEAR),
}
ORDINATES = {
    "worst_dimacs": Quantity("Worst relative error", "DIMACS error", LOG),
    "delta": Quantity("Distance from the central path", "δ(V)", LOG),
    "gap": Quantity("Gap", "Tr(XS)", LOG),
    "primal_residual": Quantity("Primal residual", "‖r_p‖", LOG),
    "dual_residual": Quantity("Dual residual", "‖R_d‖_F", LOG),
    "theta": Quantity("Reduction per step", "θ", LOG),
    "mu": Quantity("Barrier parameter", "μ", LOG),
}


class Overlay(NamedTuple):
    run: Run
    label: str
    number: int  # from 1; it fixes the colour


def run_ink(number: int) -> Ink:
    return RUN_INKS[(number - 1) % len(RUN_INKS)]


def _history(overlay: Overlay, x: str, y: str) -> Series:
    run, label, number = overlay
    dash = _DASHES[(number - 1) // len(RUN_INKS) % len(_DASHES)]
    series = column(run, y, label, run_ink(number), x, dash=dash)
    if y not in ("delta", "theta"):
        return series
    # Both are 0 at the start, but for rounding. Centering makes them zigzag over the other runs.
    opacity = 0.45 if run.plan.method_name == "centering" else 1.0
    return replace(series, x=series.x[1:], y=series.y[1:], opacity=opacity)


def comparison_plot(
    overlays: Sequence[Overlay], x: str, y: str, is_logarithmic: bool, cursor: float | None
) -> Plot:
    marks = [_history(overlay, x, y) for overlay in overlays]
    firsts, lasts = ([float(mark.x[i]) for mark in marks if len(mark.x)] or [1.0] for i in (0, -1))
    is_final = all(overlay.run.verdict is not None for overlay in overlays)
    across, up = ABSCISSAS[x], ORDINATES[y]
    scale, x_range = across.scale, growing_range(max(lasts) or 1.0, is_final)
    if is_logarithmic:
        scale = LOG_COUNTING if scale.is_whole else LOG
        start = 0.0 if scale.is_whole else max(1e-6, min(firsts))
        low, high = scale.position(np.array([start, max(x_range[1], 2 * start)])).tolist()
        x_range = low - 0.02 * (high - low), high + 0.02 * (high - low)
    return Plot(
        up.title,
        across.label + (" (log scale)" if is_logarithmic else ""),
        up.label,
        tuple(marks),
        x_scale=scale,
        y_scale=up.scale,
        x_range=x_range,
        cursor=None if cursor is None else float(scale.position(np.array(cursor))),
        notice="" if overlays else "Tick runs in the list to overlay them.",
    )
