"""The one conversion from a conic program to the data of the standard form.

First the program becomes min cᵀx with Ax = b and x in a product of cones, or the dual of that.
Write u for the entries of X's upper triangle that are in use. Each cone's coordinates are a linear
image of u, and the free ones are eliminated, so x = T·u + t. The multipliers of Ax = b are affine
in our y.
"""

from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from solver_core.cones import Cone, ConeKind, dual_constant, lies_in
from solver_core.linalg import (
    NEGLIGIBLE,
    Array,
    Elimination,
    Matrix,
    Watch,
    cancelling_sum,
    eliminate_with_doubt,
    row_maxima,
    substitute,
)
from solver_core.linalg.matrices import (
    dense,
    diagonal_like,
    joined,
    like,
    nonzeros,
    row_lengths,
    sparse,
    transposed,
)
from solver_core.problem.conic.cone_blocks import Blocks, blocks_of
from solver_core.problem.conic.equilibration import Equilibration
from solver_core.problem.conic.primal_or_dual import TooMuchFill, on_cheaper_side
from solver_core.problem.conic.program import (
    AffineArray,
    Conversion,
    EliminationChain,
    Program,
    Side,
    StandardData,
)
from solver_core.problem.conic.quadratic_cones import with_sparse_partners
from solver_core.progress import Progress, unobserved

_HARMLESS_ENTRIES, _HARMLESS_FILL = 100_000, 10
_MOST_DENSE_COORDINATES = 120  # up to which dense arrays are quicker


class _EqualityForm(NamedTuple):
    """min Re(cᵀx) with Re(Ax) = b and x in the cones. x is a part of (v, Gv + h), or its dual."""

    A: Matrix
    b: Array
    c: NDArray[Any]
    cones: list[Cone]


def convert(
    program: Program,
    units: Equilibration | None,
    check_fill: Watch,
    progress: Progress = unobserved,
) -> StandardData:
    """Convert the program, in the units of `equilibrate` if it found any.

    `check_fill` may refuse a matrix of the elimination by its entries.
    """
    scaled = units.program if units else program
    if sum(scaled.G.shape) <= _MOST_DENSE_COORDINATES:
        scaled = scaled._replace(G=dense(scaled.G))
    data = on_cheaper_side(scaled, partial(_convert, scaled, progress), check_fill)
    _, v, z, coordinates = data.conversion
    if units:
        v = v.mapped(sp.diags_array(units.variable_units))
        z = z.mapped(units.cost_unit * units.to_rows.T)
    unit = units.cost_unit if units else 1.0
    constant = program.constant + unit * data.constant
    if program.largest_weight:
        constant += program.sense * _constant_of_logarithms(data, units)
    return data._replace(
        sign=unit * data.sign,
        constant=constant,
        conversion=Conversion(program, v, _share_symmetric_multipliers(z, program), coordinates),
    )


def _constant_of_logarithms(data: StandardData, units: Equilibration | None) -> float:
    """Return what the program's logarithms exceed those of the standard form by, when minimised.

    A change of units adds a constant to a log det, and the objective of (D) has one of its own.
    """
    weights, constant = data.conversion.weights(), 0.0  # these are in the scaled objective's unit
    if data.side == "dual":
        constant += dual_constant(weights)
    if units is None:
        return constant
    of_coordinates = np.append(units.variable_units, units.from_rows.diagonal())
    weighted = data.conversion.coordinates[weights > 0]
    return units.cost_unit * float(
        constant - weights[weights > 0] @ np.log(of_coordinates[weighted])
    )


