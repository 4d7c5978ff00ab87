"""Facial reduction of the standard form. It finds faces, which the model must then confirm."""

from solver_core.solving.reduction.facial_reduction import (
    ExposedFace,
    Reduction,
    reduce_faces,
    reduction_of,
)
from solver_core.solving.reduction.naming import named_reduction

__all__ = ["ExposedFace", "Reduction", "named_reduction", "reduce_faces", "reduction_of"]
