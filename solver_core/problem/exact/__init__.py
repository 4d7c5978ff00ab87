"""The model exactly as the user gave it, and the maps between it and the points of a problem."""

from solver_core.problem.exact.choice import exact_model_of
from solver_core.problem.exact.cone_program import ConeProgram
from solver_core.problem.exact.data import ExactData
from solver_core.problem.exact.equations import ExactEquations
from solver_core.problem.exact.exact_model import ExactForm, ExactModel
from solver_core.problem.exact.moved import MovedModel

__all__ = [
    "ConeProgram",
    "ExactData",
    "ExactEquations",
    "ExactForm",
    "ExactModel",
    "MovedModel",
    "exact_model_of",
]
