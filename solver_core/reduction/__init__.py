"""Exact facial reduction: a smaller problem with the user's own value, from the data alone."""

from solver_core.reduction.stage import Face
from solver_core.reduction.stages import Reduction, reduce_faces

__all__ = ["Face", "Reduction", "reduce_faces"]
