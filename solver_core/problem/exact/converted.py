"""The model of a problem that was converted from a conic program."""

import math
from functools import cached_property

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import lsmr

from solver_core.cones import ConeKind, Layout, RotatedCones
from solver_core.linalg import (
    Array,
    ExactSolver,
    Indices,
    RationalMatrix,
    Rationals,
    Sparse,
    matrices,
    rationals,
    row_maxima,
    shortened,
)
from solver_core.problem import OwnValues, Point, Problem
from solver_core.problem.conic import AffineArray, Conversion, cone_coordinates
from solver_core.problem.exact.cone_program import ConeProgram
from solver_core.problem.exact.equations import ExactEquations
from solver_core.problem.exact.exact_model import (
    ExactForm,
    ExactModel,
    complex_product,
    exact_entries,
    exact_value,
)
from solver_core.problem.exact.from_program import cone_program_of
from solver_core.problem.exact.real_cones import RealCones, real_cones
from solver_core.problem.exact.standard import StandardModel

_MOST_PRODUCTS = 1000


class _Side:
    """The model's u or its w, as a function of X or of y."""

    def __init__(self, array: AffineArray, cones: RealCones, is_rotated: bool) -> None:
        self.array, self.cones = array, cones
        self.inverse = cones.inverse(matrices.like_for(len(cones.norms)))
        # Composed with the rotation, the weights cancel exactly. Their results would not.
        self._rotated = array.mapped(matrices.sparse(self.inverse)) if is_rotated else None

    def at(self, point: Point) -> Array:
        arguments = point.problem.layout, point.X, point.y, point.is_ray
        if self._rotated is not None:
            return self._rotated.value(*arguments).real
        return (self.inverse @ self.array.value(*arguments)).real

    def as_stored(self, layout: Layout, X: Rationals, y: Rationals) -> Rationals:
        """Evaluate the stored map in fractions. It is as exact as the conversion happened to be."""
        return exact_value(self.array.mapped(matrices.sparse(self.inverse)), layout, X, y)[0]

    def affine_map(self) -> Sparse:
        """Return the weights on y, with the constants as their last column."""
        columns = matrices.joined([self.array.weights, self.array.offset[:, None]], axis=1)
        return (matrices.sparse(self.inverse) @ columns).real


