"""Any number of digits, from steps in double precision and exact changes of basis between them."""

from solver_core.ipm.digits.data import DecimalData
from solver_core.ipm.digits.iterates import PreciseIterate, PrecisePath
from solver_core.ipm.digits.solution import PreciseSolution, precise_solution, without_residuals
from solver_core.ipm.digits.variables import precise_variables

__all__ = [
    "DecimalData",
    "PreciseIterate",
    "PrecisePath",
    "PreciseSolution",
    "precise_solution",
    "precise_variables",
    "without_residuals",
]
