"""What a view shows at any iteration, without a window: for figures and animations."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from fullnt_gui.plots.description import Band, Mark, Plot, Series
from fullnt_gui.plots.display_list import DisplayListBuilder
from solver_core.errors import InputError
from solver_core.newton import Point, ScaledIterate, numerics
from solver_core.record import Run

Check = Callable[[], None]  # raises to cancel
Replay = Callable[[int], ScaledIterate]


class PlotSequence(NamedTuple):
    draw: Callable[[int], list[Plot]]
    frames: range  # the iterations that have a picture of their own
    names_its_iteration: bool = False


# Making a sequence, and drawing it, may take long.
SequenceMaker = Callable[[Run, Replay, Check], PlotSequence]


def stage(make: SequenceMaker, run: Run, check: Check = lambda: None) -> PlotSequence:
    """Its `draw` raises `InputError` where there is nothing to draw."""
    latest: list[Point] = []  # to go on from

    def is_cancelled() -> bool:
        check()
        return False

    def replay(k: int) -> ScaledIterate:
        iterate = run.iterate_at(k, is_cancelled, *latest)
        latest[:] = [iterate.point]
        return iterate

    def draw(k: int) -> list[Plot]:
        with numerics(run.problem):
            plots = sequence.draw(k)
        if all(plot.notice for plot in plots):
            raise InputError(f"there is nothing to draw. {plots[0].notice}")
        return plots

    with numerics(run.problem):
        sequence = make(run, replay, check)
    return sequence._replace(draw=draw)


def history_sequence(
    plots: Sequence[Plot], last_k: int, position: Callable[[int], float] = float
) -> PlotSequence:
    """Histories that grow, on the axes of the whole. `position` is an iteration's, along x."""
    whole = [
        replace(plot, y_range=DisplayListBuilder().build(plot, plot.x_range, 1000).y_range)
        for plot in plots
    ]

    def draw(k: int) -> list[Plot]:
        return [_until(plot, position(k), k == last_k) for plot in whole]

    return PlotSequence(draw, range(last_k + 1))


def _until(plot: Plot, cursor: float, is_last: bool) -> Plot:
    end = plot.x_scale.value(cursor) * (1 + 1e-12)

    def cut(series: Series) -> Series:
        count = min(bisect_right(series.x, end), len(series.y))
        return replace(series, x=series.x[:count], y=series.y[:count])

    def grown(mark: Mark) -> Mark:
        if isinstance(mark, Band):
            return replace(mark, lower=cut(mark.lower), upper=cut(mark.upper))
        return cut(mark) if isinstance(mark, Series) else mark

    return replace(
        plot, marks=plot.marks if is_last else tuple(map(grown, plot.marks)), cursor=cursor
    )
