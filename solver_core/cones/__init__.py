"""The cones: their kinds, their storage and the algebra of their blocks."""

from solver_core.cones.algebra import Algebra, Factor
from solver_core.cones.cone_stack import Automorphism, ConeStack, ToFractions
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
    weights_of,
)
from solver_core.cones.large_blocks import LARGE, LargeBlocks
from solver_core.cones.layout import Layout, Stack, block_starts, schur_sparsity
from solver_core.cones.log_terms import LogTerms, dual_constant
from solver_core.cones.nonnegative import Scalars
from solver_core.cones.product import ConeProduct
from solver_core.cones.second_order import RotatedCones
from solver_core.cones.second_order_algebra import SecondOrder
from solver_core.cones.semidefinite import SemidefiniteCones, SmallBlocks

__all__ = [
    "LARGE",
    "Algebra",
    "Automorphism",
    "Cone",
    "ConeKind",
    "ConeProduct",
    "ConeStack",
    "Factor",
    "LargeBlocks",
    "Layout",
    "LogTerms",
    "RotatedCones",
    "Scalars",
    "SecondOrder",
    "SemidefiniteCones",
    "SmallBlocks",
    "Stack",
    "ToFractions",
    "block_starts",
    "dual_constant",
    "equal_cones",
    "lengths_of",
    "lies_in",
    "schur_sparsity",
    "starts_of",
    "total_length",
    "triangle_slot",
    "unpacking",
    "weights_of",
]
