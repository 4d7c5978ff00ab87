"""The program and the coordinates of a problem that the user wrote in standard form.

On side (P), v is X and the rows are A_i•X − b_i = 0. On side (D), v is y and the rows are
C − Σ y_i A_i ⪰ 0. The matrix's coordinates are those of the problem's own flat storage, so a large
block that falls into pieces costs only its pieces. Each full block, and each row of a diagonal
block, is one *part*: a variable on side (P), and a constraint on side (D).
"""

from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from solver_core.cones import Cone, ConeKind, Layout, block_starts
from solver_core.linalg import Array, Indices, Mask, Sparse
from solver_core.problem import Point, Problem
from solver_core.problem.conic import (
    AffineArray,
    Names,
    Program,
    Variables,
    plain_constraints,
    readout_of,
)
from solver_core.problem.model import relaxation
from solver_core.problem.model.coordinates import (
    ConstraintMatrix,
    Coordinates,
    Places,
    summaries,
    sums,
)

_MOST_SHOWN_WHOLE, _MOST_SHOWN = 64, 2000  # rows of a matrix of coefficients


class StandardCoordinates(Coordinates):
    """What both sides share. The matrix's coordinates begin at `start`."""

    def __init__(self, problem: Problem, program: Program, start: int) -> None:
        self._layout = problem.layout
        self._start = start
        index = problem.layout.leaders
        super().__init__(problem, program, start + problem.layout.positions(index, index))

    def _heads(self) -> tuple[Indices, Indices]:
        rows = np.arange(self._start + self._layout.length, len(self.owners))
        coordinates = np.concatenate([np.arange(self._start), self.of_indices, rows])
        return coordinates, block_starts([cone.size for cone in self.program.cones])

    def entries(self, values: NDArray[Any], cone: Cone, heads: Indices) -> NDArray[Any]:
        if cone.is_linear:
            return values[heads[:, None]]
        first_rows, _ = self._layout.indices(heads - self._start)
        index = first_rows[:, None, None] + np.arange(cone.size)
        return self._layout.shown(values[self._start :], index.mT, index).reshape(len(heads), -1)

    def real_rows(self, rows: Indices) -> Sparse:
        return self.program.G[rows]

    def places(self, chosen: Indices) -> Places:
        layout = self._layout
        positions = chosen - self._start
        is_entry = (positions >= 0) & (positions < layout.length)
        rows, columns = layout.indices(positions * is_entry)
        block = np.searchsorted(layout.starts, rows, side="right") - 1
        is_entry &= np.array(layout.block_sizes)[block] > 1
        rows, columns = (
            np.where(is_entry, each - layout.starts[block], -1) for each in (rows, columns)
        )
        return Places(rows, columns, is_entry)

    def equation_matrix(self, constraint: int, point: Point) -> ConstraintMatrix:
        caption, matrix = _coefficients(self.problem, constraint, self.index_owners)
        return ConstraintMatrix(caption, matrix, is_data=True)

    def array_shapes(self) -> dict[str, tuple[int, ...]]:
        return {each.name: each.shape for each in _matrix_variables(self.problem)}

    def _summaries(self, scalars: Array, X: Array, y: Array, is_ray: bool) -> Array:
        """Sum up the variables from their coordinates, but the user's matrices from X and y."""
        names, owners = self.program.variables
        values = summaries(owners, scalars, len(names))
        for number, matrix in enumerate(_matrix_variables(self.problem)):
            value = matrix.value(self._layout, X, y, is_ray)
            values[number] = summaries(np.zeros(value.size, np.intp), value.ravel(), 1)[0]
        return values


class PrimalCoordinates(StandardCoordinates):
    """The user wrote (P), so the variable is X and the constraints are the equations."""

    def __init__(self, problem: Problem) -> None:
        m = problem.m
        parts, owners = _parts(problem.layout)
        names = problem.origin.constraint_names or Names.numbered("A", m)
        if len(names) == m:  # otherwise the names of the parts follow those of the equations
            names = Names.join([names, _in_X(parts) if len(parts) > 1 else Names.of(["X"])])
        variables = _variables_in_X(problem, names.select(np.arange(m, len(names))), owners)
        owners = np.append(np.where(owners < 0, -1, m + owners), np.arange(m, dtype=owners.dtype))
        program = Program(
            problem.flat_A,
            -problem.b,
            problem.flat_C,
            _block_cones(problem),
            [Cone(ConeKind.ZERO, m)],
            plain_constraints(names, np.arange(len(names)) >= m, owners),
            variables,
            readout_of({}, len(owners)),
        )
        super().__init__(problem, program, start=0)

    def multipliers(self, point: Point) -> Array:
        return np.append(point.S, self.z(point))

    def variable_summaries(self, point: Point) -> Array:
        X = self.v(point)
        return self._summaries(X, X, self.z(point), point.is_ray)

    def keeping(self, is_kept: Mask, with_objective: bool) -> Problem:
        return relaxation.equations_keeping(self, is_kept, with_objective)

    def loosened(self, constraint: int, t: float | None) -> Problem:
        return relaxation.loosened_equation(self, constraint, t)


