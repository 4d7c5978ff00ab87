"""Draw one plot on matplotlib's axes."""

from collections.abc import Iterable
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fullnt_gui.plots.colours import Colour, ColourScale, Ink, signed_colours
from fullnt_gui.plots.description import (
    Arrow,
    Dots,
    Guide,
    Line,
    Mark,
    Plot,
    Strokes,
    Symbols,
    Text,
)
from fullnt_gui.plots.display_list import DisplayList, legend_marks, pooled, with_equal_axes
from fullnt_gui.text.notation import as_mathtext
from solver_core.linalg import Array

_POINTS_PER_PIXEL = 0.62
_MARKERS = {"disc": "o", "cross": "X", "square": "s", "triangle": ">"}

# The lengths of dashes and gaps, in line widths. The first three are those of the screen.
_PATTERNS: dict[str, tuple[float, ...]] = {
    "solid": (),
    "dashed": (3.7, 1.6),
    "dotted": (1, 1.65),
    "dash and dot": (5, 1.4, 1, 1.4),
    "long dashes": (9, 2),
    "dash and two dots": (4, 1.2, 1, 1.2, 1, 1.2),
    "short dashes": (2, 3),
    "pairs of dots": (1, 1, 1, 3.5),
}
_BROAD = 4.0  # a line of this width is told from the others by its width
Dashes = dict[str, tuple[float, ...]]


def distinct_dashes(marks: Iterable[Mark]) -> Dashes:
    """Give each label of a curve a dash of its own, as far as they last, for print in grey."""
    curves = [
        mark
        for mark in legend_marks(list(marks))
        if type(mark) is Line and mark.fill is None and not mark.has_head and mark.width < _BROAD
    ]
    first_to_ask: dict[str, str] = {mark.dash: mark.label for mark in reversed(curves)}
    chosen = {label: dash for dash, label in first_to_ask.items()}
    if len(curves) > len(_PATTERNS):  # then at least neighbours differ
        chosen = {}
    spare = cycle(dash for dash in _PATTERNS if dash not in chosen.values())
    return {mark.label: _PATTERNS[chosen.get(mark.label) or next(spare)] for mark in curves}


def _colour(ink: Colour) -> str:
    return ink.colour(is_dark=False)


def draw_plot(
    ax: Axes, plot: Plot, display: DisplayList, width: float, dashes: Dashes
) -> dict[str, Any]:
    """Draw the plot, and return each label of its legend with the artist that stands for it."""
    marks, y_range = display
    x_range = plot.x_range
    if plot.has_equal_axes:
        # Centred, an axes that is lower than its place would push its title off the page.
        ax.set_aspect("equal", anchor="N" if plot.heat_map is None else "C")
        if plot.heat_map is None:
            x_range, y_range = with_equal_axes(x_range, y_range, 1.3)
    for axis, ticks in (
        (ax.xaxis, plot.x_scale.ticks_across(*x_range, 12 * (width - 0.5))),
        (ax.yaxis, plot.y_scale.ticks(*y_range, 7)),
    ):
        axis.set_ticks([position for position, _ in ticks], [label for _, label in ticks])
    ax.set(xlim=x_range, ylim=y_range, autoscale_on=False)
    ax.set(xlabel=as_mathtext(plot.x_title), ylabel=as_mathtext(plot.y_title))
    if not plot.has_axes:
        ax.set_axis_off()
    if plot.heat_map is not None:
        scale = plot.colour_scale or ColourScale.fitted(plot.heat_map)
        _draw_heat_map(ax, plot.heat_map, scale, plot.has_axes)
    elif plot.has_axes:
        ax.grid(color=_colour(Ink.GRID), linewidth=0.5)
    handles = {id(mark): _draw_mark(ax, mark, order) for order, mark in enumerate(marks, start=2)}
    for mark in marks:
        if type(mark) is Line and mark.fill is None and mark.label in dashes:
            handles[id(mark)].set_dashes(dashes[mark.label])
    if plot.cursor is not None:
        ax.axvline(plot.cursor, color=_colour(Ink.TEXT), linewidth=0.6)
    return {mark.label: handles[id(mark)] for mark in legend_marks(marks)}


def draw_legend(owner: Axes | Figure, entries: dict[str, Any], columns: int, size: float) -> None:
    """Draw a legend above one plot, or below all the plots of a figure."""
    place: Any = {"loc": "lower left", "bbox_to_anchor": (0, 1), "handlelength": 2.0}
    if isinstance(owner, Figure):
        place = {"loc": "outside lower center", "handlelength": 2.4}
    legend = owner.legend(
        list(entries.values()),
        ["label"] * len(entries),  # matplotlib would leave out one that begins with an underscore
        ncols=columns,
        fontsize=size,
        frameon=False,
        borderpad=0,
        borderaxespad=0.3,
        columnspacing=1.0,
        handletextpad=0.4,
        labelspacing=0.3,
        **place,
    )
    for text, label in zip(legend.get_texts(), entries, strict=True):
        text.set_text(as_mathtext(label))