def _convert(program: Program, progress: Progress, side: Side, watch: Watch) -> StandardData:
    """Convert the program as it stands, without the constant of its objective."""
    A, b, c, cones = _as_primal(program) if side == "primal" else _as_dual(program)
    free = np.flatnonzero(lies_in(cones, ConeKind.FREE))
    F = A[:, free].real
    others = (row_lengths(A) - row_lengths(F)).astype(float)
    elimination = eliminate_with_doubt(F, c[free].real, others, progress, watch)
    m, on_free, on_rows, *_ = elimination.values()

    # A free variable that has a cost but no equation makes the model unbounded, if it is feasible.
    # A nonnegative variable that moves it downhill lets the solver prove so.
    slopes = dense(on_free[m : m + 1]).ravel()
    sloping = np.flatnonzero(slopes)
    blocks, rows, columns, T, coordinates = blocks_of(
        cones, with_sparse_partners(program), len(sloping), A
    )

    # Each row of the elimination is an affine function of u, with its constant in the last column.
    shape = (on_rows.shape[0], T.shape[1] + 1)
    costs = (c @ T).real
    own_terms = like(A, shape, np.full(len(costs), m), np.arange(len(costs)), costs)
    equations = joined([(A @ T).real, -b[:, None]], axis=1)
    free_terms = cancelling_sum(like(A, (len(free), shape[1])), elimination.pivot_rows, equations)
    if len(sloping):
        spare = np.arange(T.shape[1] - len(sloping), T.shape[1])
        downhill = like(A, free_terms.shape, sloping, spare, -np.sign(slopes[sloping]))
        own_terms, free_terms = own_terms + on_free @ downhill, free_terms + downhill
    affine = substitute(elimination, own_terms, equations, watch)
    linear, constants = affine[:, :-1], dense(affine[:, -1:]).ravel()

    # The program needs only a part of x: v, or else the multipliers z.
    width = len(program.c)
    unit = diagonal_like(A, np.ones(T.shape[0]))
    needed = unit[:width] if side == "primal" else unit[width:]
    weights, offset, chain = _with_free_part(needed @ T, needed[:, free], elimination, free_terms)
    of_X = AffineArray("", offset.shape, sparse(weights), offset, (rows, columns), chain)

    # An equation 0 = 0 says nothing. A format that is (P) itself keeps its rows as they are.
    is_kept = (row_lengths(affine)[:m] > 0) | (program.side is not None)
    kept = np.flatnonzero(is_kept)
    offset = -dense(on_rows[m : m + 1]).ravel()
    of_y = AffineArray("", offset.shape, sparse(on_rows[kept].T), offset)

    numbers, used, values = nonzeros(linear[np.append(m, kept)])
    i, j = rows[used], columns[used]
    entries = (numbers, i, j, np.where(i == j, 1, 0.5) * values)
    if not blocks:  # nothing but equations: give the solver a block to work on
        zero = np.zeros(1, np.intp)
        blocks, entries, coordinates = [Cone.of_block(-1)], (zero, zero, zero, np.ones(1)), zero - 1
    v, z = (of_X, of_y) if side == "primal" else (of_y, of_X)
    conversion = Conversion(program, v, z, coordinates)
    sign = program.sense if side == "primal" else -program.sense
    constant = sign * float(constants[m])
    return StandardData(blocks, entries, -constants[kept], side, sign, constant, conversion)


def cone_coordinates(program: Program, units: Equilibration | None, side: Side) -> Blocks:
    """Return the blocks of a conversion, with the map from X to what X stands for.

    On (P) that is (v, Gv + h), and on (D) it is their multipliers, each where it lies in a cone.
    """
    scaled = units.program if units else program
    cones = scaled.cones if side == "primal" else [cone.dual for cone in scaled.cones]
    blocks = blocks_of(cones, with_sparse_partners(scaled), 0, scaled.G)
    T = blocks.T
    if units and side == "primal":
        T = sp.block_diag([sp.diags_array(units.variable_units), units.from_rows]) @ T
    elif units:
        to_units = sp.block_diag([sp.diags_array(1 / units.variable_units), units.to_rows.T])
        T = units.cost_unit * to_units @ T
    return blocks._replace(T=sparse(T))


