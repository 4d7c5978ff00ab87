"""The one Newton step that all methods share: scaling, Schur matrix, solve."""

from solver_core.newton.dependence import Dependence, find_dependence
from solver_core.newton.factor import factor_schur
from solver_core.newton.iterates import Homotopy, ScaledIterate, Step, StepKind
from solver_core.newton.single_precision import SingleProjection
from solver_core.newton.system import Direction, Move, NewtonSystem, step_size
from solver_core.newton.workspace import Shortcuts, Workspace, numerics

__all__ = [
    "Dependence",
    "Direction",
    "Homotopy",
    "Move",
    "NewtonSystem",
    "ScaledIterate",
    "Shortcuts",
    "SingleProjection",
    "Step",
    "StepKind",
    "Workspace",
    "factor_schur",
    "find_dependence",
    "numerics",
    "step_size",
]
