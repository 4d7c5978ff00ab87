"""Quadratic cones that only say ‖x‖² ≤ t, as a sum of squares in an objective does.

CVXPY writes that as ‖(1 − t, 2x)‖ ≤ 1 + t, whose block has t all along its diagonal. Turned into a
rotated cone it becomes [t, xᵀ; x, I] ⪰ 0, which takes a fraction of the iterations.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.algebra import Sparse
from solver_core.conic.affine import Side
from solver_core.conic.cones import Cone, ConeKind, starts_of
from solver_core.conic.program import Program
from solver_core.conic.rounding import row_sizes

# Each is orthogonal, and takes a cone's first two coordinates to those of a rotated cone.
_HALF = math.sqrt(0.5)
_TURNS = (
    (ConeKind.SECOND_ORDER, np.array([[_HALF, -_HALF], [_HALF, _HALF]])),
    (ConeKind.SECOND_ORDER, np.array([[_HALF, _HALF], [_HALF, -_HALF]])),
    (ConeKind.ROTATED, np.eye(2)),
    (ConeKind.ROTATED, np.eye(2)[::-1]),
)


class Turned(NamedTuple):
    cones: list[Cone]
    to_old: Sparse  # the old coordinates from the new ones


def turn_squares(program: Program, cones: list[Cone], side: Side) -> Turned:
    """`cones` are the program's own, or their duals, whichever X is to stand for."""
    starts, cones, width = starts_of(cones), list(cones), len(program.c)
    first_row_cone = len(program.variable_cones)
    diagonal, (above, below) = np.ones(starts[-1]), np.zeros((2, starts[-1]))
    for kind, turn in _TURNS:
        places = [
            place
            for place, cone in enumerate(program.row_cones, first_row_cone)
            if cone.kind is kind and cone.size > 2
        ]
        if not places:
            continue
        heads = starts[places]
        first, second = program.G[heads - width], program.G[heads - width + 1]
        t, constant = (row_sizes(a * first + b * second) for a, b in turn)
        is_square = (t > 0) & (constant == 0)
        # The constant belongs in the corner of X, or along the diagonal of S.
        back, heads = (turn[::-1] if side == "primal" else turn).T, heads[is_square]
        diagonal[heads], above[heads], below[heads], diagonal[heads + 1] = back.ravel()
        for place in np.compress(is_square, places).tolist():
            cones[place] = Cone(ConeKind.ROTATED, cones[place].size)
    shape = (starts[-1],) * 2
    return Turned(
        cones, sp.dia_array(([diagonal, np.roll(above, 1), below], [0, 1, -1]), shape).tocsr()
    )
