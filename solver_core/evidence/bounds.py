"""Bounds on an optimum, as exact fractions."""

import math
from fractions import Fraction
from typing import NamedTuple


class Bounds(NamedTuple):
    """None stands for a bound that is not proved."""

    lower: Fraction | None = None
    upper: Fraction | None = None

    @property
    def proved_count(self) -> int:
        return (self.lower is not None) + (self.upper is not None)

    @property
    def width(self) -> float:
        if self.lower is None or self.upper is None:
            return math.inf
        return float(self.upper - self.lower)

    def distance_to(self, value: Fraction) -> float:
        """Return how far a value lies outside the bounds."""
        below = 0 if self.lower is None else self.lower - value
        above = 0 if self.upper is None else value - self.upper
        return float(max(0, below, above))

    def tightened(self, other: "Bounds") -> "Bounds":
        return Bounds(
            max((x for x in (self.lower, other.lower) if x is not None), default=None),
            min((x for x in (self.upper, other.upper) if x is not None), default=None),
        )

    def times(self, factor: float) -> "Bounds":
        lower, upper = (None if end is None else Fraction(factor) * end for end in self)
        return Bounds(lower, upper) if factor > 0 else Bounds(upper, lower)

    def in_doubles(self) -> list[float | None]:
        """Round outwards."""
        return [_double(self.lower, -math.inf), _double(self.upper, math.inf)]


def _double(bound: Fraction | None, outwards: float) -> float | None:
    if bound is None:
        return None
    nearest = float(bound)
    is_inside = nearest > bound if outwards < 0 else nearest < bound
    return math.nextafter(nearest, outwards) if is_inside else nearest
