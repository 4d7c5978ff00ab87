"""Conic programs as the user wrote them, and their conversion to the standard form."""

from solver_core.problem.conic.as_written import AsWritten, Disagreement
from solver_core.problem.conic.conversion import cone_coordinates, convert
from solver_core.problem.conic.equilibration import Equilibration, equilibrate
from solver_core.problem.conic.file_programs import (
    equality_program,
    file_constraints,
    named_parts,
    plain_constraints,
    readout_of,
)
from solver_core.problem.conic.literals import (
    NO_LITERALS,
    Literals,
    check_text_memory,
    nearest_double,
)
from solver_core.problem.conic.names import Names, plain_name
from solver_core.problem.conic.primal_or_dual import TooMuchFill, constraint_counts
from solver_core.problem.conic.program import (
    AffineArray,
    Constraints,
    Conversion,
    EliminationChain,
    Program,
    Readout,
    Side,
    Variables,
    has_root_two,
    other_side,
)

__all__ = [
    "NO_LITERALS",
    "AffineArray",
    "AsWritten",
    "Constraints",
    "Conversion",
    "Disagreement",
    "EliminationChain",
    "Equilibration",
    "Literals",
    "Names",
    "Program",
    "Readout",
    "Side",
    "TooMuchFill",
    "Variables",
    "check_text_memory",
    "cone_coordinates",
    "constraint_counts",
    "convert",
    "equality_program",
    "equilibrate",
    "file_constraints",
    "has_root_two",
    "named_parts",
    "nearest_double",
    "other_side",
    "plain_constraints",
    "plain_name",
    "readout_of",
]
