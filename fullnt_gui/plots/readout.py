"""The values under the pointer."""

from bisect import bisect_left

import numpy as np

from fullnt_gui.plots.description import Dots, Plot, Series, Symbols
from fullnt_gui.plots.notation import number

_MOST_LINES = 12


def readout(plot: Plot, x: float, y: float) -> list[str]:
    """Lines of text for the point at these positions."""
    if not plot.has_axes:
        return []
    if plot.heat_map is not None:
        row, column = round(y), round(x)
        if not (1 <= row <= plot.heat_map.shape[0] and 1 <= column <= plot.heat_map.shape[1]):
            return []
        return [f"({row}, {column}): {number(plot.heat_map[row - 1, column - 1], 8)}"]
    if noted := [mark for mark in plot.marks if isinstance(mark, Symbols) and mark.note]:
        distances = [abs(plot.x_scale.position(mark.x)[0] - x) for mark in noted]
        return [mark.note for mark, d in zip(noted, distances, strict=True) if d == min(distances)]
    is_counted, x = plot.x_scale.is_whole, plot.x_scale.value(x)
    if not is_counted and not any(isinstance(mark, Series) for mark in plot.marks):
        values = (plot.x_label, x), (plot.y_label, plot.y_scale.value(y))
        return [f"{label} = {number(value, 8)}" for label, value in values if label]
    x, lines = round(x) if is_counted else x, []
    for mark in plot.marks:
        if isinstance(mark, Symbols):
            continue
        if isinstance(mark, Series | Dots) and (value := _value_at(mark, x)) is not None:
            name = mark.name if isinstance(mark, Series) else ""
            lines.append(f"{name or mark.label or plot.y_label}: {number(value, 7)}")
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES // 2 : -_MOST_LINES // 2] = ["…"]
    return [f"{plot.x_label} {f'{x:,}' if is_counted else number(x)}", *lines] if lines else []


def _value_at(mark: Series | Dots, x: float) -> float | None:
    count = min(len(mark.x), len(mark.y))
    if count == 0 or not mark.x[0] <= x <= mark.x[count - 1]:
        return None
    value = float(mark.y[bisect_left(mark.x, x, hi=count)])
    return None if np.isnan(value) else value