class ConvertedModel(ExactModel):
    """One side of the model is a function of y. The other's cones are a linear image of X."""

    def __init__(self, problem: Problem, conversion: Conversion) -> None:
        self.problem, self._conversion = problem, conversion
        written = conversion.program
        self._u, self._w = (
            _Side(array, real_cones(cones), any(c.kind is ConeKind.SECOND_ORDER for c in cones))
            for array, cones in (
                (conversion.v, written.variable_cones),
                (conversion.z, written.row_cones),
            )
        )
        self.program = cone_program_of(written, self._u.cones, self._w.cones, problem.origin)
        self._is_primal = problem.origin.side == "primal"
        self._of_y = self._w if self._is_primal else self._u

    def u(self, point: Point) -> Array:
        return self._u.at(point) if point.own is None else (self._u.inverse @ point.own.v).real

    def w(self, point: Point) -> Array:
        return self._w.at(point) if point.own is None else self._w.inverse @ point.own.z

    def owner(self, coordinate: int) -> int:
        width, written_width = len(self.program.c), len(self._conversion.program.c)
        cones = self._u.cones if coordinate < width else self._w.cones
        sources = cones.rows[cones.columns == coordinate - width * (coordinate >= width)]
        return int(sources[0]) + written_width * (coordinate >= width)

    @property
    def _program_of_X(self) -> ConeProgram:
        return self.program if self._is_primal else self.program.dual

    @property
    def _program_of_y(self) -> ConeProgram:
        return self.program.dual if self._is_primal else self.program

    @cached_property
    def _cells(self) -> tuple[Indices, Indices, Sparse]:
        """Some entries of X, and the map from them to the (u, Gu + h) of `_program_of_X`.

        It has no entries where an earlier release has converted the model in another way.
        """
        problem = self.problem
        blocks = cone_coordinates(
            self._conversion.program, problem.equilibration, problem.origin.side
        )
        inverses = [matrices.sparse(side.inverse) for side in (self._u, self._w)]
        T = sp.csr_array((sp.block_diag(inverses, format="csr") @ blocks.T).real)
        if not self._is_primal:
            T = T[np.roll(np.arange(T.shape[0]), -len(self.program.c))]
        full, own = (
            [cone for cone in cones if not cone.is_linear]
            for cones in (blocks.cones, problem.layout.cones)
        )
        fits = full == own and sum(cone.size for cone in blocks.cones) <= problem.layout.order
        count = len(blocks.rows) if fits else 0
        return blocks.rows[:count], blocks.columns[:count], matrices.pruned(T[:, :count])

    def point(self, u: Array, w: Array, objective: float, is_ray: bool = False) -> Point:
        """X and y are least-squares fits, and the point carries the model's own values."""
        problem, program, share = self.problem, self._program_of_X, float(not is_ray)
        of_X, of_y = (u, w) if self._is_primal else (w, u)
        rows, columns, T = self._cells
        in_cones = np.append(of_X, program.G @ of_X + share * program.h)
        X = problem.layout.scatter(_least_squares(T, in_cones), rows, columns)
        W = self._of_y.affine_map()
        y = _least_squares(W[:, :-1], of_y - share * matrices.dense(W[:, -1:]).ravel())
        own = OwnValues(
            self._u.cones.users_coordinates(u), self._w.cones.users_coordinates(w), objective
        )
        return Point(problem, X, y, share * problem.flat_C - y @ problem.flat_A, is_ray, own)

    @cached_property
    def _exact_cells(self) -> RationalMatrix:
        """The weights of `_cells` are powers of two, times √2 in a second-order cone.

        Any number may stand for that root where all the weights have it. Where only x has it, the
        weight of b makes up for its rounding.
        """
        program, T = self._program_of_X, self._cells[2].tocoo()
        exponents, has_root = np.divmod(np.rint(2 * np.log2(np.abs(T.data))).astype(int), 2)
        is_b = np.zeros(T.shape[0], bool)
        for cones in program.variable_cones.followed_by(program.row_cones).stacks:
            if isinstance(cones, RotatedCones):
                is_b[cones.coordinates[:, 1]] = True
        one, root = rationals([1, math.sqrt(2)])
        factors = np.array([one, root, root * root / 2], object)
        kinds = np.where(has_root, 1, 2 * is_b[T.row])
        values = rationals(np.ldexp(np.sign(T.data), exponents).tolist()) * factors[kinds]
        return RationalMatrix.of(T.row, T.col, values, T.shape)

    @cached_property
    def _exact_of_y(self) -> RationalMatrix:
        """The map from (y, 1) to (u, 1) of `_program_of_y`, corrected to meet the equations."""
        program = self._program_of_y
        last = sp.eye_array(1, self.problem.m + 1, k=self.problem.m)
        W = RationalMatrix.of_doubles(sp.vstack([self._of_y.affine_map(), last]))
        return ExactEquations(program, np.ones(len(program.c))).corrected(W)

    def exact_form(self) -> ExactForm:
        """The slack of (D) is the adjoint of the map from X, applied to the other side's values."""
        problem, program, W = self.problem, self._program_of_y, self._exact_of_y
        rounded = StandardModel(problem).exact_form()
        rows, columns, T = self._cells
        if T.nnz == 0:
            return rounded
        m, (height, width) = problem.m, program.G.shape
        W = W.scaled(1 / abs(problem.origin.sign))  # to the units of the standard form's objective
        values, variables = program.exact.matrix @ W, W.select_rows(np.arange(width))
        shape = height + width, m + 1
        slack = values.select_rows(np.arange(height)).placed(shape) + variables.placed(
            shape, height
        )
        layout, is_stored = problem.layout, problem.layout.is_stored(rows, columns)
        cells = np.tile(np.flatnonzero(is_stored), 2)
        places = np.append(
            layout.positions(rows, columns)[is_stored], layout.positions(columns, rows)[is_stored]
        )
        halves = sp.coo_array(
            (np.full(len(cells), 0.5), (places, cells)), (layout.length, len(rows))
        )
        data = (RationalMatrix.of_doubles(halves) @ (self._exact_cells.T @ slack)).T
        A = -data.select_rows(np.arange(m))
        b = -values.select_rows(np.array([height])).dense()[0, :-1]
        C = data.select_rows(np.array([m])).dense()[0]
        is_spare = np.bincount(places, minlength=layout.length) == 0
        return ExactForm(np.where(is_spare, rounded.C, C), A, b)

    def exactly(self, X: Rationals, y: Rationals) -> tuple[Rationals, Rationals]:
        """The free variables on the side of X follow from the values in its cones."""
        program, layout, (rows, columns, T) = self._program_of_X, self.problem.layout, self._cells
        if T.nnz == 0:
            return self._u.as_stored(layout, X, y), self._w.as_stored(layout, X, y)
        of_y = self._exact_of_y.times(np.append(y, rationals([1])))[:-1]
        cells = exact_entries(layout, X, rows, columns)
        of_X, in_rows = np.split(self._exact_cells.times(cells), [len(program.c)])
        bound = np.flatnonzero(~program.row_cones.is_free)
        free = np.flatnonzero(program.variable_cones.is_free)
        data = program.exact.matrix.select_rows(bound)
        missing = in_rows[bound] - data.times(np.append(of_X, rationals([1])))
        solver = ExactSolver(data.select_columns(free), np.ones(len(free)))
        of_X[free] = solver.solve(RationalMatrix.column(missing)).dense()[:, 0]
        return (of_X, of_y) if self._is_primal else (of_y, of_X)

    def exact_arrays(self, u: Rationals, w: Rationals) -> dict[str, tuple[Rationals, Rationals]]:
        """The factors √2 of a triangle cancel in the weights, which leaves short decimals."""
        readout = self._conversion.program.readout
        parts = (
            sp.diags_array(1 / side.cones.scale) @ side.cones.matrix(None)
            for side in (self._u, self._w)
        )
        weights = sp.csr_array(readout.weights @ sp.block_diag(list(parts)), dtype=complex)
        weights.data = shortened(weights.data.real) + 1j * shortened(weights.data.imag)
        real, imaginary = complex_product(weights, np.append(u, w))
        arrays, start = {}, 0
        for name, shape in readout.shapes.items():
            span = slice(start, start := start + math.prod(shape))
            arrays[name] = real[span].reshape(shape), imaginary[span].reshape(shape)
        return arrays


def _least_squares(M: Sparse, values: Array) -> Array:
    sizes = row_maxima(M := sp.csr_array(M))
    scales = np.divide(1, sizes, out=np.zeros(len(sizes)), where=sizes > 0)
    if not scales.any():
        return np.zeros(M.shape[1])
    rows = sp.diags_array(scales) @ M
    return lsmr(rows, scales * values, atol=1e-15, btol=1e-15, conlim=0, maxiter=_MOST_PRODUCTS)[0]
