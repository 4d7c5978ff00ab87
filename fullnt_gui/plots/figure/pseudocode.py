"""Draw pseudocode at the top of a matplotlib figure."""

import textwrap
from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import PAGE_WIDTH, SLIDE_WIDTH, Pseudocode
from fullnt_gui.text.notation import as_mathtext, unbroken

_LINE, _MARGIN = 0.19, 0.1  # inches
_REMARK_LINES = 4  # on a page; the same for every step, so that an animation stands still
_CHARACTERS_PER_INCH = 16.5
# For each column: inches from the margin, and the line within the row.
_WIDE = ((0.08, 0), (0.85, 0), (3.2, 0), (6.0, 0))
_NARROW = ((0.05, 0), (0.7, 0), (0.7, 1), (0.05, 1))


def _shape(width: float) -> tuple[int, int]:
    """Return the number of lines in a row, and in the remarks below the rows."""
    if width >= SLIDE_WIDTH:
        return 1, 0  # the remarks stand beside the rows
    return (1, _REMARK_LINES) if width >= PAGE_WIDTH else (2, 2 * _REMARK_LINES)


def pseudocode_height(pseudocode: Pseudocode, width: float) -> float:
    lines, remark_lines = _shape(width)
    return _LINE * (1.7 + lines * len(pseudocode.rows) + 0.8 * remark_lines)


def draw_pseudocode(figure: Figure, title: str, pseudocode: Pseudocode, top: float) -> None:
    """Draw downwards from `top`, which is in inches above the figure's bottom."""
    width, inches = figure.get_figwidth(), figure.dpi_scale_trans
    (lines, remark_lines), table_width = _shape(width), min(width, PAGE_WIDTH) - 2 * _MARGIN

    def write(x: float, y: float, text: str, ink: Ink, **style: Any) -> None:
        colour, style = ink.colour(is_dark=False), {"va": "center_baseline"} | style
        figure.text(_MARGIN + x, y, text, color=colour, transform=inches, **style)

    write(0, top - 0.7 * _LINE, title, pseudocode.ink, fontsize=9)
    if lines == 1:
        write(table_width, top - 0.7 * _LINE, pseudocode.source, Ink.FAINT, ha="right")
    y = table_top = top - 1.4 * _LINE
    for line, cells in enumerate(pseudocode.rows):
        y -= lines * _LINE
        ink, alpha = (Ink.SKY, 0.2) if line == pseudocode.current else (Ink.GRID, 0.45)
        ground: Any = {"color": ink.colour(is_dark=False), "alpha": alpha, "lw": 0, "zorder": 0}
        figure.add_artist(
            Rectangle((_MARGIN, y), table_width, lines * _LINE, transform=inches, **ground)
        )
        for column, (x, down) in enumerate(_WIDE if lines == 1 else _NARROW):
            base = y + (lines - down - 0.72) * _LINE
            style = {"weight": "normal" if column else "bold", "fontsize": 8.5 - 0.75 * lines}
            text, ink = as_mathtext(cells[column]), pseudocode.ink_of(line, column)
            write(x, base, text, ink, va="baseline", **style)
    left, y = (0.0, y - 0.3 * _LINE) if remark_lines else (table_width + 2 * _MARGIN, table_top)
    remarks = [*pseudocode.remarks, *([] if lines == 1 else [f"({pseudocode.source})"])]
    text = unbroken(" ".join(remarks).replace("\n", " "))
    room = int(_CHARACTERS_PER_INCH * (width - 2 * _MARGIN - left))
    text = textwrap.fill(text, room)
    write(left, y, text, Ink.TEXT, va="top", fontsize=7.5, linespacing=1.35, parse_math=False)
