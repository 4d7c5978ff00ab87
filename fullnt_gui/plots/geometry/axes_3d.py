"""The axes of a picture in space: a floor and two far walls, with their grids and numbers."""

import numpy as np

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Line, Mark, Range, Text
from fullnt_gui.plots.geometry.projection import Projection
from fullnt_gui.plots.scales import LINEAR
from solver_core.linalg import Array

_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉", "_")
_CHARACTER, _LINE = 0.03, 0.06  # about half a character and half a line, in positions
_SHORTEST_NUMBERED = 0.55  # an axis that is seen end on has no room for numbers


def ranges(view: Projection) -> tuple[Range, Range]:
    """Return ranges that do not change with the azimuth, so a body keeps its size as it turns."""
    half = view.frame.half / view.unit
    radius = float(np.hypot(*half[:2]))
    height = float(half[2] * abs(view.axes[1, 2]) + radius * abs(view.axes[2, 2]))
    return (-radius - 0.62, radius + 0.4), (-height - 0.26, height + 0.03)


def floor_level(view: Projection) -> float:
    return float(_far_corner(view)[2])


def walls(view: Projection, labels: list[str]) -> list[Mark]:
    frame, far = view.frame, _far_corner(view)
    near = np.where(far == frame.low, frame.high, frame.low)
    sizes = 2 * frame.half * np.linalg.norm(view.matrix, axis=0)
    ticks = [
        LINEAR.ticks(low, high, max(2, round(2.8 * size)))
        for low, high, size in zip(frame.low, frame.high, sizes, strict=True)
    ]
    marks: list[Mark] = []
    for wall in range(3):
        one, other = (axis for axis in range(3) if axis != wall)
        corners = [far, _moved(far, near, one), _moved(near, far, wall), _moved(far, near, other)]
        lines = [
            (start := _at(far, axis, value), _moved(start, near, along))
            for axis, along in ((one, other), (other, one))
            for value, _ in ticks[axis]
        ]
        marks += view.strokes(Ink.FAINT, np.array(lines), width=0.8, opacity=0.16)
        marks.append(
            Line("", Ink.FAINT, *view.xy(np.array(corners)), 0.035, width=0.8, opacity=0.3)
        )

    # Numbers go along the floor's two near edges, and up the walls' left edge.
    on_floor = _moved(near, far, 2)
    left = min((_moved(far, near, axis) for axis in (0, 1)), key=lambda p: view.positions(p)[0])
    for axis, start in enumerate((on_floor, on_floor, left)):
        if sizes[axis] >= _SHORTEST_NUMBERED:
            marks += _numbered(view, start, axis, ticks[axis], labels[axis])
    return marks


def _numbered(
    view: Projection, start: Array, axis: int, ticks: list[tuple[float, str]], label: str
) -> list[Mark]:
    ends = np.array([_at(start, axis, end[axis]) for end in view.frame])
    first, last = view.positions(ends)
    outwards = np.array([last[1] - first[1], first[0] - last[0]])
    outwards *= (np.sign(outwards @ (first + last)) or 1) / np.hypot(*outwards)

    def reach(text: str) -> float:
        return float(np.abs(outwards) @ [_CHARACTER * len(text), _LINE])

    marks = view.strokes(Ink.FAINT, ends, width=1.0)
    taken: Array | None = None
    for value, text in ticks:
        at = view.positions(_at(start, axis, value)) + (0.04 + reach(text)) * outwards
        is_at_a_corner = abs(value - start[axis]) < 0.12 * view.frame.half[axis]
        is_clear = (
            taken is None or (abs(at - taken) > [2.2 * _CHARACTER * len(text), 2 * _LINE]).any()
        )
        if is_clear and not is_at_a_corner:
            marks.append(Text(text, Ink.FAINT, *(taken := at).tolist()))
    label = label.translate(_LOWERED)
    beyond = 0.08 + 2 * max((reach(text) for _, text in ticks), default=0) + reach(label)
    return [*marks, Text(label, Ink.TEXT, *((first + last) / 2 + beyond * outwards).tolist())]


def _far_corner(view: Projection) -> Array:
    return np.where(view.axes[2] >= 0, view.frame.low, view.frame.high)


def _at(point: Array, axis: int, value: float) -> Array:
    return np.where(np.arange(3) == axis, value, point)


def _moved(point: Array, towards: Array, axis: int) -> Array:
    return _at(point, axis, towards[axis])
