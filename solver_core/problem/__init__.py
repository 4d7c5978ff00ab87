"""The semidefinite program, its limits, and its link to the file that it came from."""

from solver_core.conic import Side, Variable
from solver_core.problem.cone_limits import check_cones
from solver_core.problem.entries import Entries, entries_of_arrays, real_array, upper_triangle
from solver_core.problem.origin import Conic, Graph, Origin
from solver_core.problem.standard_form import Problem

__all__ = [
    "Conic",
    "Entries",
    "Graph",
    "Origin",
    "Problem",
    "Side",
    "Variable",
    "check_cones",
    "entries_of_arrays",
    "real_array",
    "upper_triangle",
]
