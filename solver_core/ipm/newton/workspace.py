"""What is worked out once for a problem and used by every step."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.cones import LARGE, Algebra, LargeBlocks, Stack
from solver_core.ipm.newton.rank_ones import SplitConstraints, split_rank_ones
from solver_core.ipm.newton.schur.plan import plan_schur
from solver_core.ipm.newton.schur.sparse_plan import plan_sparse_schur
from solver_core.linalg import (
    Array,
    Indices,
    Mask,
    Sparse,
    blas_threads,
    largest_entry,
    matrices,
    memory,
    reuse_freed_memory,
)
from solver_core.linalg.dependence import find_dependence
from solver_core.problem import Problem, limits

# Per multiply-add, a sparse product is about 12 and an entry-wise one 50 times slower than dgemm.
_SPARSE_PRODUCT_DENSITY = 1 / 12
_SAMPLING_DENSITY = 1 / 50
# A second BLAS thread pays from about this block size, or this order of a dense M.
_PARALLEL_BLOCK, _PARALLEL_CONSTRAINTS = 300, 600
_MOST_TINY_ENTRIES = 1024


@contextmanager
def numerics(problem: Problem) -> Iterator[None]:
    """Set up the threads and the heap for work on iterates, and silence overflow.

    The solver detects overflow by looking at its results.
    """
    reuse_freed_memory()
    with blas_threads(parallel=_is_parallel(problem)), np.errstate(all="ignore"):
        yield


def _is_parallel(problem: Problem) -> bool:
    has_large_M = problem.m >= _PARALLEL_CONSTRAINTS and problem.sparsity is None
    return has_large_M or problem.layout.stacks[0].size >= _PARALLEL_BLOCK


def on_idle_cores(problem: Problem) -> AbstractContextManager[None]:
    """Within `numerics`, give up the cores that other programs have taken since it began."""
    return blas_threads(parallel=True) if _is_parallel(problem) else nullcontext()


class Shortcuts(NamedTuple):
    """The faster formulas that a run may use. Each alters the rounding, so a run keeps its own."""

    single_precision: bool = False  # for large blocks, in what needs few digits


class Workspace:
    def __init__(self, problem: Problem, shortcuts: Shortcuts | None = None) -> None:
        self.problem, self.layout = problem, problem.layout
        self.shortcuts = shortcuts = shortcuts or Shortcuts()
        A, units = problem.flat_A, problem.units
        self.b_scale = 1 + largest_entry(problem.b)  # β and γ of the DIMACS errors
        self.C_scale = 1 + largest_entry(problem.flat_C)

        self.dependence = find_dependence(units.A, problem.b, units.row_norms)
        kept = self.dependence.kept
        self.independent_A = A if len(kept) == problem.m else A[kept]
        self.sparse_schur, self.schur_terms = None, []
        if (sparsity := problem.sparsity) is not None:
            sparsity = sparsity._replace(meets=sparsity.meets[kept])
            self.sparse_schur = plan_sparse_schur(self.independent_A, self.layout, sparsity)
        if self.sparse_schur is None:
            memory.check_memory(limits.solving_bytes(len(kept), self.layout.length), "solving it")
            self.schur_terms = plan_schur(self.independent_A, self.layout)
        self.algebras = [self._algebra(stack, A, problem.flat_C) for stack in self.layout.stacks]
        has_large_blocks = self.layout.stacks[0].size >= LARGE
        self.split_constraints = self._split() if has_large_blocks else None
        # For what only steers a step, and is in none of its linear equations.
        self.rough_type = np.float32 if shortcuts.single_precision and has_large_blocks else float
        self.is_one_small_piece = self.layout.is_one_matrix and problem.n < LARGE

        self._A = problem.quick_A
        self._A_transposed = self._A.T

    @property
    def is_tiny(self) -> bool:
        """Whether X is short, and A a dense array with a row to keep."""
        is_short = self.layout.length <= _MOST_TINY_ENTRIES
        return is_short and matrices.is_dense(self._A) and len(self.dependence.kept) > 0

    def apply(self, X: Array) -> Array:
        """Return A(X), the vector of the A_i•X."""
        return self._A.dot(X)  # type: ignore[no-any-return]

    def adjoint(self, y: Array) -> Array:
        """Return Aᵀy = Σ y_i A_i."""
        return self._A_transposed.dot(y)  # type: ignore[no-any-return]

    def _split(self) -> SplitConstraints | None:
        rank_ones, rest = split_rank_ones(self.problem.flat_A, self.layout)
        if not rank_ones:
            return None
        algebras = [self._algebra(stack, rest, 0.0) for stack in self.layout.stacks]
        return SplitConstraints(self.layout, rank_ones, rest, algebras)

    def _algebra(self, stack: Stack, A: Sparse, C: Array | float) -> Algebra:
        if stack.size < LARGE:
            return stack.algebra
        in_constraint = np.zeros(self.layout.length, bool)
        in_constraint[A.indices] = True
        in_data = in_constraint | (C != 0)
        in_data[self.layout.diagonal] = True
        return LargeBlocks(
            [_pattern(used) for used in in_data[stack.entries].reshape(stack.shape)],
            [_upper_entries(used) for used in in_constraint[stack.entries].reshape(stack.shape)],
            self.shortcuts.single_precision,
        )


def _pattern(used: Mask) -> Sparse | None:
    if used.mean() > _SPARSE_PRODUCT_DENSITY:
        return None
    return sp.csr_array((np.flatnonzero(used), np.nonzero(used)), shape=used.shape)


def _upper_entries(used: Mask) -> tuple[Indices, Indices] | None:
    if used.mean() > _SAMPLING_DENSITY:
        return None
    rows, columns = np.nonzero(np.triu(used))
    return rows, columns
