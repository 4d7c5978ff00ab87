"""Numbers, and lists and ranges of them, as people type them."""

import math
import re

import numpy as np

from solver_core.errors import InputError
from solver_core.formats import NUMBER, plain_text, quoted

_FRACTION = re.compile(rf"({NUMBER.pattern})(?:/({NUMBER.pattern}))?")
MOST_VALUES = 50
_ITEM = re.compile(r"(?P<function>linspace|logspace)\((?P<arguments>[^()]*)\)|[^\s,;]+")
_RANGE_DIGITS = 12  # so that 0.05:0.05:0.5 has 0.15, and not 0.15000000000000002


def parse_number(text: str, name: str) -> float:
    """Read a decimal, or a fraction such as 1/60."""
    match = _FRACTION.fullmatch(plain_text(text).strip())
    if match is not None:
        top, bottom = (float(part.lower().replace("d", "e")) for part in match.groups("1"))
        if bottom != 0 and math.isfinite(top / bottom):
            return top / bottom
    raise InputError(f"{name} must be a number such as 0.05, 1e-6 or 1/60, not {quoted(text)}")


def parse_count(text: str, name: str) -> int:
    """Read a whole number. Thousands may be set off by commas, as the window shows them."""
    digits = re.sub(r"(?<=\d),(?=\d{3}\b)", "", text.strip())
    if (
        NUMBER.fullmatch(digits)
        and (value := parse_number(digits, name)).is_integer()
        and value >= 0
    ):
        return int(value)
    raise InputError(f"{name} must be a whole number ≥ 0, not {quoted(text)}")


def parse_values(text: str) -> list[float]:
    """Read numbers, a:b, a:step:b, a:*factor:b, linspace and logspace, and sort the values."""
    text = re.sub(r"\s*:\s*(?:([*x×])\s*)?", lambda m: ":*" if m[1] else ":", text)
    values: set[float] = set()
    for item in _ITEM.finditer(plain_text(text).strip().strip("[]")):
        if item["function"]:
            values.update(_rounded(_spaced(item["function"], item["arguments"])))
        elif ":" in item[0]:
            values.update(_rounded(_stepped(item[0])))
        else:
            values.add(parse_number(item[0], "each value"))
    _check_count(len(values))
    return sorted(values)


def _check_count(count: float) -> None:
    if not 1 <= count <= MOST_VALUES:
        found = f"{count:,.0f}" if count < 1e9 else "billions"
        raise InputError(f"give 1 to {MOST_VALUES} values, not {found}")


def _rounded(values: list[float]) -> list[float]:
    return [float(f"{value:.{_RANGE_DIGITS}g}") for value in values]


def _stepped(text: str) -> list[float]:
    words = text.split(":")
    if len(words) > 3:
        raise InputError(f"a range is first:step:last, not {quoted(text)}")
    first, last = (parse_number(word, "an end of a range") for word in (words[0], words[-1]))
    stride = words[1] if len(words) == 3 else "1"
    step = parse_number(stride.removeprefix("*"), "the step of a range")
    if not stride.startswith("*"):
        return [first + i * step for i in range(_length(last - first, step, text))]
    if min(first, last, step) <= 0:
        raise InputError(f"a logarithmic range needs positive numbers, unlike {quoted(text)}")
    start, stretch = math.log(first), math.log(step)
    count = _length(math.log(last) - start, stretch, text)
    return [math.exp(start + i * stretch) for i in range(count)]


def _length(distance: float, step: float, text: str) -> int:
    if step == 0 or distance / step < 0:
        raise InputError(f"the range {quoted(text)} never gets to its end")
    _check_count(count := float(np.floor(distance / step + 1e-9)) + 1)
    return int(count)


def _spaced(function: str, arguments: str) -> list[float]:
    """Expand linspace or logspace. As in MATLAB and NumPy, the ends of logspace are exponents."""
    words = arguments.split(",")
    if len(words) != 3:
        raise InputError(f"{function} takes the first value, the last, and how many")
    first, last = (parse_number(word, f"an end of {function}") for word in words[:2])
    _check_count(count := parse_count(words[2], "the number of values"))
    if max(abs(first), abs(last)) > (300 if function == "logspace" else 1e300):
        raise InputError(f"the values of {function}({arguments}) are too large or too small")
    spaced = np.linspace(first, last, count)
    return list(10**spaced if function == "logspace" else spaced)
