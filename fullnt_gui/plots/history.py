"""What all plots against the iteration share."""

from collections.abc import Hashable
from typing import Any

from fullnt_gui.plots.description import Guide, Mark, Plot, Range, Series
from fullnt_gui.plots.palette import Ink
from fullnt_gui.plots.scales import round_step
from solver_core.record import Run


def series_key(run: Run, *what: Hashable) -> Hashable:
    """Tells one history from another, without keeping its run alive."""
    return (run.token, *what)


def column(run: Run, name: str, label: str, ink: Ink, x: str = "k", **style: Any) -> Series:
    y = run.trace.column(name)  # read first, so that it is never the longer of the two
    return Series(label, ink, series_key(run, name), run.trace.column(x), y, **style)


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
        "Newton step k" if run.plan.method_name == "centering" else "iteration k",
        y_label,
        (*restarts, *marks),
        x_range=growing_range(max(run.last_k, 1 if is_final else 9), is_final),
        cursor=cursor,
        **options,
    )
