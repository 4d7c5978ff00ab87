"""What is proved of the optimum, in the convention of the user's objective."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import NamedTuple

from solver_core.evidence import Bounds
from solver_core.problem import Origin

_LEAST_DIGITS, _MOST_DIGITS = 7, 16


class DigitTexts(NamedTuple):
    """What a run with `digits` found, as decimals in the convention of the user's objective."""

    objective: str | None
    lower: str | None = None
    upper: str | None = None


def bounds_in_words(bounds: Bounds, digits: DigitTexts | None = None) -> str:
    """Say whether an interval, one bound or nothing is proved. Numbers are rounded outwards."""
    lower, upper = (digits.lower, digits.upper) if digits else _texts(bounds)
    if lower and upper:
        return f"The optimum is proved to lie in [{lower}, {upper}]."
    if not (lower or upper):
        return "The value is unverified: no bound on the optimum could be proved."
    bound = f"at least {lower}" if lower else f"at most {upper}"
    return f"Only one bound is proved: the optimum is {bound}. The value itself is unverified."


def _texts(bounds: Bounds) -> tuple[str | None, str | None]:
    (lower, upper), digits = bounds, _LEAST_DIGITS
    if lower is not None and upper is not None:
        size, enough = max(abs(lower), abs(upper)), range(_LEAST_DIGITS, _MOST_DIGITS)
        digits = next((d for d in enough if size <= (upper - lower) * 10 ** (d - 2)), _MOST_DIGITS)
    return (
        None if lower is None else _rounded(lower, digits, ROUND_FLOOR),
        None if upper is None else _rounded(upper, digits, ROUND_CEILING),
    )


def scope_of_proof(origin: Origin) -> str:
    """Return a sentence where the solver's data is not the user's own, and otherwise none."""
    is_converted = origin.conversion is not None or origin.negligible
    return (
        "The bounds are proved for the data after conversion to the standard form."
        if is_converted
        else ""
    )


def _rounded(value: float, digits: int, direction: str) -> str:
    rounded = Context(digits, direction).create_decimal(Decimal(value)).normalize()
    return f"{rounded:f}" if -5 <= rounded.adjusted() < digits else f"{rounded:e}"