class DualCoordinates(StandardCoordinates):
    """The user wrote (D), a linear matrix inequality in y, as an SDPA file does."""

    def __init__(self, problem: Problem) -> None:
        m = problem.m
        parts, owners = _parts(problem.layout)
        names = problem.origin.constraint_names or parts
        owners = np.append(np.full(m, -1, owners.dtype), owners)
        is_domain = np.full(len(names), names[0] == relaxation.NO_CONSTRAINT)
        program = Program(
            -problem.flat_A.T.tocsr(),
            problem.flat_C,
            -problem.b,
            [Cone(ConeKind.FREE, m)],
            _block_cones(problem),
            plain_constraints(names, is_domain, owners),
            _variables_in_y(problem),
            readout_of({}, len(owners)),
        )
        super().__init__(problem, program, start=m)

    def variable_summaries(self, point: Point) -> Array:
        X, y = self.z(point), self.v(point)
        scalars = _vector_variable(self.problem).value(self._layout, X, y, point.is_ray)
        return self._summaries(scalars, X, y, point.is_ray)

    def variable_sizes(self, ray: Point) -> Array:
        names, owners = self.program.variables
        return np.sqrt(sums(owners, self.v(ray) ** 2, len(names)))

    def row_sizes(self) -> Array:
        """Return 0 for an empty row, which is only a zero entry of a sparse matrix."""
        return self._row_norms()

    def keeping(self, is_kept: Mask, with_objective: bool) -> Problem:
        return relaxation.blocks_keeping(self, is_kept, with_objective)

    def loosened(self, constraint: int, t: float | None) -> Problem:
        return relaxation.loosened_block(self, constraint, t)


def _block_cones(problem: Problem) -> list[Cone]:
    return [
        Cone(ConeKind.PSD if size > 1 else ConeKind.NONNEGATIVE, abs(size))
        for size in problem.block_sizes
    ]


def _matrix_variables(problem: Problem) -> list[AffineArray]:
    """Return the user's matrices that are functions of y or of X. They are the first variables.

    On side (P) only a reduced problem has them, and only it has names for the parts of X.
    """
    origin, is_primal = problem.origin, problem.origin.side == "primal"
    if is_primal and len(origin.constraint_names or ()) <= problem.m:
        return []
    matrices = (each for each in origin.variables if len(each.shape) == 2)
    return [each for each in matrices if (each.entries is not None) == is_primal]


def _vector_variable(problem: Problem) -> AffineArray:
    """Return the vector of the scalar variables on side (D), which is SDPA's x or else y."""
    m = problem.m
    own = (each for each in problem.origin.variables if each.shape == (m,) and each.entries is None)
    return next(own, None) or AffineArray("y", (m,), sp.eye_array(m, format="csr"), np.zeros(m))


def _coefficients(problem: Problem, row: int, owners: Indices) -> tuple[str, Array]:
    """Return a caption and one A_i, cut down to the parts or rows with entries if it is large.

    `owners` holds the part of each index of X.
    """
    index = np.unique(problem.layout.indices(problem.flat_A[[row]].indices)[0])
    whole, caption = np.flatnonzero(np.isin(owners, owners[index])), "coefficients"
    if problem.layout.order <= _MOST_SHOWN_WHOLE:
        index = np.arange(problem.layout.order)
    elif 0 < len(whole) <= _MOST_SHOWN:
        index = whole
        caption += "" if len(whole) == problem.layout.order else " in the blocks that have any"
    else:
        caption += f" in {min(len(index), _MOST_SHOWN):,} rows that have any"
        index = index[:_MOST_SHOWN] if len(index) else np.arange(1)
    return caption, problem.layout.shown(problem.flat_matrix(row + 1), index[:, None], index)


def _parts(layout: Layout) -> tuple[Names, Indices]:
    """Return the parts' names, and the part of each stored entry, or −1 between two parts."""
    sizes = np.array(layout.block_sizes)
    block = np.repeat(np.arange(len(sizes)), np.abs(sizes))
    row, is_diagonal = np.arange(layout.order) - layout.starts[block], sizes[block] < 0
    begins = is_diagonal | (row == 0)
    stems = [f"block {k}{', row ' if size < 0 else ''}" for k, size in enumerate(sizes, start=1)]
    names = Names(stems, block[begins], np.where(is_diagonal, row + 1, -1)[begins])
    of_index = np.cumsum(begins, dtype=np.int32) - 1  # small, since each entry of X gets one
    pairs = (stack.algebra.pairs(of_index[stack.indices], stack.shape) for stack in layout.stacks)
    return names, np.concatenate([np.where(i == j, i, -1) for i, j in pairs], None)


def _in_X(parts: Names) -> Names:
    return Names([f"X, {stem}" for stem in parts.stems], parts.which, parts.numbers)


def _variables_in_X(problem: Problem, parts: Names, owners: Indices) -> Variables:
    """List the user's matrices, if there are any, and then the parts of X."""
    if not (matrices := _matrix_variables(problem)):
        return Variables(parts, owners)
    names = Names.join([Names.of([each.name for each in matrices]), _in_X(parts)])
    return Variables(names, np.where(owners < 0, -1, len(matrices) + owners))


def _variables_in_y(problem: Problem) -> Variables:
    """Give each y_i to the matrix that holds it, or else make it a scalar variable."""
    matrices, owners = _matrix_variables(problem), np.full(problem.m, -1)
    for number, matrix in enumerate(matrices):
        owners[matrix.weights.indices] = number
    is_scalar = owners < 0
    owners[is_scalar] = len(matrices) + np.arange(np.count_nonzero(is_scalar))
    scalars = Names.numbered(_vector_variable(problem).name, problem.m).select(is_scalar)
    return Variables(Names.join([Names.of([each.name for each in matrices]), scalars]), owners)
