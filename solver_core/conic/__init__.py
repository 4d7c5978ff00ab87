"""Conic programs as the user wrote them, and their conversion to the standard form."""

from solver_core.conic.cones import (
    Cone,
    ConeKind,
    equal_cones,
    lies_in,
    starts_of,
    total_length,
    triangle_slot,
    unpacking,
)
from solver_core.conic.conversion import convert
from solver_core.conic.equilibration import Equilibration, equilibrate
from solver_core.conic.file_programs import (
    equality_program,
    file_constraints,
    named_parts,
    plain_constraints,
    readout_of,
)
from solver_core.conic.names import Names, plain_name
from solver_core.conic.primal_or_dual import TooMuchFill, constraint_counts
from solver_core.conic.program import (
    AffineArray,
    Constraints,
    Conversion,
    EliminationChain,
    Program,
    Readout,
    Side,
    Variables,
)
from solver_core.conic.quadratic_cones import LONGEST_WHOLE

__all__ = [
    "LONGEST_WHOLE",
    "AffineArray",
    "Cone",
    "ConeKind",
    "Constraints",
    "Conversion",
    "EliminationChain",
    "Equilibration",
    "Names",
    "Program",
    "Readout",
    "Side",
    "TooMuchFill",
    "Variables",
    "constraint_counts",
    "convert",
    "equal_cones",
    "equality_program",
    "equilibrate",
    "file_constraints",
    "lies_in",
    "named_parts",
    "plain_constraints",
    "plain_name",
    "readout_of",
    "starts_of",
    "total_length",
    "triangle_slot",
    "unpacking",
]
