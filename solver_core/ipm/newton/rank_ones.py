"""Constraints ±aaᵀ that fill a large block, as eᵀXe = 0 does in graph partitioning.

One of them makes Aᵀy dense. In G's basis it is ±wwᵀ with w = Gᵀa, which costs no matrix product.
So it is kept apart, and the products with the other constraints stay sparse.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.cones import LARGE, Algebra, Layout
from solver_core.ipm.newton.schur.block_terms import rank_one_factor
from solver_core.linalg import Array, Sparse

_MOST_RANK_ONES = 4  # each costs a pass over its block
_LEAST_FILL = 0.1  # of the block's entries


class RankOne(NamedTuple):
    constraint: int
    stack: int
    block: int
    a: Array
    sign: float


def split_rank_ones(A: Sparse, layout: Layout) -> tuple[list[RankOne], Sparse]:
    """Return the constraints' dense blocks of rank one, and A without them."""
    found, is_rest, lengths = [], np.ones(A.nnz, bool), np.diff(A.indptr)
    for number, stack in enumerate(layout.stacks):
        area = stack.size**2
        rows = np.flatnonzero(lengths >= _LEAST_FILL * area)
        if stack.size < LARGE or len(rows) > _MOST_RANK_ONES:
            continue
        for row in rows.tolist():
            span = np.arange(A.indptr[row], A.indptr[row + 1])
            blocks, positions = np.divmod(A.indices[span] - stack.entries.start, area)
            for block in range(stack.shape[0]):
                if np.count_nonzero(own := blocks == block) >= _LEAST_FILL * area and (
                    factor := rank_one_factor(positions[own], A.data[span[own]], stack.size)
                ):
                    found.append(RankOne(row, number, block, *factor))
                    is_rest[span[own]] = False
    if not found:
        return [], A
    rest = sp.csr_array((A.data * is_rest, A.indices, A.indptr), shape=A.shape, copy=True)
    rest.eliminate_zeros()
    return found, rest


class SplitConstraints(NamedTuple):
    layout: Layout
    rank_ones: list[RankOne]
    rest: Sparse
    algebras: list[Algebra]  # with the sparsity of the rest

    def excludes_interior(self, b: Array) -> bool:
        """Whether some constraint is just aᵀXa = 0, which no X ≻ 0 meets."""
        rows, rest = [each.constraint for each in self.rank_ones], np.diff(self.rest.indptr)
        return any(b[row] == 0 and rest[row] == 0 and rows.count(row) == 1 for row in rows)

    def apply_unscaled(self, G: list[Array], R: Array) -> Array:
        """Return A(GRGᵀ) for a flat R."""
        R_parts = self.layout.split(R)
        parts = zip(self.algebras, G, R_parts, strict=True)
        images = [algebra.newton_image(G, R, None) for algebra, G, R in parts]
        values = self.rest @ self.layout.join(images)
        for constraint, stack, block, a, sign in self.rank_ones:
            w = a @ G[stack][block]
            values[constraint] += sign * (w @ R_parts[stack][block] @ w)
        return values

    def scaled_adjoint(self, G: list[Array], y: Array) -> Array:
        """Return Gᵀ(Aᵀy)G."""
        parts = zip(self.algebras, G, self.layout.split(y @ self.rest), strict=True)
        scaled = [algebra.scale(G, Z) for algebra, G, Z in parts]
        for constraint, stack, block, a, sign in self.rank_ones:
            w = a @ G[stack][block]
            square = np.outer(w, w)  # before the factor, so that it is exactly symmetric
            square *= sign * y[constraint]
            scaled[stack][block] += square
        return self.layout.join(scaled)
