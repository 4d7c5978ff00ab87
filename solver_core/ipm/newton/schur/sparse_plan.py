"""M as a sparse matrix, where few pairs of constraints meet in a block."""

import math
from functools import reduce
from operator import add
from typing import Any

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Factor, Layout, Stack
from solver_core.ipm.newton.schur.plan import StackCosts, block_formulas
from solver_core.ipm.newton.schur.stack_terms import KroneckerStack, RootStack
from solver_core.ipm.newton.schur.triangles import upper_form
from solver_core.linalg import Array, Mask, Ordering, Sparse, Sparsity, memory, sparse_ordering
from solver_core.problem import limits

_KRONECKER_ENTRIES = 2**21  # at once
_FEW_SHARES = 4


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


class DenseBlock:
    """The share UᵀU of a block that so many constraints meet that it would make M dense."""

    def __init__(self, A: Sparse, size: int) -> None:
        constraint, _, i, j, weight = upper_form(A, size)
        used, slot = np.unique(i * size + j, return_inverse=True)
        self._B = np.zeros((len(used), A.shape[0]))
        self._B[slot, constraint] = weight * math.sqrt(0.5)
        self._indices, places = np.unique(np.divmod(used, size), return_inverse=True)
        self._i, self._j = places.reshape(2, -1)

    def rows(self, G: Array) -> Array:
        """Return U, with a row for each entry in use. QR keeps the digits that P = GGᵀ loses."""
        g = np.transpose(np.linalg.qr(G[self._indices].T, mode="r"))
        products = g[self._i, :, None] * g[self._j, None, :]
        scaled = (products + products.mT).reshape(len(products), -1)
        return np.linalg.qr(scaled.T, mode="r") @ self._B


class SparsePlan:
    """It assembles M with its rows and columns in `order`, which keeps the factor sparse."""

    def __init__(self, A: Sparse, layout: Layout, ordering: Ordering, is_apart: Mask) -> None:
        self.order, self.factor_entries, _ = ordering
        by_column = A[self.order].tocsc()
        self._terms: list[tuple[KroneckerStack | LocalBlock, int, slice | int]] = []
        self._dense: list[tuple[DenseBlock, int, int]] = []
        self._roots: list[tuple[RootStack, int]] = []
        for number, stack in enumerate(layout.stacks):
            part, area = by_column[:, stack.entries], stack.size**2
            is_dense, is_apart = np.split(is_apart, [stack.algebra.schur_terms(stack.shape)])
            if stack.algebra.has_sparse_root:
                self._roots.append((RootStack(part, is_dense), number))
                continue
            for block in np.flatnonzero(is_dense).tolist():
                start, stop = block * area, (block + 1) * area
                if (own := part[:, start:stop]).nnz:
                    self._dense.append((DenseBlock(own, stack.size), number, block))
                    part.data[part.indptr[start] : part.indptr[stop]] = 0
            part.eliminate_zeros()
            if part.nnz:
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

    def assemble(self, P: list[Any], G: list[Factor]) -> tuple[Sparse, Array]:
        """Return a sparse matrix and the U for which M is that matrix plus UᵀU."""
        shares = [formula.share(P[stack][blocks]) for formula, stack, blocks in self._terms]
        rows = [formula.rows(G[stack][block]) for formula, stack, block in self._dense]
        for root, stack in self._roots:
            share, dense = root.split(P[stack])
            shares.append(share)
            rows.append(dense.T)
        return _sum(shares), np.vstack([np.empty((0, len(self.order))), *rows])


def _sum(shares: list[Sparse]) -> Sparse:
    """Add up a few shares one by one, and many at once."""
    if len(shares) <= _FEW_SHARES:
        return reduce(add, shares).tocsr()
    triples = [(*share.coords, share.data) for share in map(sp.coo_array, shares)]
    rows, columns, values = map(np.concatenate, zip(*triples, strict=True))
    return sp.csr_array((values, (rows, columns)), shape=shares[0].shape)


def plan_sparse_schur(A: Sparse, layout: Layout, sparsity: Sparsity) -> SparsePlan | None:
    """Return None where a dense M is cheaper."""
    found = sparse_ordering(sparsity.pattern(), sparsity.update_cost, memory.most_factor_entries())
    if found is None:
        return None
    memory.check_memory(limits.sparse_solving_bytes(found.entries, layout.length), "solving it")
    return SparsePlan(A, layout, found, sparsity.is_apart)
