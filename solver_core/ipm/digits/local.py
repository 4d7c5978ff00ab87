"""The local problem as the ordinary method takes it: dense, with independent constraints.

One is made for nearly every step, so nothing is searched for in its data.
"""

import numpy as np
import scipy.sparse as sp

from solver_core.cones import LARGE, Layout
from solver_core.ipm.newton import Shortcuts, Workspace
from solver_core.ipm.newton.schur.plan import SchurTerm
from solver_core.ipm.newton.schur.stack_terms import DenseStack
from solver_core.linalg import Array, Sparse, largest_entry
from solver_core.linalg.dependence import Dependence
from solver_core.problem import Origin, Problem


class LocalProblem(Problem):
    def __init__(self, layout: Layout, C: Array, A: Array, b: Array) -> None:
        self.layout, self.n, self.m, self.block_sizes = layout, layout.n, len(b), layout.block_sizes
        self.name, self.origin, self.warnings = "local problem", Origin(), ()
        self.flat_C, self.dense_A, self.flat_A, self.b = C, A, _every_entry(A), b


class LocalWorkspace(Workspace):
    def __init__(self, problem: LocalProblem) -> None:
        A, stacks = problem.dense_A, problem.layout.stacks
        self.problem, self.layout, self.shortcuts = problem, problem.layout, Shortcuts()
        self.b_scale = 1 + largest_entry(problem.b)
        self.C_scale = 1 + largest_entry(problem.flat_C)
        self.dependence = Dependence(np.arange(problem.m), np.arange(0), None)
        self.independent_A, self.sparse_schur, self.split_constraints = problem.flat_A, None, None
        self.schur_terms = [
            SchurTerm(DenseStack(_every_entry(A[:, stack.entries]), stack), number)
            for number, stack in enumerate(stacks if problem.m else [])
        ]
        self.algebras = [stack.algebra for stack in stacks]
        self.rough_type = float
        self.is_one_small_piece = self.layout.is_one_matrix and problem.n < LARGE
        self._A, self._A_transposed = A, A.T


def _every_entry(A: Array) -> Sparse:
    rows, width = A.shape
    columns = np.tile(np.arange(width, dtype=np.int32), rows)
    starts = width * np.arange(rows + 1, dtype=np.int32)
    return sp.csr_array((A.ravel(), columns, starts), shape=A.shape)
