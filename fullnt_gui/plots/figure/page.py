"""Plots laid out on a white page, for a PNG, SVG or PDF file or for a notebook."""

import io
import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.convergence import convergence_plots
from fullnt_gui.plots.description import (
    COLUMN_WIDTH,
    FIGURE_SUFFIXES,
    PAGE_WIDTH,
    SLIDE_WIDTH,
    Plot,
)
from fullnt_gui.plots.display_list import DisplayListBuilder, legend_marks
from fullnt_gui.plots.figure.axes import distinct_dashes, draw_legend, draw_plot
from fullnt_gui.plots.figure.fonts import OWN_FAMILY, drawable, with_drawable_text, wrapped
from fullnt_gui.plots.figure.pseudocode import draw_pseudocode, pseudocode_height
from fullnt_gui.text.captions import caption
from fullnt_gui.text.notation import as_mathtext, unbroken
from solver_core.formats.writers import atomic_write, checked_suffix
from solver_core.linalg import chunks
from solver_core.record import Run

_BUCKETS = 1500
_LEGEND_LINE, _LEGEND_SIZE, _NARROW_LEGEND_SIZE = 10.5, 7.5, 6.0  # points
_PLOT_TO_LEGEND = 3.0  # the least ratio of the heights of the plots, with their axes, and a legend
_CHARACTERS_PER_INCH = 17
_STYLE: Any = {
    "font.family": [OWN_FAMILY],
    "font.size": 8,
    "axes.titlesize": 9,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "pdf.fonttype": 42,  # publishers refuse Type 3
    "svg.hashsalt": "fullnt",
}
_style_lock = threading.Lock()  # matplotlib's style is global


@contextmanager
def figure_style() -> Iterator[None]:
    with _style_lock, matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        yield


def write_figure(
    path: Path, plots: Sequence[Plot], caption: str = "", width: float = PAGE_WIDTH
) -> None:
    """The caption may be the user's text, and is drawn as it is."""
    suffix = checked_suffix(path, FIGURE_SUFFIXES, "a figure")
    with figure_style():
        figure = draw_figure(plots, caption, width, is_for_print=True)
        with atomic_write(path) as stream:
            figure.savefig(stream, format=suffix[1:], dpi=300)


def preview_png(plots: Sequence[Plot], caption: str, width: float) -> bytes:
    """Return the figure that `write_figure` would write, with enough pixels for a screen."""
    with figure_style():
        return _png(draw_figure(plots, caption, width, is_for_print=True))