def _with_free_part(
    weights: Matrix, on_free: Matrix, elimination: Elimination, terms: Matrix
) -> tuple[Matrix, Array, EliminationChain | None]:
    """Add the free variables to the weights of u. If they would fill those, they stay a chain."""
    most = (
        _HARMLESS_ENTRIES
        + _HARMLESS_FILL * (row_lengths(terms) + row_lengths(elimination.links)).sum()
    )

    def watch(entries: float) -> None:
        if entries > most:
            raise TooMuchFill

    with suppress(TooMuchFill):
        free = elimination.back_substituted(terms, watch)
        return weights + on_free @ free[:, :-1], on_free @ dense(free[:, -1:]).ravel(), None
    order = np.argsort(-elimination.rounds, kind="stable")
    triangle = sp.eye_array(len(order), format="csr") - elimination.links[order][:, order]
    chain = EliminationChain(triangle, terms[order, :-1], dense(terms[order, -1:]).ravel())
    return sp.hstack([weights, on_free[:, order]], format="csr"), np.zeros(weights.shape[0]), chain


def _as_primal(program: Program) -> _EqualityForm:
    """Write the program as x = (v, slack) with Gv − slack = −h, whose multipliers are z."""
    height = len(program.h)
    slack = -diagonal_like(program.G, 1.0 * ~lies_in(program.row_cones, ConeKind.ZERO))
    A = joined([program.G, slack], axis=1)
    return _EqualityForm(A, -program.h, np.append(program.c, np.zeros(height)), program.cones)


def _as_dual(program: Program) -> _EqualityForm:
    """Write its dual: the multipliers are v, the dual slack is (v, Gv + h), and x ends with z."""
    width = len(program.c)
    own = diagonal_like(program.G, 1.0 * ~lies_in(program.variable_cones, ConeKind.FREE))
    A = -joined([own, transposed(program.G)], axis=1)
    costs = np.append(np.zeros(width), program.h)
    return _EqualityForm(A, -program.c, costs, [cone.dual for cone in program.cones])


def _share_symmetric_multipliers(z: AffineArray, program: Program) -> AffineArray:
    """Share the multiplier of a symmetric matrix equation between its entries (i, j) and (j, i).

    Those say the same. Elimination keeps one of the two, and would give it the whole multiplier.
    """
    constraints, width = program.constraints, len(program.c)
    if not constraints.heights.any():
        return z
    owners = constraints.owners[width:]
    is_written = lies_in(program.row_cones, ConeKind.ZERO) & ~constraints.is_auxiliary[width:]
    rows = np.flatnonzero(is_written & (constraints.heights[owners] > 1))
    rows = rows[np.argsort(owners[rows], kind="stable")]
    owner, place = owners[rows], np.arange(len(rows))
    n = constraints.heights[owner]
    j, i = np.divmod((place - np.searchsorted(owner, owner)) % n**2, n)
    mirror = place + (i - j) * (n - 1)
    is_pair = (i > j) & (mirror < np.searchsorted(owner, owner, side="right"))
    lower, upper = rows[is_pair], rows[mirror[is_pair]]
    if len(lower) == 0:
        return z

    own, mirrored, signs = program.G[lower], program.G[upper], np.zeros(len(lower))
    sizes, h = row_maxima(own), program.h
    for sign in (-1.0, 1.0):  # the imaginary part of a Hermitian equation changes its sign
        is_same = row_maxima(own - sign * mirrored) <= NEGLIGIBLE * sizes
        apart = np.abs(h[lower] - sign * h[upper])
        signs[is_same & (apart <= NEGLIGIBLE * np.maximum(sizes, np.abs(h[lower])))] = sign
    unit = sp.eye_array(len(owners), format="csr")
    differences = (unit[lower] - sp.diags_array(signs) @ unit[upper])[signs != 0]
    sharing = unit - differences.T @ differences / 2
    return z.mapped(sharing)
