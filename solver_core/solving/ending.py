"""How one method's run ends. That is a candidate for the answer, and not yet a status."""

import math
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

from solver_core.problem import DimacsErrors, Point, Side


class End(Enum):
    RULE_MET = auto()
    ROUNDING = auto()  # the gap is closed, and the residuals are only the rounding of a large point
    FEASIBLE = auto()  # there is no objective, and one side of an iterate is feasible
    RAY = auto()
    TROUBLE = auto()
    LIMIT = auto()
    STOPPED = auto()


class RunEnding(NamedTuple):
    reason: End
    k: int  # of the iterate that the point is or comes from
    point: Point
    rule_error: float = math.inf  # what the stopping rule compares with ε
    dimacs: DimacsErrors | None = None  # a ray has none
    infeasible_side: Side | None = None
    # A run with `digits` has the objective beyond double precision, and the doubt in that.
    precise_value: tuple[Fraction, float] | None = None
