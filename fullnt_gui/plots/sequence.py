"""What a view shows at any iteration, without a window: for figures and animations."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from fullnt_gui.plots.description import Band, Dots, Guide, Mark, Plot, Series
from fullnt_gui.plots.display_list import DisplayListBuilder
from fullnt_gui.text.notation import number
from solver_core.errors import InputError
from solver_core.ipm.newton import numerics
from solver_core.progress import Check, never_cancelled
from solver_core.record import Run


class PlotSequence(NamedTuple):
    draw: Callable[[int], list[Plot]]
    iterations: range  # those that have a picture of their own
    label: Callable[[int], str] = lambda k: ""  # for a corner, if the plots do not name k
    has_steady_axes: bool = True  # otherwise each frame of an animation fits its own axes


# Making a sequence, and drawing it, may take long.
SequenceMaker = Callable[[Run, Check], PlotSequence]


def replayed(
    make: SequenceMaker,
    run: Run,
    check: Check = never_cancelled,
    hidden: frozenset[str] = frozenset(),
) -> PlotSequence:
    """Make a sequence that works within `numerics`, and leaves out the hidden legend entries.

    It draws fastest for ascending iterations.
    """

    def draw(k: int) -> list[Plot]:
        with numerics(run.problem):
            return [replace(plot, hidden=plot.hidden | hidden) for plot in sequence.draw(k)]

    with numerics(run.problem):
        sequence = make(run, check)
    return sequence._replace(draw=draw)


def refuse_empty(plots: Sequence[Plot]) -> None:
    if plots and all(plot.notice for plot in plots):
        raise InputError(f"there is nothing to draw. {plots[0].notice}")


def history_sequence(plots: Sequence[Plot]) -> PlotSequence:
    """Make frames in which histories grow on fixed axes. The longest history sets the pace."""
    refuse_empty(plots)
    histories = [mark.x for plot in plots for mark in plot.marks if isinstance(mark, Series)]
    x = max(filter(len, histories), key=lambda x: (x[-1], len(x)), default=None)
    if x is None:
        raise InputError("there is nothing here that moves with the run")
    scale, x_label = plots[0].x_scale, plots[0].x_label
    left, right = map(scale.value, plots[0].x_range)
    first = min(bisect_left(x, left), len(x) - 1)
    whole = [
        replace(plot, y_range=DisplayListBuilder().build(plot, plot.x_range, 1000).y_range)
        for plot in plots
    ]

    def draw(k: int) -> list[Plot]:
        cursor = float(scale.position(x[k]))
        return [_until(plot, float(x[k]), cursor) for plot in whole]

    def label(k: int) -> str:
        return f"{x_label} = {f'{x[k]:,.0f}' if scale.is_whole else number(x[k], 3)}"

    return PlotSequence(draw, range(first, max(first + 1, bisect_right(x, right))), label)


def _until(plot: Plot, end: float, cursor: float) -> Plot:
    def cut(series: Series) -> Series:
        count = min(bisect_right(series.x, end), len(series.y))
        return replace(series, x=series.x[:count], y=series.y[:count])

    def grown(mark: Mark) -> Mark:
        if isinstance(mark, Band):
            return replace(mark, lower=cut(mark.lower), upper=cut(mark.upper))
        if isinstance(mark, Dots):
            return replace(mark, x=mark.x[mark.x <= end], y=mark.y[mark.x <= end])
        return cut(mark) if isinstance(mark, Series) else mark

    def is_to_come(mark: Mark) -> bool:
        return isinstance(mark, Guide) and mark.is_vertical and mark.at > cursor

    marks = tuple(grown(mark) for mark in plot.marks if not is_to_come(mark))
    return replace(plot, marks=marks, cursor=cursor)
