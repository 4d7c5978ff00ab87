"""The user's own constraints and variables, at any point."""

from solver_core.problem.model.coordinates import Places, maxima
from solver_core.problem.model.cuts import Cut, best_cut, cut_bound
from solver_core.problem.model.model import Equations, Model, Parts

__all__ = ["Cut", "Equations", "Model", "Parts", "Places", "best_cut", "cut_bound", "maxima"]
