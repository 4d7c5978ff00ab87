"""The problem as its author wrote it: named constraints and variables, at any X, y and S."""

from solver_core.model.choice import model_of, worst_violation
from solver_core.model.interface import ConstraintTable, Equations, Model, Parts, Reading

__all__ = [
    "ConstraintTable",
    "Equations",
    "Model",
    "Parts",
    "Reading",
    "model_of",
    "worst_violation",
]
