"""The user's own constraints and variables, at any point."""

from solver_core.model.cuts import Cut, best_cut, cut_bound
from solver_core.model.model import Equations, Model, Parts

model_of = Model

__all__ = ["Cut", "Equations", "Model", "Parts", "best_cut", "cut_bound", "model_of"]
