"""Any number of digits, from steps in double precision and exact changes of basis between them."""

from solver_core.digits.extended import Decimals, as_decimals
from solver_core.digits.interval import Interval, proved_interval
from solver_core.digits.iterates import PreciseIterate, PrecisePath
from solver_core.digits.solution import PreciseSolution, precise_solution

__all__ = [
    "Decimals",
    "Interval",
    "PreciseIterate",
    "PrecisePath",
    "PreciseSolution",
    "as_decimals",
    "precise_solution",
    "proved_interval",
]
