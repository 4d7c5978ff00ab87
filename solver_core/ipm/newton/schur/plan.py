"""Choose the cheapest Schur formula for each stack, block and constraint.

Costs are rough nanoseconds; only their ratios matter.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np

from solver_core.cones import Layout, Stack
from solver_core.ipm.newton.schur.block_terms import (
    HeavyConstraints,
    LightConstraints,
    LocalConstraints,
    RankOneConstraints,
    rank_one_factor,
)
from solver_core.ipm.newton.schur.stack_terms import DenseStack, KroneckerStack, RootStack
from solver_core.linalg import Array, Indices, Sparse, distinct

_DENSE_FLOP = 0.03
_SPARSE_FLOP = 0.4  # a multiply-add of sparse times dense
_SPARSE_SPARSE_FLOP = 4.0
_TOUCH = 1.0  # to gather or update one number
_BLOCK_CALLS = 60_000.0  # the Python calls of a formula on one block
_MOST_DENSE_ENTRIES = 2**20  # a dense copy beyond this needs data that is dense anyway
MOST_KRONECKER_ENTRIES = 2**23


class SchurFormula(Protocol):
    def add(self, M: Array, operand: Any, /) -> None: ...


class SchurTerm(NamedTuple):
    """A formula and its operand: G for `DenseStack`, else that of a stack or of a block."""

    formula: SchurFormula
    stack: int
    block: int | None = None


def plan_schur(A: Sparse, layout: Layout) -> list[SchurTerm]:
    terms: list[SchurTerm] = []
    for number, stack in enumerate(layout.stacks):
        part = layout.columns_of(A, stack)
        if part.nnz == 0:
            continue
        if stack.algebra.has_sparse_root:
            terms.append(SchurTerm(_root_formula(part, stack), number))
            continue
        whole = _whole_stack_formula(part, stack)
        if whole is not None:
            terms.append(SchurTerm(whole(part, stack), number))
            continue
        count, size, _ = stack.shape
        by_column = part.tocsc() if count > 1 else None
        for block in range(count):
            if by_column is not None:
                part = by_column[:, block * size**2 : (block + 1) * size**2].tocsr()
            formulas = block_formulas(part, size, with_local=True)
            terms += [SchurTerm(formula, number, block) for formula in formulas]
    return terms


def _root_formula(A: Sparse, stack: Stack) -> DenseStack | RootStack:
    m, entries = A.shape
    counts = np.bincount(
        (meets := stack.algebra.schur_pattern(A, stack.shape)[0]).indices, minlength=meets.shape[1]
    )
    each_sparse, each_dense = _SPARSE_SPARSE_FLOP * counts**2.0, _DENSE_FLOP * m * m + _TOUCH * m
    by_root = (
        5 * _BLOCK_CALLS
        + 3 * _SPARSE_SPARSE_FLOP * A.nnz
        + np.minimum(each_sparse, each_dense).sum()
    )
    if entries * (each_dense + 4 * _TOUCH * m) < by_root:
        return DenseStack(A, stack)
    return RootStack(A, np.zeros(len(counts), bool))


def _whole_stack_formula(A: Sparse, stack: Stack) -> type[DenseStack | KroneckerStack] | None:
    """Return the best formula for all blocks at once, or None if block by block is cheaper."""
    m, (count, size, _) = A.shape[0], stack.shape
    costs = StackCosts(A, stack)
    choices: dict[type[DenseStack | KroneckerStack] | None, float] = {}
    if size > 1:
        choices[None] = costs.block_by_block(m)
    dense_entries = m * count * size**2
    if dense_entries <= max(_MOST_DENSE_ENTRIES, 4 * A.nnz) and size < 96:
        small_products = 0 if size == 1 else 100 * m * count
        choices[DenseStack] = small_products + _DENSE_FLOP * dense_entries * (4 * size + m)
    if size == 1 or costs.kronecker_entries.sum() <= MOST_KRONECKER_ENTRIES:
        choices[KroneckerStack] = costs.kronecker() + _TOUCH * m * m
    return min(choices, key=choices.__getitem__)


class StackCosts:
    def __init__(self, A: Sparse, stack: Stack) -> None:
        m, (count, size, _) = A.shape[0], stack.shape
        data = A.tocoo()
        block = data.col // size**2
        pairs = distinct(block.astype(np.int64) * m + data.row)
        rows, columns = np.divmod(np.flatnonzero(np.bincount(data.col % size**2)), size)
        self._size, self._triangle = size, int(np.count_nonzero(rows <= columns))  # those in use
        self._nonzeros = np.bincount(block, minlength=count) / (1 if size == 1 else 2)
        self.meeting = np.bincount(pairs // m, minlength=count)  # the constraints of each block
        self.kronecker_entries = self._triangle * (self._triangle + self.meeting)

    def block_by_block(self, order_of_M: int | Indices) -> float:
        size, meeting, nonzeros = self._size, self.meeting, self._nonzeros
        each = _BLOCK_CALLS + _TOUCH * meeting * order_of_M + _SPARSE_FLOP * nonzeros * meeting
        light = 2 * _TOUCH * np.minimum(nonzeros, self._triangle) ** 2
        heavy = meeting * (4 * _DENSE_FLOP * size**3 + _TOUCH * size**2)
        return float(np.sum((each + np.minimum(light, heavy))[meeting > 0]))

    def kronecker(self) -> float:
        gathered = self._triangle * float(np.sum(6 * self._triangle + 2 * self.meeting))
        products = _SPARSE_SPARSE_FLOP * float(self._nonzeros @ self.meeting)
        return 2 * _BLOCK_CALLS + _TOUCH * gathered + products


def block_formulas(A: Sparse, size: int, with_local: bool = False) -> list[SchurFormula]:
    """Sort one block's constraints into rank-one, heavy and light ones."""
    A.sort_indices()
    counts = np.diff(A.indptr)
    factors = {}
    for row in np.flatnonzero((counts >= 2 * size) & (np.sqrt(counts) % 1 == 0)):
        span = slice(A.indptr[row], A.indptr[row + 1])
        if factor := rank_one_factor(A.indices[span], A.data[span], size):
            factors[row] = factor
    rank_one = np.array(list(factors), dtype=np.intp)
    others = np.setdiff1d(np.flatnonzero(counts), rank_one, assume_unique=True)
    light, heavy, are_local = _classes(A, size, others)

    formulas: list[SchurFormula] = []
    if factors:
        vectors, signs = map(np.array, zip(*factors.values(), strict=True))
        formulas.append(RankOneConstraints(A, rank_one, vectors, signs, others))
    if are_local and with_local:
        return [*formulas, LocalConstraints(A, size, others)]
    if len(heavy):
        formulas.append(HeavyConstraints(A, size, heavy, light))
    if len(light):
        formulas.append(LightConstraints(A, size, light))
    return formulas


