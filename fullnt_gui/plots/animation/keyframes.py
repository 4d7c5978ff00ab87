"""Which iterations become frames, and the axes that they share.

Frames are added where the picture changes most between two neighbours, and dropped where it hardly
does. So a long, quiet stretch takes few frames, whatever the view.
"""

from collections import defaultdict
from dataclasses import replace
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from fullnt_gui.plots.description import Dots, Line, Plot, Range
from fullnt_gui.plots.display_list import DisplayListBuilder, legend_marks, pooled
from fullnt_gui.plots.sequence import PlotSequence, refuse_empty
from solver_core.linalg import Array, largest_entry
from solver_core.progress import Progress

MOST_FRAMES = 60
_FIRST_FRAMES = 13
_UNSEEN = 0.008  # a change too small to see, as a share of a plot's size
_NEW_MARK = 0.02
_LARGEST_KEPT_MAP = 100_000  # entries; a frame with more is drawn again when it is needed


class _Fingerprint(NamedTuple):
    """A fingerprint holds enough of a plot to measure how much it differs from another."""

    ranges: Array  # of x and of y
    places: dict[object, Array]  # for each kind of mark: its corners and its end, as (x, y)
    colours: Array


class Keyframes:
    def __init__(self, sequence: PlotSequence, progress: Progress) -> None:
        self._sequence, self._progress = sequence, progress
        self._fingerprints: dict[int, list[_Fingerprint]] = {}
        self._kept: dict[int, list[Plot]] = {}
        self.legends: list[list[str]] = []  # the labels of each plot in each frame
        frames = sequence.iterations
        spread = np.linspace(0, len(frames) - 1, _FIRST_FRAMES).round().astype(int)
        wanted = [frames[place] for place in np.unique(spread)]
        while wanted:
            for k in wanted:
                self._add_frame(k)
            wanted = self._gaps_to_fill()
        if all(np.isnan(each.ranges).all() for each in chain(*self._fingerprints.values())):
            refuse_empty(self.plots(frames[-1]))
        self.iterations = self._distinct()

    def plots(self, k: int) -> list[Plot]:
        plots = self._kept.get(k) or self._sequence.draw(k)
        if not self._sequence.has_steady_axes:
            return plots
        return [
            plot if plot.notice else replace(plot, y_range=self._y_range(number))
            for number, plot in enumerate(plots)
        ]

    def _y_range(self, number: int) -> Range:
        """Return the y range that holds this plot in every frame."""
        ranges = [fingerprints[number].ranges[1] for fingerprints in self._fingerprints.values()]
        return float(np.nanmin(ranges)), float(np.nanmax(ranges))

    def _add_frame(self, k: int) -> None:
        self._progress(len(self._fingerprints) / min(MOST_FRAMES, len(self._sequence.iterations)))
        plots = self._sequence.draw(k)
        self._fingerprints[k] = [self._fingerprint(plot) for plot in plots]
        if all(plot.heat_map is None or plot.heat_map.size <= _LARGEST_KEPT_MAP for plot in plots):
            self._kept[k] = plots

    def _fingerprint(self, plot: Plot) -> _Fingerprint:
        marks, y_range = DisplayListBuilder().build(plot, plot.x_range, 200)
        if not plot.shares_legend:
            self.legends.append([mark.label for mark in legend_marks(marks)])
        points: dict[object, list[Array]] = defaultdict(list)
        for mark in marks:
            if isinstance(mark, Line | Dots):
                points[type(mark), mark.ink].append(np.column_stack([mark.x, mark.y]))
        places: dict[object, Array] = {}
        for kind, parts in points.items():
            if len(xy := (xy := np.concatenate(parts))[np.isfinite(xy).all(axis=1)]):
                places[kind] = np.array([xy.min(axis=0), xy.max(axis=0), xy[-1]])
        if plot.cursor is not None:
            places["cursor"] = np.array([[plot.cursor, y_range[0]]])
        colours = np.zeros(0) if plot.heat_map is None else pooled(plot.heat_map, 40)
        # Signs are ignored, since a change of basis may flip them where nothing has happened.
        colours = np.abs(colours) / (largest_entry(colours) or 1.0)
        ranges = np.full((2, 2), np.nan) if plot.notice else np.array([plot.x_range, y_range])
        return _Fingerprint(ranges, places, colours)

    def _change(self, first: int, second: int) -> float:
        return max(map(_change, self._fingerprints[first], self._fingerprints[second]))

    def _gaps_to_fill(self) -> list[int]:
        """Return the middles of the gaps with most change, ascending, as a replay goes forwards."""
        gaps = [
            (self._change(a, b), (a + b) // 2)
            for a, b in pairwise(sorted(self._fingerprints))
            if b - a > 1
        ]
        gaps.sort(reverse=True)
        least = max(2 * _UNSEEN, gaps[0][0] / 2) if gaps else 0.0
        room = MOST_FRAMES - len(self._fingerprints)
        return sorted(k for change, k in gaps[:room] if change >= least)

    def _distinct(self) -> list[int]:
        """Drop the frames that look like the one before, but keep the first and the last."""
        first, *others = sorted(self._fingerprints)
        frames = [first]
        for k in others:
            if self._change(frames[-1], k) >= _UNSEEN:
                frames.append(k)
            elif k == others[-1]:
                frames[max(1, len(frames) - 1) :] = [k]
        return frames


def _change(first: _Fingerprint, second: _Fingerprint) -> float:
    """Return the furthest that anything moves within the view, as a share of the view's size."""
    if np.isnan(first.ranges).any() or np.isnan(second.ranges).any():
        return float(np.isnan(first.ranges).any() != np.isnan(second.ranges).any())
    low = np.minimum(first.ranges[:, 0], second.ranges[:, 0])
    high = np.maximum(first.ranges[:, 1], second.ranges[:, 1])
    moves = [_NEW_MARK * (first.places.keys() != second.places.keys())]
    for kind in first.places.keys() & second.places.keys():
        shift = first.places[kind].clip(low, high) - second.places[kind].clip(low, high)
        moves.append(largest_entry(shift / (high - low)))
    if first.colours.shape == second.colours.shape:
        moves.append(largest_entry(first.colours - second.colours) / 4)
    return max(moves)
