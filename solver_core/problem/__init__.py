"""The semidefinite program, its limits, and its link to the file that it came from."""

from solver_core.problem.entries import Entries, entries_of_arrays, real_array, upper_triangle
from solver_core.problem.origin import Origin, Side, Variable
from solver_core.problem.standard_form import Problem

__all__ = [
    "Entries",
    "Origin",
    "Problem",
    "Side",
    "Variable",
    "entries_of_arrays",
    "real_array",
    "upper_triangle",
]
