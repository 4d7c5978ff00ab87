"""Block-diagonal linear algebra. Nothing here knows what an SDP is."""

from solver_core.algebra.arrays import (
    NEGLIGIBLE,
    ROUNDOFF,
    Array,
    Indices,
    Mask,
    Sparse,
    chunks,
    distinct,
    frozen,
    largest_entry,
    norm,
    reuse_freed_memory,
    row_maxima,
    row_norms,
)
from solver_core.algebra.block_algebra import Scalars, SmallBlocks
from solver_core.algebra.elimination import (
    cancelling_sum,
    eliminate,
    eliminate_with_doubt,
    substitute,
)
from solver_core.algebra.large_blocks import LARGE, LargeBlocks
from solver_core.algebra.layout import Layout, Stack, block_starts
from solver_core.algebra.sparse_cholesky import (
    SparseCholesky,
    dense_cost,
    least_sparse_cost,
    sparse_ordering,
)
from solver_core.algebra.threads import blas_threads

__all__ = [
    "LARGE",
    "NEGLIGIBLE",
    "ROUNDOFF",
    "Array",
    "Indices",
    "LargeBlocks",
    "Layout",
    "Mask",
    "Scalars",
    "SmallBlocks",
    "Sparse",
    "SparseCholesky",
    "Stack",
    "blas_threads",
    "block_starts",
    "cancelling_sum",
    "chunks",
    "dense_cost",
    "distinct",
    "eliminate",
    "eliminate_with_doubt",
    "frozen",
    "largest_entry",
    "least_sparse_cost",
    "norm",
    "reuse_freed_memory",
    "row_maxima",
    "row_norms",
    "sparse_ordering",
    "substitute",
]
