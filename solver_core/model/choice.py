"""The model of a problem."""

from solver_core.algebra import Array
from solver_core.model.converted import ConvertedModel
from solver_core.model.dual import DualModel
from solver_core.model.interface import Model
from solver_core.model.primal import PrimalModel
from solver_core.problem import Problem


def model_of(problem: Problem) -> Model:
    """It costs nothing to make, and keeps what it works out: hold on to it."""
    origin = problem.origin
    if origin.conic is not None:
        return ConvertedModel(problem, origin.conic)
    return PrimalModel(problem) if origin.side == "primal" else DualModel(problem)


def worst_violation(problem: Problem, X: Array, y: Array, eps: float) -> tuple[str, float] | None:
    """A constraint of a converted problem that the user's variables miss, and by how much.

    The errors of the standard form do not show that. Any other problem is its standard form.
    """
    conic = problem.origin.conic
    return conic and ConvertedModel(problem, conic).worst_violation(X, y, eps)
