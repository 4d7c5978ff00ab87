"""Two changes of coordinates that make quadratic cones cheaper as semidefinite blocks."""

import math
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Cone, ConeKind, starts_of
from solver_core.linalg import Indices, Matrix, Sparse, matrices, row_maxima
from solver_core.problem.conic.program import Program, Side

# Each is orthogonal, and takes a cone's first two coordinates to those of a rotated cone.
_HALF = math.sqrt(0.5)
_ROTATIONS = (
    (ConeKind.SECOND_ORDER, np.array([[_HALF, -_HALF], [_HALF, _HALF]])),
    (ConeKind.SECOND_ORDER, np.array([[_HALF, _HALF], [_HALF, -_HALF]])),
    (ConeKind.ROTATED, np.eye(2)),
    (ConeKind.ROTATED, np.eye(2)[::-1]),
)
LONGEST_WHOLE = 32
_PART = 8


def rotate_squares(program: Program, cones: list[Cone], side: Side) -> tuple[list[Cone], Matrix]:
    """Rotate the cones that only say ‖x‖² ≤ t, and return them with the map back.

    CVXPY writes a sum of squares as ‖(1 − t, 2x)‖ ≤ 1 + t, whose block has t all along its
    diagonal. As a rotated cone it becomes [t, xᵀ; x, I] ⪰ 0, which takes a fraction of the
    iterations. `cones` are the program's own or their duals, whichever X is to stand for.
    """
    starts, cones, width = starts_of(cones), list(cones), len(program.c)
    first_row_cone = len(program.variable_cones)
    diagonal, (above, below) = np.ones(starts[-1]), np.zeros((2, starts[-1]))
    for kind, rotation in _ROTATIONS:
        places = [
            place
            for place, cone in enumerate(program.row_cones, first_row_cone)
            if cone.kind is kind and cone.size > 2
        ]
        if not places:
            continue
        heads = starts[places]
        first, second = program.G[heads - width], program.G[heads - width + 1]
        t, constant = (row_maxima(a * first + b * second) for a, b in rotation)
        is_square = (t > 0) & (constant == 0)
        # The constant belongs in the corner of X, or along the diagonal of S.
        back, heads = (rotation[::-1] if side == "primal" else rotation).T, heads[is_square]
        diagonal[heads], above[heads], below[heads], diagonal[heads + 1] = back.ravel()
        for place in np.compress(is_square, places).tolist():
            cones[place] = Cone(ConeKind.ROTATED, cones[place].size)
    index = np.arange(count := starts[-1])
    rows, columns = np.r_[index, index[:-1], index[1:]], np.r_[index, index[1:], index[:-1]]
    values = np.concatenate([diagonal, above[:-1], below[:-1]])
    return cones, matrices.like(program.G, (count, count), rows, columns, values)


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


class Split(NamedTuple):
    cones: list[Cone]
    to_old: Matrix  # the old coordinates from the new ones
    ties: Matrix  # ties @ new = 0, since some new coordinates are copies of each other
    sources: Indices  # for each new coordinate, an old one of the cone that it came from


def split_long_cones(cones: list[Cone], model: Matrix) -> Split:
    """Split each long quadratic cone into many short rotated ones, whose blocks cost far less.

    ‖x‖² ≤ 2ab is the same as ‖x_part‖² ≤ 2ab_j for each part, with Σ b_j = b. And ‖x‖ ≤ t is the
    same as ‖x‖² ≤ 2ab with t = wa + b/(2w), for any w > 0. A tree of shorter norms would do too,
    but it bends the central path, and takes several times as many full steps. The matrices are
    stored as the `model` is.
    """
    starts = starts_of(cones)
    short: list[Cone] = []
    # Each new coordinate adds to an old one, its source, with a weight.
    sources, weights, no_copies = [np.zeros(0, np.intp)], [np.zeros(0)], np.zeros((2, 0), np.intp)
    copies, length = [no_copies], 0
    for cone, start in zip(cones, starts.tolist(), strict=False):
        source, weight = np.arange(start, start + cone.length), np.ones(cone.length)
        if cone.is_quadratic and cone.size > LONGEST_WHOLE:
            is_norm = cone.kind is ConeKind.SECOND_ORDER
            b, x = (start, source[1:]) if is_norm else (start + 1, source[2:])
            sizes = np.array([len(part) for part in np.array_split(x, -(-len(x) // _PART))])
            short += [Cone(ConeKind.ROTATED, 2 + size) for size in sizes.tolist()]
            before = np.repeat(np.cumsum(sizes) - sizes, 2)
            heads = before[::2] + 2 * np.arange(len(sizes))
            source = np.insert(x, before, np.tile([start, b], len(sizes)))
            weight = np.ones(len(source))
            weight[heads[1:]] = 0
            if is_norm:  # about √parts gives a and the b_j one size
                weight[0] = 2.0 ** (len(sizes).bit_length() // 2)
                weight[heads + 1] = 0.5 / weight[0]
            # The copies of a are tied in a tree, since a chain would be ill-conditioned.
            j = np.arange(1, len(sizes))
            copies.append(length + heads[np.array([j, j // _PART])])
        else:
            short.append(cone)
        sources.append(source)
        weights.append(weight)
        length += len(source)
    source, weight, copied = np.concatenate(sources), np.concatenate(weights), np.hstack(copies)
    to_old = matrices.like(model, (starts[-1], length), source, np.arange(length), weight)
    tie, signs = np.arange(count := copied.shape[1]), np.repeat([1.0, -1.0], count)
    ties = matrices.like(model, (count, length), np.tile(tie, 2), copied.ravel(), signs)
    return Split(short, to_old, ties, source)
