"""The optimum and its proved bounds as text, with no digit that the run does not have."""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction
from typing import NamedTuple

from solver_core.evidence import Bounds
from solver_core.linalg import decimal_context, with_digits

UNVERIFIED = "The value is unverified"
_LEAST_DIGITS, _MOST_DIGITS = 7, 16
_FURTHER_PLACES = 2  # of a bound, in a run with `digits`
_LEAST_PLAIN_EXPONENT = -7


class DigitTexts(NamedTuple):
    """What a run with `digits` found, as decimals in the convention of the user's objective."""

    objective: str | None
    lower: str | None = None
    upper: str | None = None


def bounds_in_words(bounds: Bounds, is_believed: bool, digits: DigitTexts | None = None) -> str:
    """Say whether an interval, one bound or nothing is proved. Numbers are rounded outwards."""
    has_texts = digits is not None and (digits.lower or digits.upper)
    lower, upper = (digits.lower, digits.upper) if digits and has_texts else _texts(bounds)
    doubt = "" if is_believed else f" {UNVERIFIED}."
    if lower and upper:
        return f"The optimum is proved to lie in [{lower}, {upper}].{doubt}"
    if not (lower or upper):
        return f"{UNVERIFIED}: no bound on the optimum could be proved."
    bound = f"at least {lower}" if lower else f"at most {upper}"
    belief = " On the other side, the value rests on the small errors alone."
    return f"Only one bound is proved: the optimum is {bound}.{doubt or belief}"


def _texts(bounds: Bounds) -> tuple[str | None, str | None]:
    (lower, upper), digits = bounds, _LEAST_DIGITS
    if lower is not None and upper is not None:
        size, enough = max(abs(lower), abs(upper)), range(_LEAST_DIGITS, _MOST_DIGITS)
        digits = next((d for d in enough if size <= (upper - lower) * 10 ** (d - 2)), _MOST_DIGITS)
    return (
        None if lower is None else _rounded(lower, digits, ROUND_FLOOR),
        None if upper is None else _rounded(upper, digits, ROUND_CEILING),
    )


def _rounded(value: Fraction, digits: int, direction: str) -> str:
    context = decimal_context(digits, direction)
    rounded = context.normalize(context.divide(value.numerator, value.denominator))
    return f"{rounded:f}" if -5 <= rounded.adjusted() < digits else f"{rounded:e}"


def objective_text(objective: Fraction, doubt: float, digits: int, is_zero: bool) -> str:
    """Write `digits` digits after the first, or that many decimals if the value may be zero."""
    with with_digits(digits + 1):
        exponent = (Decimal(objective.numerator) / objective.denominator).adjusted()
    places = digits if is_zero else digits - exponent
    return _text(objective, min(places, _places_above(doubt)), round)


def with_bound_texts(objective: str | None, bounds: Bounds) -> DigitTexts | None:
    """Round the bounds outwards. Without an objective, only a whole interval needs many digits."""
    if objective is not None:
        places = _FURTHER_PLACES - int(Decimal(objective).as_tuple().exponent)
    elif 0 < bounds.width < math.inf:
        places = _FURTHER_PLACES + _places_above(bounds.width)
    else:
        return None
    lower = None if bounds.lower is None else _text(bounds.lower, places, math.floor)
    upper = None if bounds.upper is None else _text(bounds.upper, places, math.ceil)
    return DigitTexts(objective, lower, upper)


def _places_above(doubt: float) -> int:
    return math.floor(-math.log10(max(doubt, 1e-300)))


def _text(value: Fraction, places: int, rounding: Callable[[Fraction], int]) -> str:
    rounded = Decimal(f"{rounding(value * Fraction(10) ** places)}e{-places}")
    is_plain = places >= 0 and (not rounded or rounded.adjusted() >= _LEAST_PLAIN_EXPONENT)
    return f"{rounded:f}" if is_plain else f"{rounded:e}"
