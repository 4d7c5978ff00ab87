"""Conic programs as their authors wrote them, and the one conversion to the standard form."""

from solver_core.conic.affine import Side, Variable
from solver_core.conic.cones import (
    Cone,
    ConeKind,
    alike,
    lengths_of,
    lies_in,
    starts_of,
    triangle_slot,
)
from solver_core.conic.conversion import Link, convert
from solver_core.conic.names import Names
from solver_core.conic.naming import equality_program, file_constraints, named_parts, readout_of
from solver_core.conic.program import Constraints, Program, Readout, Variables
from solver_core.conic.rounding import (
    SUSPECT,
    lost_rows,
    program_without_rounding,
    rounding_warning,
    row_sizes,
    suspects,
)
from solver_core.conic.sides import constraint_counts
from solver_core.conic.splitting import LONGEST_WHOLE

__all__ = [
    "LONGEST_WHOLE",
    "SUSPECT",
    "Cone",
    "ConeKind",
    "Constraints",
    "Link",
    "Names",
    "Program",
    "Readout",
    "Side",
    "Variable",
    "Variables",
    "alike",
    "constraint_counts",
    "convert",
    "equality_program",
    "file_constraints",
    "lengths_of",
    "lies_in",
    "lost_rows",
    "named_parts",
    "program_without_rounding",
    "readout_of",
    "rounding_warning",
    "row_sizes",
    "starts_of",
    "suspects",
    "triangle_slot",
]
