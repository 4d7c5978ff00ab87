"""The problem as its author wrote it: named constraints and variables, at any X, y and S."""

from solver_core.model.choice import model_of, worst_violation
from solver_core.model.cuts import Cut, best_cut, cut_bound
from solver_core.model.interface import ConstraintTable, Equations, Model, Parts, Reading

__all__ = [
    "ConstraintTable",
    "Cut",
    "Equations",
    "Model",
    "Parts",
    "Reading",
    "best_cut",
    "cut_bound",
    "model_of",
    "worst_violation",
]
