"""Numbers as people type them."""

import math
import re

from solver_core.errors import InputError
from solver_core.formats import NUMBER, plain_text, quoted

_FRACTION = re.compile(rf"({NUMBER.pattern})(?:/({NUMBER.pattern}))?")


def parse_number(text: str, name: str) -> float:
    """A decimal, or a fraction such as 1/60."""
    match = _FRACTION.fullmatch(plain_text(text).strip())
    if match is not None:
        top, bottom = (float(part.lower().replace("d", "e")) for part in match.groups("1"))
        if bottom != 0 and math.isfinite(top / bottom):
            return top / bottom
    raise InputError(f"{name} must be a number such as 0.05, 1e-6 or 1/60, not {quoted(text)}")


def parse_count(text: str, name: str) -> int:
    """Thousands may be set off by commas, as the window shows them."""
    digits = re.sub(r"(?<=\d),(?=\d{3}\b)", "", text.strip())
    if (
        NUMBER.fullmatch(digits)
        and (value := parse_number(digits, name)).is_integer()
        and value >= 0
    ):
        return int(value)
    raise InputError(f"{name} must be a whole number ≥ 0, not {quoted(text)}")
