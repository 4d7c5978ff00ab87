"""M as a sparse matrix, where few pairs of constraints meet in a block."""

import numpy as np
import scipy.sparse as sp

from solver_core.algebra import Array, Indices, Layout, Sparse, Stack, sparse_ordering
from solver_core.newton.schur.plan import StackCosts, block_formulas
from solver_core.newton.schur.stack_terms import KroneckerStack
from solver_core.problem import limits

_KRONECKER_ENTRIES = 2**21  # at once


class LocalBlock:
    """One block's share of M, as a dense matrix over just the constraints that meet it."""

    def __init__(self, A: Sparse, size: int) -> None:
        """A holds the block's columns, in CSC form."""
        self._shape = (A.shape[0],) * 2
        self._members, rows = np.unique(A.indices, return_inverse=True)
        own = sp.csc_array((A.data, rows, A.indptr), shape=(len(self._members), size * size))
        self._formulas = block_formulas(own.tocsr(), size)

    def share(self, P: Array) -> Sparse:
        members = self._members
        M = np.zeros((len(members), len(members)))
        for formula in self._formulas:
            formula.add(M, P)
        values = np.where(np.tri(len(M), dtype=bool), M, M.T).ravel()
        places = np.repeat(members, len(M)), np.tile(members, len(M))
        return sp.coo_array((values, places), shape=self._shape)


class SparsePlan:
    """It assembles M with its rows and columns in `order`, which keeps the factor sparse."""

    def __init__(self, A: Sparse, layout: Layout, order: Indices) -> None:
        self.order, by_column = order, A[order].tocsc()
        self._terms: list[tuple[KroneckerStack | LocalBlock, int, slice | int]] = []
        for number, stack in enumerate(layout.stacks):
            if (part := by_column[:, stack.entries]).nnz:
                self._plan_stack(part, number, stack)

    def _plan_stack(self, A: Sparse, number: int, stack: Stack) -> None:
        costs, size, area = StackCosts(A, stack), stack.size, stack.size**2
        if size > 1 and costs.block_by_block(costs.meeting) < costs.kronecker():
            for block in np.flatnonzero(costs.meeting).tolist():
                formula = LocalBlock(A[:, block * area : (block + 1) * area], size)
                self._terms.append((formula, number, block))
            return
        batch = np.cumsum(costs.kronecker_entries) // _KRONECKER_ENTRIES
        for blocks in np.split(np.arange(len(batch)), np.flatnonzero(np.diff(batch)) + 1):
            first, stop = int(blocks[0]), int(blocks[-1]) + 1
            part = stack._replace(shape=(len(blocks), size, size))
            if (data := A[:, first * area : stop * area]).nnz:
                self._terms.append((KroneckerStack(data, part), number, slice(first, stop)))

    def assemble(self, P: list[Array]) -> Sparse:
        shares = [formula.share(P[stack][blocks]) for formula, stack, blocks in self._terms]
        if len(shares) == 1:
            return shares[0].tocsr()
        triples = [(*share.coords, share.data) for share in map(sp.coo_array, shares)]
        rows, columns, values = map(np.concatenate, zip(*triples, strict=True))
        return sp.csr_array((values, (rows, columns)), shape=shares[0].shape)


def plan_sparse_schur(A: Sparse, layout: Layout) -> SparsePlan | None:
    """Return None where a dense M is cheaper."""
    meets = layout.incidence(A)
    if (found := sparse_ordering(meets @ meets.T)) is None:
        return None
    order, factor_entries = found
    limits.check_memory(limits.sparse_solving_bytes(factor_entries, layout.length), "solving it")
    return SparsePlan(A, layout, order)
