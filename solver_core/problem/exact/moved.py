"""The same model about another origin, converted anew.

Where large offsets make the terms of a row cancel, doubles can neither solve a model nor see that
it is violated. About a point near the solution, the constants are small and exact.
"""

import math

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Cone, ConeKind, ConeProduct, RotatedCones
from solver_core.linalg import (
    Array,
    Indices,
    RationalMatrix,
    Sparse,
    gamma,
    largest_entry,
    powers_of_two,
    row_maxima,
)
from solver_core.problem import Entries, Origin, Point, Problem, limits
from solver_core.problem.conic import (
    Names,
    Program,
    Variables,
    convert,
    plain_constraints,
    readout_of,
)
from solver_core.problem.exact.cone_program import ConeProgram
from solver_core.problem.exact.data import ExactData

_DOUBT_IN_ULPS = 4  # of a long decimal that was not read from text
_PASSES = 8


class MovedModel:
    """The `program` is the given one in free variables δ, with u = origin + Bδ.

    Its rows are the old (u, Gu + h). The `problem` is a standard form of it, in balanced units.
    """

    def __init__(self, given: ConeProgram, origin: Array) -> None:
        cones = given.variable_cones
        self._origin, self._width = cones.nearest_of_their_form(origin), len(given.c)
        mirror = cones.mirror()
        distinct = np.flatnonzero((np.arange(self._width) <= mirror) & ~cones.is_zero)
        identity = sp.eye_array(self._width, format="csr")
        self._B = (identity + identity[mirror])[:, distinct].sign()
        self.program = self._moved(given)
        self._convert()

    def _moved(self, given: ConeProgram) -> ConeProgram:
        (height, width), B = given.G.shape, self._B
        shape = width + height + 1, width + 1
        identity = sp.eye_array(width, width + 1)
        with_variables = ExactData(
            lambda: (
                RationalMatrix.of_doubles(identity).placed(shape)
                + given.exact.matrix.placed(shape, width)
            ),
            lambda: sp.vstack([sp.csr_array(identity.shape), given.exact.long_sizes]),
        )
        to_old = sp.block_array([[B, sp.csr_array(self._origin[:, None])], [None, sp.eye_array(1)]])
        exact = with_variables.between(lambda: (sp.eye_array(shape[0]), to_old))
        doubts = np.zeros(shape[0])
        if not given.is_text:
            doubts = gamma(2 * _DOUBT_IN_ULPS) * exact.long_sizes[:, [-1]].toarray().ravel()
        # A variable that is fixed at zero has no column, so its row needs no equation.
        of_variables = ConeProduct(given.variable_cones.stacks, np.zeros(width, bool))
        return given.with_data(
            exact.matrix.rounded(),
            variable_cones=ConeProduct([], np.zeros(B.shape[1], bool)),
            row_cones=of_variables.followed_by(given.row_cones),
            exact=exact,
            h_doubt=doubts[:-1],
            k_doubt=float(doubts[-1]),
        )

    def _convert(self) -> None:
        """A row's unit covers its constant, so a bound that is far away has tiny coefficients."""
        program = self.program
        self._units = powers_of_two(program.balanced_units(h=program.h))
        G = sp.csr_array(program.G) @ sp.diags_array(self._units)
        of_rows = _row_units(program.row_cones, np.maximum(row_maxima(G), np.abs(program.h)))
        cones, selection = _as_written(program.row_cones)
        to_rows = selection @ sp.diags_array(1 / of_rows)
        c = program.c * self._units
        cost_unit = float(powers_of_two(np.array(largest_entry(c) or 1.0)))
        self._to_multipliers = cost_unit * to_rows.T
        width, length = len(c), len(c) + to_rows.shape[0]
        owners = np.where(np.arange(length) < width, -1, 0)
        written = Program(
            sp.csr_array(to_rows @ G),
            to_rows @ program.h,
            c / cost_unit,
            [Cone(ConeKind.FREE, width)],
            cones,
            plain_constraints(Names.of([""]), np.zeros(1, bool), owners),
            Variables(Names.of([""]), np.zeros(width, np.intp)),
            readout_of({}, length),
        )
        data = convert(written, None, limits.check_fill)
        self._conversion, unit = data.conversion, program.unit * cost_unit
        constant = unit * data.constant + program.unit * program.k
        origin = Origin(side=data.side, sign=unit * data.sign, constant=constant)
        self.problem = Problem(data.blocks, Entries(*data.entries), data.b, origin=origin)

    def u(self, point: Point) -> Array:
        """Return δ at a point of `problem`."""
        v = self._conversion.v.value(self.problem.layout, point.X, point.y, point.is_ray)
        return self._units * v

    def w(self, point: Point) -> Array:
        z = self._conversion.z.value(self.problem.layout, point.X, point.y, point.is_ray)
        return self._to_multipliers @ z

    def as_given(self, point: Point) -> tuple[Array, Array]:
        """Return the u and the w of the given program."""
        return (not point.is_ray) * self._origin + self._B @ self.u(point), self.w(point)[
            self._width :
        ]


def _row_units(cones: ConeProduct, sizes: Array) -> Array:
    """Return factors that preserve the cones, and that bring the largest size in each row to 1."""
    units = np.ones(len(sizes))
    for _ in range(_PASSES):
        units *= cones.covering_sizes(sizes / units)
    return units


def _as_written(product: ConeProduct) -> tuple[list[Cone], Sparse]:
    """Return the cones in the kinds that can be converted, and the map to their coordinates."""
    equations = np.flatnonzero(product.is_zero)
    cones = [Cone(ConeKind.ZERO, len(equations))]
    sources: list[Indices] = [equations[:, None].repeat(2, axis=1)]
    weights = [np.ones(len(equations))]
    for stack in product.stacks:
        (count, size), coordinates = stack.shape[:2], stack.coordinates
        if isinstance(stack, RotatedCones):
            cones += [Cone(ConeKind.ROTATED, size)] * count
            own = mirrored = coordinates
        else:
            is_scalar = size == 1
            cones += (
                [Cone(ConeKind.NONNEGATIVE, count)]
                if is_scalar
                else [Cone(ConeKind.PSD_TRIANGLE, size)] * count
            )
            j, i = np.tril_indices(size)
            own, mirrored = coordinates[:, i, j], coordinates[:, j, i]
        sources.append(np.column_stack([own.ravel(), mirrored.ravel()]))
        weights.append(np.where(own == mirrored, 1.0, math.sqrt(2)).ravel())
    columns = np.concatenate(sources).ravel()
    entries = np.repeat(np.concatenate(weights) / 2, 2), (np.arange(len(columns)) // 2, columns)
    return cones, sp.csr_array(entries, shape=(len(columns) // 2, len(product.is_zero)))