def draw_figure(
    plots: Sequence[Plot],
    caption: str,
    width: float,
    legend_lines: int = 0,
    is_for_print: bool = False,
) -> Figure:
    """Lay out the plots, with room for `legend_lines` so that an animation's frames are alike."""
    plots, caption = [*map(with_drawable_text, plots)], drawable(caption)
    heads = [(plot.title, plot.pseudocode) for plot in plots if plot.pseudocode]
    plots = [plot for plot in plots if not plot.pseudocode]
    columns, share = _columns(len(plots), width)
    rows = math.ceil(len(plots) / columns)
    shares = [share] * len(plots)
    places: list[Any] = list(range(1, len(plots) + 1))
    if rows * columns > len(plots):  # the last plot takes the whole of its row
        places[-1], shares[-1] = (len(plots), rows * columns), width
    displays = [DisplayListBuilder().build(plot, plot.x_range, _BUCKETS) for plot in plots]
    labels = [[mark.label for mark in legend_marks(display.marks)] for display in displays]
    is_shared = any(plot.shares_legend for plot in plots)
    shrink = _legend_size(width) / _LEGEND_SIZE
    shared_labels = {
        label: wrapped(label, int(14 * (width / shrink - 0.5)))
        for label in chain(*labels)
        if is_shared
    }
    shared_lines, shared_columns = legend_shape(list(shared_labels.values()), width / shrink)
    shared_lines += sum(label.count("\n") for label in shared_labels.values())
    legends = [
        legend_shape([] if is_shared else own_labels, own / shrink)
        for own_labels, own in zip(labels, shares, strict=True)
    ]
    # Plots side by side leave the same room for their legends, so that their titles line up.
    room = [
        max(legend_lines, *(lines for lines, _ in legends[part]))
        for part in chunks(len(plots), columns)
    ]
    is_picture = any(plot.has_equal_axes for plot in plots)
    lines = unbroken(caption).splitlines()
    caption = "\n".join(wrapped(line, int(15 * width)) for line in lines)
    caption_height = (len(caption.splitlines()) + 0.5 * bool(caption)) * _LEGEND_LINE / 72
    head_height = sum(pseudocode_height(pseudocode, width) for _, pseudocode in heads)
    height = rows * share * (0.82 if is_picture else 0.55 if share == PAGE_WIDTH else 0.72)
    legend_height = (sum(room) + shared_lines) * shrink * _LEGEND_LINE / 72
    height = max(height, _PLOT_TO_LEGEND * legend_height * is_for_print)
    height += legend_height + caption_height + head_height

    figure = Figure((width, height), layout="constrained" if plots else None)
    if (engine := figure.get_layout_engine()) is not None:
        engine.set(w_pad=0.07, rect=(0, 0, 1, 1 - head_height / height))  # type: ignore[call-arg]
    if caption:
        colour = Ink.FAINT.colour(is_dark=False)
        place: Any = {"x": 0.07 / width, "ha": "left"} if len(lines) > 1 else {}
        figure.suptitle(caption, parse_math=False, fontsize=7.5, color=colour, **place)
    for title, pseudocode in heads:
        draw_pseudocode(figure, title, pseudocode, height - caption_height)
    shared: dict[str, Any] = {}
    all_marks = [mark for display in displays for mark in display.marks]
    for number, (plot, display, own) in enumerate(zip(plots, displays, shares, strict=True)):
        ax, title = figure.add_subplot(rows, columns, places[number]), unbroken(plot.title)
        title = as_mathtext(wrapped(title, int(13 * (own - 0.8))))
        ax.set_title(title, loc="left", pad=6 + shrink * _LEGEND_LINE * room[number // columns])
        # In a picture of a set, the dashes already have a meaning.
        is_dashed = is_for_print and not plot.has_equal_axes
        dashes = distinct_dashes(all_marks if is_shared else display.marks) if is_dashed else {}
        if plot.notice:
            ax.set_axis_off()
            notice = wrapped(plot.notice, int(12 * own))
            ax.text(0.5, 0.5, notice, ha="center", parse_math=False)
        elif plot.formulas:
            ax.set_axis_off()
            ax.text(0, 1, "\n".join(map(as_mathtext, plot.formulas)), va="top", linespacing=1.9)
        elif is_shared:
            shared |= draw_plot(ax, plot, display, own, dashes)
        elif entries := draw_plot(ax, plot, display, own, dashes):
            draw_legend(ax, entries, legends[number][1], _legend_size(width))
    if shared:
        draw_legend(
            figure,
            {shared_labels[key]: shared[key] for key in shared},
            shared_columns,
            _legend_size(width),
        )
    return figure


def _legend_size(width: float) -> float:
    return _NARROW_LEGEND_SIZE if width <= COLUMN_WIDTH else _LEGEND_SIZE


def _columns(count: int, width: float) -> tuple[int, float]:
    """Return how many plots stand in a row, and the width of each."""
    columns = 1 if count <= 1 or width <= COLUMN_WIDTH else 3 if width >= SLIDE_WIDTH else 2
    return columns, width / columns


def legend_shape(labels: Sequence[str], width: float) -> tuple[int, int]:
    """Return the fewest lines in which the labels fit, and the number of their columns."""
    lengths = np.array([len(label.replace("_", "")) + 7 for label in labels])
    for columns in range(len(labels), 1, -1):
        needed = sum(column.max() for column in np.array_split(lengths, columns))
        if needed <= _CHARACTERS_PER_INCH * (width - 0.5):
            return math.ceil(len(labels) / columns), columns
    return len(labels), 1


def convergence_figure(run: Run) -> Figure:
    with figure_style():
        figure = draw_figure(convergence_plots(run), caption(run), PAGE_WIDTH)
        figure.draw_without_rendering()  # ticks take their style when they are first drawn
    # IPython knows how to show a figure only once pyplot has been used.
    figure._repr_png_ = partial(_png, figure)  # type: ignore[attr-defined]
    return figure


def _png(figure: Figure) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=130)
    return stream.getvalue()
