"""The objective and its proved bounds as text, with no digit that the run does not have."""

import math
from collections.abc import Callable
from decimal import Context, Decimal
from fractions import Fraction

from solver_core.solving.interval import Interval
from solver_core.verdict import DigitTexts

_FURTHER_PLACES = 2  # of a bound
_LEAST_PLAIN_EXPONENT = -7


def objective_text(objective: Decimal, doubt: float, digits: int, is_zero: bool) -> str:
    """Write `digits` digits after the first, or that many decimals if the value may be zero."""
    places = digits if is_zero else digits - Context(digits + 1).plus(objective).adjusted()
    return _text(Fraction(objective), min(places, _places_above(doubt)), round)


def with_bound_texts(objective: str | None, interval: Interval) -> DigitTexts | None:
    """Round the bounds outwards. Without an objective, only a whole interval needs many digits."""
    if objective is not None:
        places = _FURTHER_PLACES - int(Decimal(objective).as_tuple().exponent)
    elif 0 < interval.width < math.inf:
        places = _FURTHER_PLACES + _places_above(interval.width)
    else:
        return None
    lower = None if interval.lower is None else _text(interval.lower, places, math.floor)
    upper = None if interval.upper is None else _text(interval.upper, places, math.ceil)
    return DigitTexts(objective, lower, upper)


def _places_above(doubt: float) -> int:
    return math.floor(-math.log10(doubt))


def _text(value: Fraction, places: int, rounding: Callable[[Fraction], int]) -> str:
    rounded = Decimal(f"{rounding(value * Fraction(10) ** places)}e{-places}")
    is_plain = places >= 0 and (not rounded or rounded.adjusted() >= _LEAST_PLAIN_EXPONENT)
    return f"{rounded:f}" if is_plain else f"{rounded:e}"
