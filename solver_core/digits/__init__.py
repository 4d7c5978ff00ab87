"""Any number of digits, from steps in double precision and exact changes of basis between them."""

from solver_core.digits.interval import Interval, proved_interval
from solver_core.digits.iterates import PreciseIterate, PrecisePath
from solver_core.digits.solution import PreciseSolution, precise_solution
from solver_core.digits.variables import precise_variables
from solver_core.digits.writing import objective_text, with_bound_texts

__all__ = [
    "Interval",
    "PreciseIterate",
    "PrecisePath",
    "PreciseSolution",
    "objective_text",
    "precise_solution",
    "precise_variables",
    "proved_interval",
    "with_bound_texts",
]
