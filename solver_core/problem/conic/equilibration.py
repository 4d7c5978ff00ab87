"""Units, all powers of two, in which a conic program's data is of size 1.

Each coordinate of (v, Gv + h) gets the unit 2^(p + q). For an entry of a matrix, p and q belong to
its row and its column, so the cone stays the same. The exponents are fitted to the logarithms of
[G h; c 0], as Curtis and Reid do. Unlike scaling by the largest entries, that has the same result
whatever units the program came in. But the loss grows only linearly, so that a few entries that are
meant to be tiny or huge do not set the units.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import cg

from solver_core.cones import Cone, ConeKind, equal_cones, lies_in, starts_of
from solver_core.linalg import Array, Indices, Sparse, largest_entry, row_maxima
from solver_core.problem.conic.literals import NO_LITERALS
from solver_core.problem.conic.program import Program
from solver_core.problem.conic.quadratic_cones import with_products_rotated

_HARMLESS = 2.0**12  # a unit within this factor of 1
_HARMLESS_IN_STANDARD_FORM = 2.0**18
_LEAST_OBJECTIVE = 2.0**-6  # below it, the 1 in the relative errors hides the objective's digits
_HEADROOM = 6  # the exponent of the size that a large objective's least term keeps
_LARGEST_EXPONENT = 125  # of p and q, so that products of units and data stay finite
_ROUNDS, _CG_STEPS = 30, 100


class Equilibration(NamedTuple):
    """The same program in other units. Its multipliers z′ give z = cost_unit·to_rowsᵀz′."""

    program: Program
    variable_units: Array  # v = variable_units * v′
    to_rows: Sparse  # G′v′ + h′ = to_rows @ (Gv + h)
    from_rows: Sparse  # the inverse of `to_rows`
    cost_unit: float  # cᵀv = cost_unit·c′ᵀv′


def equilibrate(program: Program) -> Equilibration | None:
    """Return the program in better units, or None if its own are harmless."""
    if _looks_harmless(program):
        return None
    program, rotation, unrotation = with_products_rotated(program)
    exponents, cost_exponent = _exponents(program)
    units, cost_unit = 2.0**exponents, 2.0**cost_exponent
    is_standard = program.side is not None and all(
        cone.kind in (ConeKind.NONNEGATIVE, ConeKind.PSD, ConeKind.PSD_TRIANGLE) or not cone.size
        for cone in program.variable_cones
    )
    most = _HARMLESS_IN_STANDARD_FORM if is_standard else _HARMLESS
    if _is_within(units, most) and _LEAST_OBJECTIVE <= cost_unit <= most**2:
        return None
    of_v, of_rows = np.split(units, [len(program.c)])
    down = sp.diags_array(1 / of_rows, format="csr")
    scaled = program.with_weights_times(1 / cost_unit)._replace(
        G=sp.csr_array(down @ program.G @ sp.diags_array(of_v)),
        h=program.h / of_rows,
        c=program.c * of_v / cost_unit,
        literals=NO_LITERALS,
    )
    return Equilibration(
        scaled, of_v, down @ rotation, unrotation @ sp.diags_array(of_rows), cost_unit
    )


def _is_within(sizes: Array, factor: float) -> bool:
    return bool(((sizes == 0) | ((sizes <= factor) & (sizes * factor >= 1))).all())


def _looks_harmless(program: Program) -> bool:
    """Judge by the largest entries alone, which spares most programs the fit."""
    G, h, c = program.G, np.abs(program.h), np.abs(program.c)
    rows, columns, lengths = row_maxima(G), np.zeros(len(c)), np.diff(G.indptr)
    # A bound such as x ≥ 0 says nothing of the units of x.
    np.maximum.at(columns, G.indices, np.abs(G.data) * np.repeat(lengths > 1, lengths))
    size_of_v = largest_entry(h[rows > 0] / rows[rows > 0]) or 1.0
    weight = program.largest_weight
    objective = max(size_of_v * largest_entry(c), weight) or size_of_v
    sizes = np.concatenate([rows, columns, h, c, [weight]])
    # The t of a square has the size of the data squared.
    has_squares = any(cone.is_quadratic for cone in program.row_cones)
    return (
        _is_within(sizes, _HARMLESS ** (0.5 if has_squares else 1))
        and objective >= _LEAST_OBJECTIVE
    )


def _halves(cones: list[Cone]) -> tuple[Indices, Indices]:
    """Number the two exponents p and q of each coordinate."""
    starts = starts_of(cones)
    first, second = np.zeros((2, starts[-1]), np.intp)
    for cone, places in equal_cones(cones):
        i, j = cone.rows_and_columns()
        own = starts[places, None] + np.arange(cone.length)
        first[own], second[own] = starts[places, None] + i, starts[places, None] + j
    first, second = np.unique([first, second], return_inverse=True)[1].reshape(2, -1)
    return first, second


def _exponents(program: Program) -> tuple[Array, float]:
    """Return the exponent of each coordinate's unit, and that of the objective's."""
    height, width = program.G.shape
    h, c = sp.csr_array(program.h[:, None]), sp.csr_array(np.abs(program.c)[None, :])
    # A logarithm's term has about the size of its weight, whatever the units of its argument are.
    weight = sp.csr_array([[program.largest_weight]])
    data = sp.block_array([[abs(program.G), abs(h)], [c, weight]], format="coo")
    data.eliminate_zeros()
    rows, columns, logs = data.row, data.col, np.log2(data.data)

    # The objective is one more row, and the constant 1 one more variable, which keeps its unit.
    one = [Cone(ConeKind.FREE, 1)]
    first, second = _halves(program.variable_cones + one + program.row_cones + one)
    every = np.tile(np.arange(len(first)), 2)
    of_halves = sp.csr_array((1.0 * (every != width), (every, np.append(first, second))))
    changes = of_halves[columns] - of_halves[width + 1 + rows]
    halves = _fit(changes, logs, *_penalties(program, rows, columns))
    exponents = of_halves @ np.rint(halves).clip(-_LARGEST_EXPONENT, _LARGEST_EXPONENT)

    # The optimum may be far below the largest term, so the objective shrinks only if all are large.
    terms = (logs + exponents[columns])[rows == height]
    least = np.floor(terms.min()) - _HEADROOM if len(terms) else 0.0
    cost_exponent = min(exponents[-1], max(0.0, least))
    return np.delete(exponents[:-1], width), float(cost_exponent)


def _penalties(program: Program, rows: Indices, columns: Indices) -> tuple[Array, Array]:
    """Return the loss of each entry of [G h; c 0] for being too small, and for being too large."""
    height, width = program.G.shape
    in_G, in_h = (rows < height) & (columns < width), columns == width
    row_lengths = np.bincount(rows[in_G], minlength=height + 1)[rows]
    column_lengths = np.bincount(columns[in_G], minlength=width + 1)[columns]
    # The largest coefficients of a row or column count, however many small ones there are.
    small = np.where(in_G, 1 / np.minimum(row_lengths, column_lengths).clip(1), 1.0)
    large = np.where(in_G, 4.0, 1.0)
    # Inequalities often have loose bounds, as in x ≤ 10⁹, and mere margins, as in x ≥ 10⁻⁹.
    cones = program.row_cones
    sense = 1.0 * lies_in(cones, ConeKind.NONNEGATIVE) - lies_in(cones, ConeKind.NONPOSITIVE)
    slack_at_zero = np.append(sense * program.h, 0)[rows] * (in_h & (row_lengths > 0))
    for penalties, is_excused in ((large, slack_at_zero > 0), (small, slack_at_zero < 0)):
        penalties[is_excused] = 0.25 / max(1, int(is_excused.sum()))
    return small, large


def _fit(changes: Sparse, logs: Array, small: Array, large: Array) -> Array:
    """Minimise a Huber loss of logs + changes @ p by reweighted least squares, from p = 0.

    Where the data leaves a choice, p stays near 0, which is the user's own units.
    """

    def loss(misfits: Array) -> float:
        sizes = np.abs(misfits)
        huber = np.where(sizes < 1, sizes**2 / 2, sizes - 0.5)
        return float(np.where(misfits < 0, small, large) @ huber)

    p, transposed = np.zeros(changes.shape[1]), changes.T.tocsr()
    tolerance = 0.01 * min(small.min(initial=1.0), large.min(initial=1.0))
    for _ in range(_ROUNDS):
        misfits = logs + changes @ p
        weights = np.where(misfits < 0, small, large) / np.abs(misfits).clip(1)
        normal = transposed @ (sp.diags_array(weights) @ changes)
        jacobi = sp.diags_array(1 / normal.diagonal().clip(1e-30), format="csr")
        downhill = transposed @ (-weights * misfits)
        step, _ = cg(normal, downhill, rtol=0, atol=tolerance, maxiter=_CG_STEPS, M=jacobi)
        change = changes @ step
        if largest_entry(change) < 0.25:
            break
        p += step * min(2.0 ** np.arange(-5, 4), key=lambda t: loss(misfits + t * change))
    return p
