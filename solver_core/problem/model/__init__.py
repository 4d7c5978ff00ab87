"""The user's own constraints and variables, at any point."""

from solver_core.problem.model.coordinates import maxima
from solver_core.problem.model.cuts import Cut, best_cut, cut_bound
from solver_core.problem.model.model import Equations, Model, Parts
from solver_core.problem.model.places import Places

__all__ = ["Cut", "Equations", "Model", "Parts", "Places", "best_cut", "cut_bound", "maxima"]
