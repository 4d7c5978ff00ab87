"""The coordinates (v, Gv + h) of the user's program, and the cones that they lie in."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.cones import Cone, ConeKind, equal_cones
from solver_core.linalg import Array, Indices, Mask, Sparse, chunks, row_norms
from solver_core.problem import Point, Problem
from solver_core.problem.conic import Names, Program

_RELATIONS = ["=", "≥", "≤", "⪰", "⪯", "in a second-order cone"]
_LINEAR_RELATIONS = {ConeKind.ZERO: 0, ConeKind.NONNEGATIVE: 1, ConeKind.NONPOSITIVE: 2}


class ConstraintMatrix(NamedTuple):
    """A matrix or vector that shows a constraint."""

    caption: str
    values: NDArray[Any]
    is_data: bool = False  # it is the same at every iterate


class ConstraintTable(NamedTuple):
    """Each field has one entry for each constraint. The domains come last."""

    names: Names
    relations: Names  # "=", "≥", "≤", "⪰", "⪯" or "in a second-order cone"
    sizes: Indices  # the rows of a vector, or the order of a matrix
    rhs: Array  # the right-hand side of a single row, and otherwise its norm
    shared_rhs: Array  # the right-hand side that all its linear rows share, as in x ≤ 1, or NaN
    is_domain: Mask  # it is a variable's cone, such as X ⪰ 0, and is never left out
    has_bounded_slack: Mask  # it is not affine, so its true slack may exceed the computed one
    is_equation: Mask

    @property
    def is_auxiliary(self) -> Mask:
        """Whether it only spells out a function, and is nothing that the user wrote."""
        return self.is_domain & self.has_bounded_slack


class Places(NamedTuple):
    """Rows and columns count from 0. A vector's columns are −1, and so are a scalar's rows.

    A second-order cone counts as a scalar, since only a common factor preserves it.
    """

    rows: Indices
    columns: Indices
    is_symmetric: Mask

    def select(self, chosen: Indices) -> "Places":
        return Places(self.rows[chosen], self.columns[chosen], self.is_symmetric[chosen])


class Coordinates(ABC):
    """The coordinates and their multipliers, as they follow from the standard form's X, y and S.

    Each kind of map back to the model has a subclass, which knows how the coordinates are laid out.
    """

    def __init__(self, problem: Problem, program: Program, of_indices: Indices) -> None:
        self.problem = problem
        self.program = program
        # Each index of X and S stands for this coordinate, or for none if that is −1.
        self.of_indices = of_indices
        self.owners = program.constraints.owners
        self.count = len(program.constraints.names)
        self.row_owners = self.owners[len(program.c) :]
        self.written = self.owners  # with −1 where a coordinate only spells out a function
        if program.constraints.is_auxiliary.any():
            self.written = np.where(program.constraints.is_auxiliary, -1, self.owners)

    @abstractmethod
    def _heads(self) -> tuple[Indices, Indices]:
        """Return a list of coordinates, and where the heads of each cone start in that list."""

    @abstractmethod
    def entries(self, values: NDArray[Any], cone: Cone, heads: Indices) -> NDArray[Any]:
        """Return a row of values for each head: that of its cone, or its own if that is linear."""

    @abstractmethod
    def real_rows(self, rows: Indices) -> Sparse:
        """Return rows of G as real vectors, less the parts that vanish on symmetric matrices."""

    @abstractmethod
    def places(self, chosen: Indices) -> Places:
        """Return where some coordinates stand in their variable or constraint."""

    @abstractmethod
    def equation_matrix(self, constraint: int, point: Point) -> ConstraintMatrix:
        """Return the matrix or vector that shows an equation best."""

    @abstractmethod
    def array_shapes(self) -> dict[str, tuple[int, ...]]:
        """Return the shape of each array of a result that may be a whole variable."""

    @abstractmethod
    def variable_summaries(self, point: Point) -> Array:
        """Return the value of each scalar variable, and the norm of each other."""

    @abstractmethod
    def keeping(self, is_kept: Mask, with_objective: bool) -> Problem:
        """Return the problem with only the marked constraints, which must include every domain."""

    @abstractmethod
    def loosened(self, constraint: int, t: float | None) -> Problem:
        """Return the problem in which a constraint is relaxed by t, or that finds the least t."""

    def variable_sizes(self, ray: Point) -> Array:
        """Return how far each variable moves along a ray."""
        return np.abs(self.variable_summaries(ray))

    def row_sizes(self) -> Array:
        """Return the norm of each row of [G h], and 1 for an empty row."""
        sizes = self._row_norms()
        return np.where(sizes == 0, 1.0, sizes)

    def _row_norms(self) -> Array:
        return np.hypot(row_norms(abs(self.program.G)), self.program.h)

    @cached_property
    def index_owners(self) -> Indices:
        """The constraint whose cone holds each index of X and S, or −1."""
        owners, is_held = np.full(self.problem.layout.order, -1), self.of_indices >= 0
        owners[is_held] = self.owners[self.of_indices[is_held]]
        return owners

    @cached_property
    def groups(self) -> list[tuple[Cone, Indices]]:
        """Each distinct cone with its heads: all coordinates if it is linear, or else the first."""
        coordinates, starts = self._heads()
        groups = []
        for cone, places in equal_cones(self.program.cones):
            heads = starts[places, None] + np.arange(cone.size if cone.is_linear else 1)
            groups.append((cone, coordinates[heads.ravel()]))
        return groups

    @cached_property
    def matrix_orders(self) -> dict[int, int]:
        """The order of each matrix cone, by its head."""
        matrices = ((cone, heads) for cone, heads in self.groups if cone.is_matrix)
        return {head: cone.size for cone, heads in matrices for head in heads.tolist()}

    def v(self, point: Point) -> NDArray[Any]:
        return point.v()

    def z(self, point: Point) -> Array:
        return point.z()

    def values(self, point: Point) -> NDArray[Any]:
        v = self.v(point)
        return np.append(v, (self.program.G @ v).real + self.program.h)

    def multipliers(self, point: Point) -> NDArray[Any]:
        z = self.z(point)
        cost = 0.0 if point.is_ray else self.program.c
        return np.append((cost - z @ self.program.G).conj(), z)

    def written_rows(self, *kinds: ConeKind) -> Indices:
        """Return the rows of G that the user wrote, among those in these linear cones."""
        heads = [heads for cone, heads in self.groups if cone.kind in kinds]
        found, width = np.sort(np.concatenate([np.zeros(0, np.intp), *heads])), len(self.program.c)
        return found[(found >= width) & (self.written[found] >= 0)] - width

    def table(self) -> ConstraintTable:
        constraints, is_flipped = self.program.constraints, self.program.constraints.is_flipped
        relation, sizes = np.zeros((2, self.count + 1), np.intp)
        for cone, heads in self.groups:
            owners = self.written[heads]
            relation[owners] = _LINEAR_RELATIONS.get(cone.kind, 3 if cone.is_matrix else 5)
            np.add.at(sizes, owners, 1 if cone.is_linear else cone.size)
        relation, owners = relation[:-1], self.written[len(self.program.c) :]
        constants = self.program.h * np.append(np.where(is_flipped, 1, -1), 0)[owners]
        shared = np.full(self.count + 1, np.nan)
        shared[owners] = constants
        shared[owners[constants != shared[owners]]] = np.nan
        return ConstraintTable(
            constraints.names,
            Names.of(_RELATIONS).select(relation + (is_flipped & np.isin(relation, (1, 3)))),
            sizes[:-1],
            summaries(owners, constants, self.count) + 0.0,
            np.where(relation < len(_LINEAR_RELATIONS), shared[:-1] + 0.0, np.nan),
            constraints.is_domain,
            np.isin(np.arange(self.count), self.owners[constraints.is_auxiliary]),
            relation == _LINEAR_RELATIONS[ConeKind.ZERO],
        )

    @staticmethod
    def batches(cone: Cone, heads: Indices) -> list[Indices]:
        """Split the heads, so that the entries of one batch take little memory."""
        most = 2**20 // (1 if cone.is_linear else cone.length)
        return [heads[part] for part in chunks(len(heads), most)]

    def measure(self, values: NDArray[Any]) -> tuple[Array, Array]:
        """Return each constraint's residual and slack, with NaN where it has none."""
        residuals, slacks = np.zeros(self.count + 1), np.full(self.count + 1, np.nan)
        for cone, heads in self.groups:
            if cone.kind is ConeKind.FREE:
                continue
            parts = (self.entries(values, cone, part) for part in self.batches(cone, heads))
            least = np.concatenate([cone.eigenvalues(part)[:, 0] for part in parts])
            missed = np.abs(least) if cone.kind is ConeKind.ZERO else -least
            np.maximum.at(residuals, self.owners[heads], missed)
            if cone.kind is not ConeKind.ZERO:
                np.fmin.at(slacks, self.written[heads], least)
        return residuals[:-1], slacks[:-1]

    def of_constraint(self, values: NDArray[Any], constraint: int) -> NDArray[Any]:
        shape = self.program.constraints.shape(constraint)
        return self.shaped(values, np.flatnonzero(self.written == constraint), shape)

    def shaped(
        self, values: NDArray[Any], chosen: Indices, shape: tuple[int, ...] = ()
    ) -> NDArray[Any]:
        """Return the chosen values as their matrices, or in this shape, or else as a vector."""
        if len(chosen) == 0:
            return np.zeros(1)
        for cone, heads in self.groups:
            if not cone.is_linear and len(own := heads[np.isin(heads, chosen)]):
                if cone.is_quadratic:
                    return values[chosen].real
                matrices = cone.matrices(self.entries(values, cone, own))
                batch = shape[:-2] if math.prod(shape[:-2]) == len(own) else (len(own),)
                return matrices.reshape(*batch, cone.size, cone.size, order="F")
        flat, size = values[chosen].real, math.prod(shape)
        if shape and len(flat) == 2 * size:
            flat = flat[:size] + 1j * flat[size:]  # CVXPY compiles a complex equation as two
        return flat.reshape(shape, order="F") if shape and len(flat) == size else flat


def sums(owners: Indices, values: Array, count: int) -> Array:
    """Add up the values of each owner. Those whose owner is −1 are left out."""
    return np.bincount(owners + 1, values, count + 1)[1:].astype(float)


def maxima(owners: Indices, values: Array, count: int) -> Array:
    """Return the largest value of each owner, or 0 if that is more."""
    largest = np.zeros(count + 1)
    np.maximum.at(largest, owners, values)
    return largest[:-1]


def summaries(owners: Indices, values: NDArray[Any], count: int) -> Array:
    """Return each owner's value if it is one real number, and otherwise the norm of its values."""
    norms = np.sqrt(sums(owners, np.abs(values) ** 2, count))
    is_scalar = sums(owners, 1.0 + (values.imag != 0), count) == 1
    return np.where(is_scalar, sums(owners, values.real, count), norms)
