"""Exact facial reduction: a smaller problem with the user's own value, from the data alone."""

from solver_core.solving.reduction.facial_reduction import (
    ExposedFace,
    Reduction,
    other_side,
    reduce_faces,
    reduction_of,
)
from solver_core.solving.reduction.naming import named_reduction

__all__ = [
    "ExposedFace",
    "Reduction",
    "named_reduction",
    "other_side",
    "reduce_faces",
    "reduction_of",
]
