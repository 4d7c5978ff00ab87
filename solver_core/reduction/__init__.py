"""Exact facial reduction: a smaller problem with the user's own value, from the data alone."""

from solver_core.reduction.facial_reduction import (
    ExposedFace,
    Reduction,
    other_side,
    reduce_faces,
    reduction_of,
)

__all__ = ["ExposedFace", "Reduction", "other_side", "reduce_faces", "reduction_of"]
