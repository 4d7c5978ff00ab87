"""Exact facial reduction: a smaller problem with the user's own value, from the data alone."""

from solver_core.reduction.stages import Exposed, Reduction, reduce_faces, reduction_of

__all__ = ["Exposed", "Reduction", "reduce_faces", "reduction_of"]
