"""Dense and sparse linear algebra, with its threads and memory. Nothing here knows of cones."""

from solver_core.linalg import matrices, memory
from solver_core.linalg.arrays import (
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
from solver_core.linalg.decimals import is_computed
from solver_core.linalg.dependence import Dependence, find_dependence
from solver_core.linalg.elimination import (
    Elimination,
    Watch,
    cancelling_sum,
    eliminate,
    eliminate_with_doubt,
    substitute,
)
from solver_core.linalg.factor_plan import (
    Ordering,
    SparseGram,
    Sparsity,
    dense_cost,
    find_sparsity,
    least_sparse_cost,
    sparse_gram,
    sparse_ordering,
)
from solver_core.linalg.matrices import Matrix
from solver_core.linalg.sparse_cholesky import (
    MOST_SPARSE_ENTRIES,
    SparseCholesky,
    natural_lu,
    sparse_cholesky,
)
from solver_core.linalg.threads import blas_threads

__all__ = [
    "MOST_SPARSE_ENTRIES",
    "NEGLIGIBLE",
    "ROUNDOFF",
    "Array",
    "Dependence",
    "Elimination",
    "Indices",
    "Mask",
    "Matrix",
    "Ordering",
    "Sparse",
    "SparseCholesky",
    "SparseGram",
    "Sparsity",
    "Watch",
    "blas_threads",
    "cancelling_sum",
    "chunks",
    "dense_cost",
    "distinct",
    "eliminate",
    "eliminate_with_doubt",
    "find_dependence",
    "find_sparsity",
    "frozen",
    "is_computed",
    "largest_entry",
    "least_sparse_cost",
    "matrices",
    "memory",
    "natural_lu",
    "norm",
    "reuse_freed_memory",
    "row_maxima",
    "row_norms",
    "scattered_signs",
    "sparse_cholesky",
    "sparse_gram",
    "sparse_ordering",
    "substitute",
]
