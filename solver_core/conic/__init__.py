"""From a conic model to the standard form, and its solution back again."""

from solver_core.conic.cones import Cone, ConeKind, check_cones, triangle_slot
from solver_core.conic.conversion import ConicModel, VariableMap, to_problem

__all__ = [
    "Cone",
    "ConeKind",
    "ConicModel",
    "VariableMap",
    "check_cones",
    "to_problem",
    "triangle_slot",
]
