"""The setting for all work on iterates: threads, heap and floating-point warnings."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from solver_core.algebra import blas_threads, reuse_freed_memory
from solver_core.problem import Problem

# A second BLAS thread pays from about this block size or number of constraints.
_PARALLEL_FROM = 300


@contextmanager
def numerics(problem: Problem) -> Iterator[None]:
    """Overflow is silent in here, and is caught by looking at the results."""
    reuse_freed_memory()
    is_large = max(problem.m, problem.layout.stacks[0].size) >= _PARALLEL_FROM
    with blas_threads(parallel=is_large), np.errstate(all="ignore"):
        yield
