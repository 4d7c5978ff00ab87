"""A change of coordinates that lets the two factors of a product have their own units."""

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Cone, ConeKind, starts_of
from solver_core.linalg import Sparse
from solver_core.problem.conic.program import Program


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
