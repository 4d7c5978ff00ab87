"""The cones: their kinds, their storage and the algebra of their blocks."""

from solver_core.cones.block_algebra import Scalars, SmallBlocks
from solver_core.cones.kinds import (
    Cone,
    ConeKind,
    equal_cones,
    lengths_of,
    lies_in,
    starts_of,
    total_length,
    triangle_slot,
    unpacking,
)
from solver_core.cones.large_blocks import LARGE, LargeBlocks
from solver_core.cones.layout import Layout, Stack, block_starts, schur_sparsity

__all__ = [
    "LARGE",
    "Cone",
    "ConeKind",
    "LargeBlocks",
    "Layout",
    "Scalars",
    "SmallBlocks",
    "Stack",
    "block_starts",
    "equal_cones",
    "lengths_of",
    "lies_in",
    "schur_sparsity",
    "starts_of",
    "total_length",
    "triangle_slot",
    "unpacking",
]
