"""D_X + D_S = R, as three heat maps on one scale, with that scale beneath them."""

import numpy as np

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Line, Mark, Plot, Text
from fullnt_gui.step.analysis import Phase, StepAnalysis, StepChoice
from fullnt_gui.text.notation import number
from solver_core.linalg import largest_entry

_TITLE = "D_X + D_S = R"
_MOST_CELLS = 32  # across a matrix; a small matrix has several cells for each entry


def directions_plot(analysis: StepAnalysis, choice: StepChoice) -> Plot:
    step, solved = analysis.displayed, analysis.displayed.solved
    if solved is None:
        return Plot(_TITLE, notice="There is no step for this θ.")
    size, R = min(_MOST_CELLS, len(solved.D_X)), solved.D_X + solved.D_S
    is_aim_plain = analysis.plan.method.full_steps and step.order <= 1
    parts = (
        ("X's share", Ink.PRIMAL, solved.D_X, Phase.SOLVE),
        ("S's share", Ink.DUAL, solved.D_S, Phase.SOLVE),
        ("the aim R", Ink.TEXT, R, Phase.AIM)
        if is_aim_plain
        else ("their sum", Ink.TEXT, R, Phase.SOLVE),
    )
    rows = np.repeat(np.arange(size), _MOST_CELLS // size)
    width = len(rows)
    pitch, bar = round(1.22 * width), slice(round(1.36 * width), round(1.46 * width))
    values, middle = np.zeros((bar.stop, 2 * pitch + width)), (width + 1) / 2
    marks: list[Mark] = []
    for place, (name, ink, matrix, phase) in enumerate(parts):
        left = place * pitch
        if choice.has_reached(phase):
            values[:width, left : left + width] = matrix[np.ix_(rows, rows)]
        else:
            marks.append(Text("?", Ink.FAINT, left + middle, middle))
        x, y = 0.5 + width * np.array([[0, 1, 1, 0], [0, 0, 1, 1]])
        marks += [
            Line("", Ink.FAINT, left + x, y, fill=0.0, width=0.7),
            Text(name, ink, left + middle, 0.5 + 1.15 * width),
            Text(" +="[place], Ink.TEXT, left + middle - pitch / 2, middle),
        ]
    limit = max(largest_entry(matrix[:size, :size]) for _, _, matrix, _ in parts) or 1.0
    values[bar, width:-width] = np.linspace(-limit, limit, 2 * pitch - width)
    for sign in (-1, 1):
        at = pitch + middle + sign * 0.95 * pitch, (bar.start + bar.stop + 1) / 2
        marks.append(Text(number(sign * limit, 2), Ink.FAINT, *at))
    return Plot(
        _TITLE + (f", {size} of {len(step.v):,} rows" if size < len(step.v) else ""),
        "",
        "",
        tuple(marks),
        x_range=(0.0, values.shape[1] + 1.0),
        y_range=(0.0, 0.5 + 1.56 * width),
        has_equal_axes=True,
        has_axes=False,
        heat_map=values,
        explanation="These are the scaled steps of X and S, in a basis in which V is diagonal. "
        "Their sum is the right-hand side R, and the constraints decide how it is divided between "
        "them. Removing infeasibility adds opposite parts to the two, which cancel in the "
        "sum.",
    )
