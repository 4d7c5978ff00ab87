"""Block-diagonal linear algebra. Nothing here knows what an SDP is."""

from solver_core.algebra import matrices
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
    scattered_signs,
)
from solver_core.algebra.block_algebra import Scalars, SmallBlocks
from solver_core.algebra.elimination import (
    Elimination,
    Watch,
    cancelling_sum,
    eliminate,
    eliminate_with_doubt,
    substitute,
)
from solver_core.algebra.factor_plan import (
    Ordering,
    SparseGram,
    Sparsity,
    dense_cost,
    least_sparse_cost,
    schur_sparsity,
    sparse_gram,
    sparse_ordering,
)
from solver_core.algebra.large_blocks import LARGE, LargeBlocks
from solver_core.algebra.layout import Layout, Stack, block_starts
from solver_core.algebra.matrices import Matrix
from solver_core.algebra.sparse_cholesky import (
    MOST_SPARSE_ENTRIES,
    SparseCholesky,
    natural_lu,
    sparse_cholesky,
)
from solver_core.algebra.threads import blas_threads

__all__ = [
    "LARGE",
    "MOST_SPARSE_ENTRIES",
    "NEGLIGIBLE",
    "ROUNDOFF",
    "Array",
    "Elimination",
    "Indices",
    "LargeBlocks",
    "Layout",
    "Mask",
    "Matrix",
    "Ordering",
    "Scalars",
    "SmallBlocks",
    "Sparse",
    "SparseCholesky",
    "SparseGram",
    "Sparsity",
    "Stack",
    "Watch",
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
    "matrices",
    "natural_lu",
    "norm",
    "reuse_freed_memory",
    "row_maxima",
    "row_norms",
    "scattered_signs",
    "schur_sparsity",
    "sparse_cholesky",
    "sparse_gram",
    "sparse_ordering",
    "substitute",
]
