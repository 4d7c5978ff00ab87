"""The user's own constraints and variables, at any X, y and S."""

from solver_core.model.coordinates import ConstraintTable
from solver_core.model.cuts import Cut, best_cut, cut_bound
from solver_core.model.model import Equations, Model, Parts, model_of, worst_violation

__all__ = [
    "ConstraintTable",
    "Cut",
    "Equations",
    "Model",
    "Parts",
    "best_cut",
    "cut_bound",
    "model_of",
    "worst_violation",
]