def _classes(A: Sparse, size: int, members: Indices) -> tuple[Indices, Indices, bool]:
    """Return the light and the heavy constraints, and whether all are cheaper as local ones.

    The sparsest constraints go entry by entry, up to the cheapest point for the split.
    """
    members = members[np.argsort(np.diff(A.indptr)[members], kind="stable")]
    data = A[members].tocoo()
    nonzeros = np.bincount(data.row, minlength=len(members))
    rows_used = distinct(data.row.astype(np.int64) * size + data.col // size) // size
    support = np.bincount(rows_used, minlength=len(members))
    first_use = data.row[np.unique(data.col, return_index=True)[1]]

    # Entry e of each is the cost with the first e members light. Half of the entries are upper.
    in_use = np.cumsum(np.append(0, np.bincount(first_use, minlength=len(members)))) / 2
    total = np.cumsum(np.append(0, nonzeros)) / 2
    band_entries = np.minimum(total, in_use * np.sqrt(total / np.maximum(in_use, 1)))
    light_cost = band_entries * (2 * _TOUCH * in_use + _SPARSE_FLOP * total / 2)
    each_heavy = size**2 * (2 * _DENSE_FLOP * support + _TOUCH) + _SPARSE_FLOP * (
        nonzeros * size + total[-1]
    )
    heavy_cost = np.append(np.cumsum(each_heavy[::-1])[::-1] + _BLOCK_CALLS, 0)
    split = int(np.argmin(light_cost + heavy_cost))
    rows = len(rows_used)
    local_cost = 2 * _BLOCK_CALLS + rows * (2 * _TOUCH * rows + _SPARSE_FLOP * total[-1])
    are_local = local_cost + _SPARSE_FLOP * size * data.nnz < (light_cost + heavy_cost)[split]
    return np.sort(members[:split]), np.sort(members[split:]), bool(are_local)
