"""A conic program in its author's coordinates, as a `ConeProgram` with the same numbers."""

import math

import numpy as np

from solver_core.cones import ConeKind
from solver_core.linalg import ROUNDOFF, Array, Indices, Matrix, RationalMatrix, matrices, shortened
from solver_core.problem import Origin
from solver_core.problem.conic import Program
from solver_core.problem.exact.cone_program import ConeProgram, split_data
from solver_core.problem.exact.data import ExactData, WrittenEntries
from solver_core.problem.exact.logarithms import weighted_cones
from solver_core.problem.exact.real_cones import RealCones

# In these cones, a coordinate of the cone program is a sum of several of the user's.
_MIXING = (ConeKind.SECOND_ORDER, ConeKind.PSD, ConeKind.HERMITIAN)
_CANCELLED = 0.25  # a sum below this share of its terms is computed exactly
_LARGEST_EXACT_TERM = 2.0**48  # of whole numbers, whose sums and halves round nothing


def cone_program_of(
    program: Program, variables: RealCones, rows: RealCones, origin: Origin
) -> ConeProgram:
    written = _written(program, variables, rows, origin)
    model = matrices.like_for(max(written.shape[0], len(rows.norms), len(variables.norms)))
    left, right = matrices.transposed(rows.matrix(model, 1)), variables.matrix(model, 1)
    if written.shape[1] > right.shape[0]:  # Re(Gv) = Re G·Re v − Im G·Im v
        right = matrices.joined([right.real, -right.imag], axis=0)
    right = right.real

    def combined(values: Array, left: Matrix, right: Matrix) -> Matrix:
        return (
            left
            @ matrices.like(model, written.shape, written.rows, written.columns, values)
            @ right
        )

    data = combined(written.values, left, right)
    if any(cone.kind in _MIXING for cone in program.cones):
        sizes = np.abs(written.values)
        is_whole = (
            (sizes == np.rint(sizes)) & (sizes <= _LARGEST_EXACT_TERM) & (written.texts == b"")
        )
        rounded_terms = combined(np.where(is_whole, 0.0, sizes), abs(left), abs(right))
        cancelled = np.unique((_CANCELLED * rounded_terms > abs(data)).nonzero()[0])
        data = _with_exact_rows(data, cancelled, left, written, right) if len(cancelled) else data
    exact = ExactData.of(lambda: written).between(lambda: (left, right))
    logarithms = (
        *weighted_cones(program.variable_cones, variables, is_of_rows=False),
        *weighted_cones(program.row_cones, rows, is_of_rows=True),
    )
    cones = variables.product, rows.product
    return ConeProgram(
        *split_data(data), *cones, exact, program.sense, origin.is_exact, logarithms=logarithms
    )


def _written(
    program: Program, variables: RealCones, rows: RealCones, origin: Origin
) -> WrittenEntries:
    """List [G h; c k] without its factors √2. Any imaginary parts follow in further columns."""
    height, width = program.G.shape
    i, j, values = matrices.nonzeros(program.G)
    i = np.concatenate([i, np.arange(height), np.full(width + 1, height)])
    j = np.concatenate([j, np.full(height, width), np.arange(width + 1)])
    values = np.concatenate([values, program.h, program.c, [program.constant]])
    roots = 1 * np.append(rows.is_scaled, False)[i] + np.append(variables.is_scaled, False)[j]
    is_complex = np.iscomplexobj(values)
    if is_complex:
        i, j, roots = np.tile(i, 2), np.append(j, j + width + 1), np.tile(roots, 2)
        values = np.append(values.real, values.imag)
    entries = WrittenEntries.of(i, j, values, (height + 1, (width + 1) * (1 + is_complex)))
    entries, roots, literals = entries.select(values != 0), roots[values != 0], program.literals
    if origin.negligible or not origin.is_exact:
        literals = entries.without_dropped_terms(literals)
    if roots.any():
        roots = roots * ~entries.is_among(literals)
        entries = entries._replace(values=_without_roots(entries.values, roots))
    entries = entries.with_literals(literals)
    is_constant = (entries.rows == height) & (entries.columns == width)
    return entries.negated(is_constant & (program.sense < 0))


def _without_roots(values: Array, roots: Indices) -> Array:
    """Divide by √2 so many times. A short decimal that gives the value to rounding is taken."""
    values = values / np.array([1, math.sqrt(2), 2])[roots]
    if (is_rounded := roots == 1).any():
        quotients = values[is_rounded]
        short = shortened(quotients)
        is_short = np.abs(short - quotients) <= 2 * ROUNDOFF * np.abs(quotients)
        values[is_rounded] = np.where(is_short, short, quotients)
    return values


def _with_exact_rows(
    data: Matrix, chosen: Indices, left: Matrix, written: WrittenEntries, right: Matrix
) -> Matrix:
    """Compute some rows of left @ written @ right again, without rounding."""
    own_left = RationalMatrix.of_doubles(left[chosen])
    needed = written.select(np.isin(written.rows, own_left.columns))
    exact = (own_left @ needed.exactly() @ RationalMatrix.of_doubles(right)).rounded().tocoo()
    rows, columns, values = matrices.nonzeros(data)
    is_kept = ~np.isin(rows, chosen)
    return matrices.like(
        data,
        data.shape,
        np.append(rows[is_kept], chosen[exact.row]),
        np.append(columns[is_kept], exact.col),
        np.append(values[is_kept], exact.data),
    )
