"""The questions that can be asked of a problem in the user's own constraints and variables."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.cones import ConeKind
from solver_core.linalg import Array, Indices, Mask, Sparse
from solver_core.problem import Point, Problem
from solver_core.problem.conic import Names, Program
from solver_core.problem.maps import ConversionMap
from solver_core.problem.model.converted import ConvertedCoordinates, split_into_entries
from solver_core.problem.model.coordinates import (
    ConstraintMatrix,
    ConstraintTable,
    Coordinates,
    Places,
    maxima,
    summaries,
    sums,
)
from solver_core.problem.model.ranks import ranks
from solver_core.problem.model.standard import DualCoordinates, PrimalCoordinates


class Reading(NamedTuple):
    """The constraints' numbers at one point. NaN stands where a number has no meaning."""

    residuals: Array  # by how much each is violated, in its worst row or eigenvalue
    slacks: Array  # the least slack or eigenvalue of an inequality
    multipliers: Array  # the multiplier of a single row, and otherwise its norm


class Equations(NamedTuple):
    """The linear equations Ax = b, with the constraint that owns each row."""

    A: Sparse
    b: Array
    owners: Indices


class Parts(NamedTuple):
    """Some constraints and some variables, given by their numbers."""

    constraints: Indices
    variables: Indices


class Model:
    """The problem as the user wrote it, whether that was a conic program or the standard form.

    Constraints and variables are numbered from 0. Nothing is computed until it is asked for, and
    what does not depend on a point is then kept.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @cached_property
    def coordinates(self) -> Coordinates:
        problem = self.problem
        match problem.origin.map, problem.origin.side:
            case ConversionMap() as way_back, _:
                return ConvertedCoordinates(problem, way_back)
            case _, "primal":
                return PrimalCoordinates(problem)
            case _:
                return DualCoordinates(problem)

    @property
    def program(self) -> Program:
        return self.coordinates.program

    @property
    def is_maximised(self) -> bool:
        origin = self.problem.origin
        return (origin.sign < 0) == (origin.side == "primal")

    @cached_property
    def constraints(self) -> ConstraintTable:
        return self.coordinates.table()

    @property
    def variables(self) -> Names:
        return self.program.variables.names

    def objective_text(self) -> str:
        """Return the objective as it was written, or "" if that is not known."""
        return str(self.problem.origin.map.objective_text)

    def text(self, constraint: int) -> str:
        """Return the constraint as it was written, or "" if that is not known."""
        texts = self.program.constraints.texts
        return str(texts[constraint]) if texts else ""

    def read(self, point: Point) -> Reading:
        measures = self.coordinates.measure(self.coordinates.values(point))
        return Reading(*measures, self.multipliers(point))

    def ranks(self, point: Point) -> Array:
        """Return the rank of each matrix constraint, and NaN for each other."""
        return ranks(self.coordinates, point)

    def multipliers(self, point: Point) -> Array:
        """Return the multiplier of each constraint that is a single row, and each other's norm."""
        coordinates = self.coordinates
        multipliers = coordinates.multipliers(point)
        return summaries(coordinates.written, multipliers, coordinates.count)

    def multiplier_value(self, constraint: int, point: Point) -> NDArray[Any]:
        multipliers = self.coordinates.multipliers(point)
        return self.coordinates.of_constraint(multipliers, constraint)

    def constraint_matrix(self, constraint: int, point: Point) -> ConstraintMatrix:
        """Return the matrix or vector that shows the constraint best."""
        if self.constraints.is_equation[constraint]:
            return self.coordinates.equation_matrix(constraint, point)
        values = self.coordinates.of_constraint(self.coordinates.values(point), constraint)
        return ConstraintMatrix(
            "value" if self.constraints.is_domain[constraint] else "slack", values
        )

    @cached_property
    def _array_shapes(self) -> dict[str, tuple[int, ...]]:
        """The arrays that a result returns, and that may be whole variables."""
        return self.coordinates.array_shapes()

    @cached_property
    def _cone_shapes(self) -> dict[int, tuple[int, ...]]:
        owners = self.program.variables.owners
        return {
            owner: (cone.size,) * (2 if cone.is_matrix else 1)
            for cone, heads in self.coordinates.groups
            if not cone.is_linear
            for owner in owners[heads[heads < len(owners)]].tolist()
        }

    def variable_shape(self, variable: int) -> tuple[int, ...]:
        if self._array_shapes and (name := self.variables[variable]) in self._array_shapes:
            return self._array_shapes[name]
        return self._cone_shapes.get(variable, ())

    def variable_summaries(self, point: Point) -> Array:
        """Return the value of each scalar variable, and the norm of each other."""
        return self.coordinates.variable_summaries(point)

    def variable_value(self, variable: int, point: Point) -> NDArray[Any]:
        if (name := self.variables[variable]) in self._array_shapes:
            return point.file_variables()[name]
        if not self.variable_shape(variable):
            return np.array(self.variable_summaries(point)[variable])
        chosen = np.flatnonzero(self.program.variables.owners == variable)
        return self.coordinates.shaped(self.coordinates.v(point), chosen)

    def constraint_weights(self, point: Point) -> Array:
        """Return each constraint's share in a combination of them, such as a certificate.

        The combination is the direction y if the user's side is (P), and X if it is (D). Equations
        that were eliminated get their share too. The shares add up to 1, a domain has none, and
        scaling a constraint does not change them.
        """
        coordinates, program = self.coordinates, self.program
        amounts = np.abs(coordinates.z(point.as_ray())) * coordinates.row_sizes()
        totals = sums(coordinates.row_owners, amounts, coordinates.count)
        return _shares(totals * ~program.constraints.is_domain)

    def variable_weights(self, point: Point) -> Array:
        """Return each variable's share in a ray, which is X on side (P) and y on side (D)."""
        return _shares(self.coordinates.variable_sizes(point.as_ray()))

    def equations(self) -> Equations:
        """Return the user's own linear equations, before any was eliminated."""
        coordinates = self.coordinates
        rows = coordinates.written_rows(ConeKind.ZERO)
        A = coordinates.real_rows(rows)
        return Equations(A, -self.program.h[rows], coordinates.row_owners[rows])

    def largest_coefficients(self) -> Array:
        """Return the largest coefficient of a variable in each constraint, or 0 for a domain."""
        program, entries = self.program, self.program.G.tocoo()
        sizes = np.abs(entries.data) * (program.variables.owners[entries.col] >= 0)
        largest = maxima(self.coordinates.row_owners[entries.row], sizes, self.coordinates.count)
        return largest * ~program.constraints.is_domain

    def places(self, chosen: Indices) -> Places:
        """Return where some coordinates of (v, Gv + h) stand in their variable or constraint."""
        return self.coordinates.places(chosen)

    def constraints_of_indices(self, indices: Indices) -> Indices:
        """Return the constraint or domain whose cone holds each index of X and S, or −1."""
        return self.coordinates.index_owners[indices]

    def index_name(self, index: int) -> str:
        """Name an index of X and S in the user's words, such as `block 2, row 4`."""
        coordinates, starts = self.coordinates, self.problem.layout.starts
        if (coordinate := coordinates.of_indices[index]) < 0:
            return "an auxiliary entry"
        owner = coordinates.index_owners[index]
        name = self.constraints.names[owner]
        if self.constraints.sizes[owner] == 1 or coordinates.written[coordinate] < 0:
            return name
        first = starts[np.searchsorted(starts, index, side="right") - 1]
        base = self.problem.origin.first_index
        if order := coordinates.matrix_orders.get(coordinates.of_indices[first]):
            return f"{name}, row {(index - first) % order + base}"  # a Hermitian one has two halves
        return f"{name}, entry {np.count_nonzero(coordinates.written[:coordinate] == owner) + base}"

    def parts_of_rows(self, rows: Iterable[int]) -> Parts:
        """Return what some A_i, counted from 0, stand for: constraints on (P), variables on (D)."""
        y, zero = np.zeros(self.problem.m), np.zeros(self.problem.layout.length)
        chosen = np.fromiter(rows, np.intp)
        y[chosen] = np.random.default_rng(0).uniform(1, 2, len(chosen))  # so that none cancel
        point, none = Point(self.problem, zero, y, zero, is_ray=True), np.zeros(0, np.intp)
        if self.problem.origin.side == "primal":
            return Parts(np.flatnonzero(self.constraint_weights(point)), none)
        return Parts(none, np.flatnonzero(self.variable_weights(point)))

    def names_of(self, parts: Parts) -> list[str]:
        constraints = self.constraints.names.select(parts.constraints)
        return [*constraints, *self.variables.select(parts.variables)]

    def keeping(self, constraints: Mask | Indices, *, with_objective: bool = True) -> Problem:
        """Return the problem with only these constraints and the domains, in the same order.

        Names and variables stay as they are. A conic program is converted anew, so its side may
        change. Without the objective, only feasibility is asked for.
        """
        is_kept = self.constraints.is_domain.copy()
        is_kept[constraints] = True
        return self.coordinates.keeping(is_kept, with_objective)

    def loosened(self, constraint: int, t: float | None = None) -> Problem:
        """Return the problem in which a constraint is relaxed by t, or that finds the least t."""
        return self.coordinates.loosened(constraint, t)

    def by_entries(self) -> tuple["Model", dict[int, tuple[int, tuple[int, ...]]]] | None:
        """Return the model in which each entry of a linear constraint is a constraint of its own.

        With it comes the constraint and the index that each new one stands for. A model without
        vector or matrix constraints gives None.
        """
        program, entries = split_into_entries(self.coordinates)
        if not entries:
            return None
        problem = Problem.converted(program, self.problem.origin, "", drops_negligible=False)
        return Model(problem), entries


def _shares(amounts: Array) -> Array:
    total = amounts.sum()
    return amounts / total if total > 0 else amounts
