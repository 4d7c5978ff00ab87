"""Proved bounds with all their digits: those of the local problem, mapped back exactly."""

import math
from fractions import Fraction
from typing import NamedTuple

from solver_core.evidence import Bounds, Prover
from solver_core.ipm.digits.iterates import PreciseIterate
from solver_core.linalg import largest_entry
from solver_core.problem import Origin


class Interval(NamedTuple):
    """Bounds on the optimum, as exact fractions. None stands for one that is not proved."""

    lower: Fraction | None = None
    upper: Fraction | None = None

    @classmethod
    def of(cls, bounds: Bounds) -> "Interval":
        return cls(*(None if bound is None else Fraction(bound) for bound in bounds))

    def tightened(self, other: "Interval") -> "Interval":
        return Interval(
            max((end for end in (self.lower, other.lower) if end is not None), default=None),
            min((end for end in (self.upper, other.upper) if end is not None), default=None),
        )

    @property
    def width(self) -> float:
        if self.lower is None or self.upper is None:
            return math.inf
        return float(self.upper - self.lower)

    def in_terms_of(self, origin: Origin) -> "Interval":
        """Return the bounds on the objective of the user's model."""
        sign, constant = Fraction(origin.sign), Fraction(repr(origin.constant))
        lower, upper = (None if end is None else sign * end + constant for end in self)
        return Interval(lower, upper) if sign > 0 else Interval(upper, lower)

    def in_doubles(self) -> Bounds:
        return Bounds(_double(self.lower, -math.inf), _double(self.upper, math.inf))


def proved_interval(iterate: PreciseIterate) -> Interval:
    """Prove what this iterate shows of the optimum of the standard form, whose data is decimal."""
    iterate = iterate.centred()
    basis, point = iterate.basis, iterate.local.point
    local, problem = point.problem, iterate.path.data.problem
    size = max(map(largest_entry, (local.flat_A.data, local.flat_C, local.b)))
    rounding = max(basis.matrices.relative_rounding, basis.b.relative_rounding)
    log_error = math.ceil(max(basis.matrices.log_error, basis.b.log_error)) + 1
    doubt = rounding * size + math.ldexp(1.0, max(log_error, -1000))
    prover = Prover(local, doubt, iterate.local.homotopy.workspace.dependence)
    dependence = iterate.path.homotopy.workspace.dependence
    # Equations that were left out of the local problem must follow from the rest.
    is_whole = not len(dependence.dropped) or Prover(problem, 0.0, dependence).has_all_equations
    two, shift = Fraction(2), -int(basis.b.integers()[-1]) * Fraction(2) ** basis.b.exponent

    def mapped(bound: float | None, outwards: int) -> Fraction | None:
        if bound is None:
            return None
        return two**basis.log_sigma * (Fraction(bound) + shift + outwards * two**log_error)

    upper = prover.upper_bound(point.X) if is_whole else None
    return Interval(mapped(prover.lower_bound(point.y), -1), mapped(upper, 1))


def _double(bound: Fraction | None, outwards: float) -> float | None:
    if bound is None:
        return None
    nearest = float(bound)
    is_inside = nearest > bound if outwards < 0 else nearest < bound
    return math.nextafter(nearest, outwards) if is_inside else nearest
