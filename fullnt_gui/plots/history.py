"""What all plots against the iteration share, and histories that the trace does not hold."""

import math
import time
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fullnt_gui.plots.colours import Colour, Ink
from fullnt_gui.plots.description import Guide, Mark, Plot, Range, Series
from fullnt_gui.plots.scales import round_step
from solver_core.ipm.newton import StepKind
from solver_core.linalg import Array, Indices
from solver_core.problem import Point
from solver_core.progress import Check
from solver_core.record import Run

CENTRED_INK = Ink.GAP
SECONDS_AT_A_TIME = 0.2  # after this a window shows the samples that it has so far
SAMPLED_PARTS = 20  # in play, a sampled history grows by such a part of its axis at a time
_MOST_SAMPLES = 128


def series_key(run: Run, *what: Hashable) -> Hashable:
    """Return a key that tells one history from another without keeping its run alive."""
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
    kinds, proximity = (
        run.trace.column(name)[: int(last.k) + 1 : stride] for name in ("kind", "proximity")
    )
    is_main = kinds == StepKind.MAIN
    return {
        "after a main step": np.flatnonzero(is_main),
        "after centering": np.flatnonzero(~is_main & (proximity <= run.plan.parameters.tau)),
    }


def in_phase(series: Series, phase: str, rows: Indices) -> Series:
    rows = rows[rows < min(len(series.x), len(series.y))]
    return replace(series, key=(series.key, phase), x=series.x[rows], y=series.y[rows])


def without_zigzag(run: Run, series: Series) -> list[Series]:
    """Split a series into main and centred iterates, since one curve through both would zigzag."""
    return [
        replace(in_phase(series, phase, rows), label=f"{series.label} {phase}", ink=ink)
        for (phase, rows), ink in zip(
            centering_phases(run).items(), (series.ink, CENTRED_INK), strict=False
        )
    ] or [series]


def growing_range(end: float, is_final: bool) -> Range:
    """Return a range from 0. Its end grows in jumps, so that curves visibly advance."""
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


def sampled_iterations(last_k: int, is_growing: bool = False) -> list[int]:
    """Choose iterations a power of two apart, as checkpoints are, so that few need a replay."""
    stride = 1 << (last_k // _MOST_SAMPLES).bit_length()
    return sorted({*range(0, last_k + 1, stride), 0 if is_growing else last_k})


class SampledHistory:
    """Each sampled iterate is measured once. Use it from one thread at a time."""

    def __init__(self, run: Run, measure: Callable[[Point], ArrayLike]) -> None:
        self._run, self._measure = run, measure
        self._samples: dict[int, ArrayLike] = {}

    def extend(self, iterations: list[int], check: Check, seconds: float = math.inf) -> bool:
        """Keep just these iterations, and return whether there was time to measure them all."""
        deadline = time.monotonic() + seconds
        self._samples = {k: self._samples[k] for k in iterations if k in self._samples}
        for k in iterations:
            if k not in self._samples:
                check()
                self._samples[k] = self._measure(self._run.iterate_at(k, check).point)
                if time.monotonic() > deadline:
                    break
        return len(self._samples) == len(iterations)

    def table(self) -> tuple[Array, Array]:
        """Return the iterations so far, and a row of values for each quantity that is measured."""
        known = sorted(self._samples)
        return np.array(known, float), np.array([self._samples[k] for k in known], float).T
