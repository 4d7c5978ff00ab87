"""The one Newton step that all methods share: scaling, Schur matrix, solve."""

from solver_core.ipm.newton.factor import factor_schur
from solver_core.ipm.newton.iterates import Homotopy, ScaledIterate, Step, StepKind
from solver_core.ipm.newton.single_precision import SingleProjection
from solver_core.ipm.newton.system import Direction, Move, NewtonSystem, step_size
from solver_core.ipm.newton.workspace import Shortcuts, Workspace, numerics, on_idle_cores

__all__ = [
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
    "numerics",
    "on_idle_cores",
    "step_size",
]