def _draw_heat_map(ax: Axes, values: Any, scale: ColourScale, has_axes: bool) -> None:
    rows, columns = values.shape
    image = ax.imshow(
        scale.shares(pooled(values, 600)),
        cmap=LinearSegmentedColormap.from_list("signed", signed_colours(False), 255),
        vmin=-1,
        vmax=1,
        extent=(0.5, columns + 0.5, rows + 0.5, 0.5),
        aspect=ax.get_aspect(),
        interpolation="nearest",
    )
    ax.invert_yaxis()
    ax.set_anchor("C" if has_axes else "N")
    if has_axes:
        ax.spines[:].set_visible(True)
        bar, ticks = ax.figure.colorbar(image, cax=ax.inset_axes((1.04, 0, 0.04, 1))), scale.ticks()
        bar.set_ticks([at for at, _ in ticks], labels=[label for _, label in ticks])


def _draw_mark(ax: Axes, mark: Mark, order: int) -> Any:
    """Draw a mark, and return the artist that stands for it in a legend."""
    colour = to_rgba(_colour(mark.ink), mark.opacity)
    style: Any = {
        "linewidth": _POINTS_PER_PIXEL * mark.width,
        "linestyle": mark.dash,
        "zorder": order,
    }
    if isinstance(mark, Line) and mark.fill is not None:
        inside = to_rgba(_colour(mark.ink), mark.fill)
        return next(
            iter(ax.fill(mark.x, mark.y, facecolor=inside, edgecolor=colour, **style)), None
        )
    if isinstance(mark, Strokes):
        x, y = (np.insert(at, np.arange(2, len(at), 2), np.nan) for at in (mark.x, mark.y))
        return ax.plot(x, y, color=colour, **style)[0]
    if isinstance(mark, Line):
        line = ax.plot(mark.x, mark.y, color=colour, **style)[0]
        if not mark.has_head:
            return line
        _draw_head(ax, mark, style | {"color": colour, "linestyle": "solid"})
    if isinstance(mark, Text):
        centred: Any = {"ha": "center", "va": "center", "fontsize": 7.5, "clip_on": True}
        return ax.text(
            mark.x, mark.y, mark.label, color=colour, parse_math=False, zorder=order, **centred
        )
    if isinstance(mark, Dots):
        edge: Any = {"mfc": "white", "mew": 0.7} if mark.is_hollow else {"mew": 0}
        size = _POINTS_PER_PIXEL * mark.size
        marker = _MARKERS[mark.shape if isinstance(mark, Symbols) else "disc"]
        style = edge | {"color": colour, "markersize": size, "zorder": order}
        return ax.plot(mark.x, mark.y, marker, **style)[0]
    if isinstance(mark, Guide):
        _draw_guide(ax, mark, style | {"color": colour})
    elif isinstance(mark, Arrow):
        spans = np.ptp([ax.get_xlim(), ax.get_ylim()], axis=1)
        tip = mark.start + 0.11 * mark.direction / np.hypot(*(mark.direction / spans))
        _draw_arrow(ax, mark.start, tip, style | {"color": colour})
    return Line2D([], [], color=colour, marker=">", markersize=3, markevery=[-1], **style)


def _draw_head(ax: Axes, line: Line, style: dict[str, Any]) -> None:
    """Draw an arrowhead, which shrinks with a short line as it does on the screen."""
    points = np.column_stack([line.x, line.y])
    shares = np.hypot(*((points - points[-1]) / np.ptp([ax.get_xlim(), ax.get_ylim()], axis=1)).T)
    if shares.max() > 0.004:
        behind = np.flatnonzero(shares >= min(0.015, shares.max()))[-1]
        tail = points[-1] + (points[behind] - points[-1]) * 0.002 / shares[behind]
        _draw_arrow(ax, tail, points[-1], style | {"mutation_scale": min(10.0, 300 * shares.max())})


def _draw_arrow(ax: Axes, tail: Array, tip: Array, style: dict[str, Any]) -> None:
    head = style | {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0}
    arrow = ax.annotate("", tuple(tip), tuple(tail), arrowprops=head, zorder=style["zorder"])
    arrow.set_in_layout(False)


def _draw_guide(ax: Axes, guide: Guide, style: dict[str, Any]) -> None:
    low, high = ax.get_xlim() if guide.is_vertical else ax.get_ylim()
    if not low <= guide.at <= high:
        return
    text: Any = {"textcoords": "offset points", "color": style["color"], "fontsize": 7.5}
    if guide.is_vertical:
        ax.axvline(guide.at, **style)
        ax.annotate(
            guide.label, (guide.at, 1), (2, -1), ("data", "axes fraction"), va="top", **text
        )
    else:
        ax.axhline(guide.at, **style)
        ax.annotate(
            guide.label, (1, guide.at), (2, 0), ("axes fraction", "data"), va="center", **text
        )
