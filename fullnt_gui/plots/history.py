"""What all plots against the iteration share."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from fullnt_gui.plots.description import Guide, Mark, Plot, Range, Series
from fullnt_gui.plots.palette import Colour, Ink
from fullnt_gui.plots.scales import round_step
from solver_core.algebra import Indices
from solver_core.newton import StepKind
from solver_core.record import Run

CENTRED_INK = Ink.GAP


def series_key(run: Run, *what: Hashable) -> Hashable:
    """Tells one history from another, without keeping its run alive."""
    return (run.token, *what)


def column(run: Run, name: str, label: str, ink: Colour, x: str = "k", **style: Any) -> Series:
    y = run.trace.column(name)  # read first, so that it is never the longer of the two
    return Series(label, ink, series_key(run, name), run.trace.column(x), y, **style)


def centering_phases(run: Run, stride: int = 1) -> dict[str, Indices]:
    """Of every `stride`-th iterate, those after a main step and those that are centred.

    Empty unless the run has taken a centering step.
    """
    if run.last_k < 0 or (last := run.trace.row(-1)).k == last.main_iterations:
        return {}
    kinds, delta = (
        run.trace.column(name)[: int(last.k) + 1 : stride] for name in ("kind", "delta")
    )
    is_main = kinds == StepKind.MAIN
    return {
        "after a main step": np.flatnonzero(is_main),
        "after centering": np.flatnonzero(~is_main & (delta <= run.plan.parameters.tau)),
    }


def in_phase(series: Series, phase: str, rows: Indices) -> Series:
    rows = rows[rows < min(len(series.x), len(series.y))]
    return replace(series, key=(series.key, phase), x=series.x[rows], y=series.y[rows])


def without_zigzag(run: Run, series: Series) -> list[Series]:
    """A curve for each phase of `centering`, where one through all iterates would be a smear."""
    return [
        replace(in_phase(series, phase, rows), label=f"{series.label} {phase}", ink=ink)
        for (phase, rows), ink in zip(
            centering_phases(run).items(), (series.ink, CENTRED_INK), strict=False
        )
    ] or [series]


def growing_range(end: float, is_final: bool) -> Range:
    """From 0. While a run grows the end moves in jumps, so that curves are seen to advance."""
    if not is_final:
        end = round_step(1.02 * end)
    return -0.015 * end, 1.015 * end


def iteration_plot(
    run: Run, cursor: int | None, title: str, y_label: str, marks: list[Mark], **options: Any
) -> Plot:
    restarts = [
        Guide("restart", Ink.FAINT, k, is_vertical=True, dash="dotted", width=1.0)
        for k in run.trace.starts[1:]
    ]
    is_final = run.verdict is not None or cursor is None
    return Plot(
        title,
        "iteration k",
        y_label,
        (*restarts, *marks),
        x_range=growing_range(max(run.last_k, 1 if is_final else 9), is_final),
        cursor=cursor,
        **options,
    )
