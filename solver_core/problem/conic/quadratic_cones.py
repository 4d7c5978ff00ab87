"""Two changes of coordinates within second-order cones, for better units and a sparser M."""

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Cone, ConeKind, starts_of
from solver_core.linalg import Indices, Sparse, matrices
from solver_core.problem.conic.program import Program

_LONG_ROW = 32


def with_products_rotated(program: Program) -> tuple[Program, Sparse, Sparse]:
    """Write each ‖(a − b, x)‖ ≤ a + b as a rotated cone, in which a and b can have their own units.

    Return the program, the exact map from its old rows to the new ones, and the map back.
    """
    cones, height = list(program.row_cones), len(program.h)
    places = np.flatnonzero(
        [cone.kind is ConeKind.SECOND_ORDER and cone.size > 2 for cone in cones]
    )
    heads = starts_of(cones)[places]
    data = sp.hstack([program.G, sp.csr_array(program.h[:, None])], format="csr")
    first, second = data[heads], data[heads + 1]
    before, after = (
        np.diff(a.indptr) + np.diff(b.indptr)
        for a, b in ((first, second), (first + second, first - second))
    )
    for place in places[after < before].tolist():
        cones[place] = Cone(ConeKind.ROTATED, cones[place].size)
    heads = heads[after < before]

    def mixing(*block: float) -> Sparse:
        diagonal, (above, below) = np.ones(height), np.zeros((2, height))
        diagonal[heads], above[heads + 1], below[heads], diagonal[heads + 1] = block
        return sp.dia_array(([diagonal, above, below], [0, 1, -1]), (height, height)).tocsr()

    rotation, back = mixing(0.5, 0.5, 1, -1), mixing(1, 0.5, 1, -0.5)
    rotated = program._replace(G=rotation @ program.G, h=rotation @ program.h, row_cones=cones)
    return rotated, rotation, back


def with_sparse_partners(program: Program) -> Indices:
    """Return an order of the coordinates of (v, Gv + h) in which no norm's x₁ is needlessly dense.

    A block holds t ± x₁, and whatever meets those meets the whole cone in the Schur matrix.
    """
    rows, columns, _ = matrices.nonzeros(program.G)
    lengths = np.bincount(np.append(columns, len(program.c) + rows), minlength=sum(program.G.shape))
    order, starts = np.arange(len(lengths)), starts_of(program.cones)
    for cone, start in zip(program.cones, starts.tolist(), strict=False):
        if cone.kind is ConeKind.SECOND_ORDER and cone.size > 2 and lengths[start + 1] > _LONG_ROW:
            # The last of the sparsest is taken, since an elimination fills the first.
            tail = np.arange(start + cone.size - 1, start, -1)
            pair = np.array([start + 1, tail[lengths[tail].argmin()]])
            order[pair] = pair[::-1]
    return order
