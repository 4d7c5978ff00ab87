"""The choice of how a problem's exact model is built."""

from solver_core.problem import Problem
from solver_core.problem.exact.converted import ConvertedModel
from solver_core.problem.exact.exact_model import ExactModel
from solver_core.problem.exact.standard import StandardModel


def exact_model_of(problem: Problem) -> ExactModel:
    conversion = problem.origin.conversion
    return StandardModel(problem) if conversion is None else ConvertedModel(problem, conversion)
