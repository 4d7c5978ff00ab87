"""The semidefinite program in standard form, its limits, and its link to the user's problem."""

from solver_core.problem.conic import Side, other_side
from solver_core.problem.entries import Entries, entries_of_arrays, real_array, upper_triangle
from solver_core.problem.origin import DUAL_ORIGIN, Graph, Origin
from solver_core.problem.point import DimacsErrors, OwnValues, Point
from solver_core.problem.standard_form import Problem

__all__ = [
    "DUAL_ORIGIN",
    "DimacsErrors",
    "Entries",
    "Graph",
    "Origin",
    "OwnValues",
    "Point",
    "Problem",
    "Side",
    "entries_of_arrays",
    "other_side",
    "real_array",
    "upper_triangle",
]
