"""Numbers as text, and the one piece of markup in our labels: `r_p` has a subscript."""

import html
import math
import re
import textwrap
from functools import lru_cache

_SUBSCRIPT = re.compile(r"_([A-Za-z0-9]+)")
_JOINER = "\u2060"  # of no width
SOFT_BREAK = "\u200b"  # a space of no width
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def verbatim(text: str) -> str:
    """Turn a user's text into a label in which nothing is markup."""
    return text.replace("_", "_" + _JOINER)


@lru_cache(512)
def as_html(label: str) -> str:
    return _SUBSCRIPT.sub(r"<sub>\1</sub>", html.escape(label)).replace(_JOINER, "")


def as_mathtext(label: str) -> str:
    return _SUBSCRIPT.sub(r"$_\\mathrm{\1}$", label.replace("$", r"\$")).replace(_JOINER, "")


def unbroken(text: str) -> str:
    """Keep a line from breaking at a relation, such as the one in δ = 0.2."""
    return re.sub(" ([=≈≤]) ", "\xa0\\1\xa0", text)


def breakable(text: str) -> str:
    """Let a line break within a number that has more digits than a double."""
    return re.sub(r"\d{18,}", lambda run: SOFT_BREAK.join(textwrap.wrap(run[0], 5)), text)


def number(value: float, digits: int = 4) -> str:
    if math.isnan(value):
        return "–"
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    return (f"{mantissa}e{int(exponent)}" if exponent else mantissa).replace("-", "−")


def power_of_ten(exponent: int) -> str:
    return "1" if exponent == 0 else "10" + str(exponent).translate(_RAISED)


def duration(seconds: float) -> str:
    for unit, length in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 9.5 else f"{seconds:.2g} s"
