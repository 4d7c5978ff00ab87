"""Users' text in any script: in an installed font that has its letters, or else as escapes."""

import re
import textwrap
import unicodedata
from dataclasses import replace
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager

from fullnt_gui.plots.description import Plot
from solver_core.expressions import escaped, printable

OWN_FAMILY = "DejaVu Sans"  # matplotlib brings it
_TEXTS = ("title", "x_label", "y_label", "notice")


def with_drawable_text(plot: Plot) -> Plot:
    texts: dict[str, Any] = {name: _drawable_label(getattr(plot, name)) for name in _TEXTS}
    if plot.pseudocode:
        remarks = tuple(map(drawable, plot.pseudocode.remarks))
        texts["pseudocode"] = replace(plot.pseudocode, remarks=remarks)
    marks = tuple(
        mark if (label := _drawable_label(mark.label)) == mark.label else replace(mark, label=label)
        for mark in plot.marks
    )
    return replace(plot, marks=marks, **texts)


def _drawable_label(label: str) -> str:
    """Matplotlib sets a label with a subscript as a formula, where it tries no other font."""
    return drawable(label, may_fall_back=not re.search(r"_[A-Za-z0-9]", label))


def drawable(text: str, may_fall_back: bool = True) -> str:
    """Escape what no font has, and add the fonts that the rest needs to the current style."""

    def drawn(match: re.Match[str]) -> str:
        family, families = _family_with(match[0]), matplotlib.rcParams["font.family"]
        if family is None or (family != OWN_FAMILY and not may_fall_back):
            return escaped(match[0])
        if family not in families:
            matplotlib.rcParams["font.family"] = [*families, family]
        return match[0]

    return re.sub(r"[^\0-\x7f]", drawn, printable(text, keeps="\n"))


def wrapped(text: str, width: int) -> str:
    """Break drawable text into lines, in which a wide letter, as in Chinese, counts twice."""
    padded = "".join(each + "\0" * (unicodedata.east_asian_width(each) in "WF") for each in text)
    return textwrap.fill(padded, width).replace("\0", "").rstrip()


@cache
def _family_with(character: str) -> str | None:
    return next((each for each in _families() if _has_glyph(each, character)), None)


@cache
def _families() -> list[str]:
    """List the families with a regular face, with the sans-serif ones first.

    Last Resort draws boxes, and TeX's fonts hold other symbols under the codes of letters.
    """
    names = {
        font.name
        for font in font_manager.fontManager.ttflist
        if (font.style, font.weight) == ("normal", 400)
        and not re.match(r"\.|Last ?Resort|cm\w+10$", font.name)
    }
    return sorted(names, key=lambda name: (name != OWN_FAMILY, "Sans" not in name, name))


def _has_glyph(family: str, character: str) -> bool:
    try:
        path = font_manager.findfont(
            font_manager.FontProperties(family=[family]), rebuild_if_missing=False
        )
        return bool(font_manager.get_font(path).get_char_index(ord(character)))
    except (OSError, RuntimeError, ValueError):  # matplotlib's list may be out of date
        return False
