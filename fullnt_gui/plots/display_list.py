"""Turn a description into the few simple marks that both renderers draw."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Hashable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fullnt_gui.plots.colours import Colour
from fullnt_gui.plots.description import (
    Band,
    Dots,
    Guide,
    Line,
    Mark,
    Plot,
    Range,
    Series,
    Symbols,
    Text,
)
from fullnt_gui.plots.scales import COUNTING, FROM_ZERO, LINEAR, LOG, round_step
from solver_core.linalg import Array, Indices

_MOST_DOTTED_POINTS = 30
_MOST_RINGED_POINTS = 400
_MOST_DOTS_AT_THE_FOOT = 50
_FOOT = 0.035  # of the plot's height
_NOT_POSITIVE = "zero or negative"
_LEAST_SEEN = 5.0  # pixels


class DisplayList(NamedTuple):
    marks: list[Mark]  # lines, dots, guides and arrows, in positions on the scales
    y_range: Range


class DisplayListBuilder:
    """The builder keeps its envelopes, so a frame's cost does not grow with the run's length."""

    def __init__(self) -> None:
        self._envelopes: dict[Hashable, Envelope] = {}
        self.hidden_marks: list[Mark] = []  # of the last plot, whose legend still lists them
        self.entries: list[str] = []  # all those of the last plot, in the order of drawing

    def build(self, plot: Plot, x_range: Range, buckets: int) -> DisplayList:
        known, self._envelopes = self._envelopes, {}
        left, right = map(plot.x_scale.value, x_range)

        def picked(series: Series) -> Indices:
            envelope = self._envelopes[series.key] = known.get(series.key) or Envelope()
            count = min(len(series.x), len(series.y))
            start = max(0, bisect_left(series.x, left, hi=count) - 1)
            stop = min(count, bisect_right(series.x, right, hi=count) + 1)
            indices = envelope.indices(series.y, start, stop, buckets)
            if plot.x_scale in (LINEAR, COUNTING, FROM_ZERO) or stop - start <= 2 * buckets:
                return indices
            # A logarithmic axis spreads the early buckets over many pixels.
            return np.union1d(indices, np.geomspace(start + 1, stop, buckets).astype(np.intp) - 1)

        marks: list[Mark] = []
        for mark in plot.marks:
            if isinstance(mark, Series):
                marks += _series_marks(mark, picked(mark))
            elif isinstance(mark, Band):
                below, above = picked(mark.lower), picked(mark.upper)[::-1]
                x = np.append(mark.lower.x[below], mark.upper.x[above])
                y = np.append(mark.lower.y[below], mark.upper.y[above])
                marks.append(Line(mark.label, mark.ink, x, y, mark.opacity, width=0))
            else:
                marks.append(mark)
        self.entries = list(dict.fromkeys(mark.entry for mark in marks if mark.label))
        self.hidden_marks = [mark for mark in marks if mark.entry in plot.hidden]
        marks = [mark for mark in marks if mark.entry not in plot.hidden]
        placed = [_positioned(mark, plot) for mark in marks]
        low, high = plot.y_range or _fitted_range(placed, plot, x_range)
        lost = _without_logarithm(marks, plot, x_range) if plot.y_scale is LOG else {}
        if lost or any(map(_lacks_values, placed)):
            low -= 0.0 if plot.y_range else 2 * _FOOT * (high - low)
            foot = low + _FOOT * (high - low)
            placed = [_at_the_foot(mark, foot) for mark in placed]
            (self.hidden_marks if _NOT_POSITIVE in plot.hidden else placed).extend(
                Dots(_NOT_POSITIVE, ink, x, np.full(len(x), foot), 5.0, is_hollow=True)
                for ink, x in lost.items()
            )
            self.entries.append(_NOT_POSITIVE)
        return DisplayList(placed, (low, high))


def _lacks_values(mark: Mark) -> bool:
    return isinstance(mark, Symbols) and bool(np.isnan(mark.y).any())


def _at_the_foot(mark: Mark, foot: float) -> Mark:
    return replace(mark, y=np.nan_to_num(mark.y, nan=foot)) if isinstance(mark, Symbols) else mark


def _without_logarithm(marks: list[Mark], plot: Plot, x_range: Range) -> dict[Colour, Array]:
    """Return, for each colour, the x of the values that a logarithmic axis cannot show."""
    found: dict[Colour, Array] = {}
    for mark in marks:
        if isinstance(mark, Symbols):
            continue
        if isinstance(mark, Line | Dots) and (is_hidden := mark.y <= 0).any():
            x = plot.x_scale.position(mark.x[is_hidden])
            if len(x := x[(x >= x_range[0]) & (x <= x_range[1])]):
                found[mark.ink] = np.union1d(found.get(mark.ink, x), x)
    return {ink: x[:: math.ceil(len(x) / _MOST_DOTS_AT_THE_FOOT)] for ink, x in found.items()}


def _series_marks(series: Series, indices: Indices) -> list[Mark]:
    x, y, ink = series.x[indices], series.y[indices], series.ink
    shared: Any = {"opacity": series.opacity, "part_of": series.entry}
    marks: list[Mark] = [
        Line(series.label, ink, x, y, width=series.width, dash=series.dash, **shared)
    ]
    most_dotted = _MOST_DOTTED_POINTS if series.dash == "solid" else 1  # dots would blur dashes
    if len(indices) <= most_dotted and series.width > 0:
        marks.append(Dots("", ink, x, y, 2.4 * series.width, **shared))
    if series.rings is not None and len(indices) <= _MOST_RINGED_POINTS:
        label, column, value = series.rings
        if (is_ringed := column[indices] == value).any():
            marks.append(Dots(label, ink, x[is_ringed], y[is_ringed], is_hollow=True))
    return marks


def _positioned(mark: Mark, plot: Plot) -> Mark:
    if isinstance(mark, Line | Dots):
        x, y = plot.x_scale.position(mark.x), plot.y_scale.position(mark.y)
        return mark if x is mark.x and y is mark.y else replace(mark, x=x, y=y)
    if isinstance(mark, Guide) and not mark.is_vertical:
        return replace(mark, at=plot.y_scale.place(mark.at))
    return mark


def _fitted_range(marks: list[Mark], plot: Plot, x_range: Range) -> Range:
    """Fit the y range to the marks, rounded outwards so that it seldom moves as a run grows."""
    points = [mark for mark in marks if isinstance(mark, Line | Dots)]
    x = np.concatenate([[], *(mark.x for mark in points)])
    y = np.concatenate([[], *(mark.y for mark in points)])
    start = plot.fit_from if x_range[1] > 5 * plot.fit_from else -math.inf
    y = y[(x >= max(x_range[0], start)) & (x <= x_range[1]) & np.isfinite(y)]
    kept = [mark.at for mark in marks if isinstance(mark, Guide) and mark.stays_in_view]
    y = np.append(y, kept)
    if len(y) == 0:
        return 0.0, 1.0
    low, high = float(y.min()), float(y.max())
    spread = high - low
    if spread <= 1e-13 * abs(high):
        spread = 20.0 if plot.y_scale is LOG else 0.2 * abs(high) or 1.0
    step = round_step(spread / 20)
    return step * math.floor(low / step - 0.6), step * math.ceil(high / step + 1.2)


def legend_marks(marks: list[Mark]) -> list[Mark]:
    first: dict[str, Mark] = {}
    for mark in marks:
        if mark.label and not isinstance(mark, Guide | Text):
            first.setdefault(mark.entry, mark)
    return list(first.values())


def seen_entries(marks: list[Mark], ranges: tuple[Range, Range], size: Range) -> set[str]:
    """Return the entries that can be made out in a plot of this width and height in pixels.

    A line must span a few pixels within the plot, and a dot must not lie under a later one.
    """
    (left, right), (bottom, top) = ranges
    across, up = size[0] / (right - left), size[1] / (top - bottom)
    seen, covered = set[str](), list[Range]()
    for mark in reversed(marks):
        if not isinstance(mark, Line | Dots):
            seen.add(mark.entry)
            continue
        if mark.entry in seen or not len(mark.x) or (isinstance(mark, Dots) and not mark.label):
            continue
        x, y = max(left, mark.x.min()), max(bottom, mark.y.min())
        width, height = (min(right, mark.x.max()) - x) * across, (min(top, mark.y.max()) - y) * up
        is_seen = max(width, height) >= _LEAST_SEEN
        if isinstance(mark, Dots) and not is_seen:
            place = x * across, y * up
            is_covered = any(math.dist(place, other) < _LEAST_SEEN / 2 for other in covered)
            is_seen = mark.is_hollow or not is_covered
            covered.append(place)
        if is_seen and min(width, height) >= 0:
            seen.add(mark.entry)
    return seen


def pooled(matrix: Array, most: int) -> Array:
    """Shrink to at most `most` rows and columns. Each cell keeps its entry of largest size."""
    for axis, length in enumerate(matrix.shape):
        if length > most:
            edges = np.arange(most + 1) * length // most
            high = low = matrix.take(edges[:-1], axis)
            for offset in range(1, math.ceil(length / most)):  # faster than reduceat on short runs
                entries = matrix.take(np.minimum(edges[:-1] + offset, edges[1:] - 1), axis)
                high, low = np.maximum(high, entries), np.minimum(low, entries)
            matrix = np.where(high >= -low, high, low)
    return matrix


def with_equal_axes(x_range: Range, y_range: Range, aspect: float) -> tuple[Range, Range]:
    """Widen one range, so that a unit is equally long on both axes at this width/height."""
    half = max((x_range[1] - x_range[0]) / aspect, y_range[1] - y_range[0]) / 2
    x, y = sum(x_range) / 2, sum(y_range) / 2
    return (x - aspect * half, x + aspect * half), (y - half, y + half)


class Envelope:
    """An envelope thins a growing history to the least and the greatest value of each bucket."""

    def __init__(self) -> None:
        self._size = 0
        self._picks: Indices = np.empty((0, 2), np.intp)

    def indices(self, values: Array, start: int, stop: int, buckets: int) -> Indices:
        """Return ascending indices that stand for values[start:stop]."""
        if stop - start <= 2 * buckets:
            return np.arange(start, stop)
        size = 1 << ((stop - start) // buckets).bit_length()
        if size != self._size:
            self._size, self._picks = size, self._picks[:0]
        first, last, known = -(-start // size), stop // size, len(self._picks)
        if known < last:
            self._picks = np.concatenate(
                [self._picks, _picks(values, known * size, last * size, size)]
            )
        head = _picks(values, start, first * size, first * size - start)
        tail = _picks(values, last * size, stop, stop - last * size)
        return np.concatenate([[start], head, self._picks[first:last], tail, [stop - 1]], axis=None)


def _picks(values: Array, start: int, stop: int, size: int) -> Indices:
    if stop == start:
        return np.empty((0, 2), np.intp)
    buckets = values[start:stop].reshape(-1, size)
    is_missing = np.isnan(buckets)
    least = np.where(is_missing, np.inf, buckets).argmin(axis=1)
    greatest = np.where(is_missing, -np.inf, buckets).argmax(axis=1)
    return np.sort(np.column_stack([least, greatest])) + np.arange(start, stop, size)[:, None]
