"""A model that was converted to the standard form: from CVXPY, SeDuMi, SDPT3 or CBF."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver_core.algebra import ROUNDOFF, Array, Indices, Mask, largest_entry, row_norms
from solver_core.conic import ConeKind, Names, lies_in, row_sizes
from solver_core.model.coordinates import Coordinates
from solver_core.model.interface import (
    ConstraintTable,
    Equations,
    Model,
    Reading,
    maxima,
    shares,
    summaries,
    sums,
)
from solver_core.problem import Conic, Problem

# One huge constant must not excuse every other constraint. Each is also held to its own terms.
_OWN_TERMS_ALLOWANCE = 100


class ConvertedModel(Model):
    def __init__(self, problem: Problem, conic: Conic) -> None:
        super().__init__(problem)
        self._program, self._link = conic
        self._row_owners = self._program.constraints.owners[len(self._program.c) :]

    @cached_property
    def _coordinates(self) -> Coordinates:
        return Coordinates(self._program)

    def _v(self, X: Array, y: Array, is_ray: bool = False) -> NDArray[Any]:
        return self._link.v.value(self.problem.layout, X, y, is_ray)

    def _z(self, X: Array, y: Array, is_ray: bool = False) -> Array:
        return self._link.z.value(self.problem.layout, X, y, is_ray)

    def _constraints(self) -> ConstraintTable:
        return self._coordinates.table()

    def _variables(self) -> Names:
        return self._program.variables.names

    def objective_text(self) -> str:
        return str(self._program.objective_text)

    def text(self, constraint: int) -> str:
        texts = self._program.constraints.texts
        return str(texts[constraint]) if texts else ""

    def read(self, X: Array, y: Array, S: Array) -> Reading:
        coordinates = self._coordinates
        measures = coordinates.measure(coordinates.values(self._v(X, y)))
        return Reading(*measures, self.multipliers(X, y, S))

    def multipliers(self, X: Array, y: Array, S: Array, is_ray: bool = False) -> Array:
        coordinates = self._coordinates
        multipliers = coordinates.multipliers(self._z(X, y, is_ray), is_ray)
        return summaries(coordinates.written, multipliers, coordinates.count)

    def multiplier_value(
        self, constraint: int, X: Array, y: Array, S: Array, is_ray: bool = False
    ) -> NDArray[Any]:
        coordinates = self._coordinates
        return coordinates.of(constraint, coordinates.multipliers(self._z(X, y, is_ray), is_ray))

    def worst_violation(self, X: Array, y: Array, eps: float) -> tuple[str, float] | None:
        """The constraint that is missed by most, beyond a relative eps, and its residual."""
        coordinates, h, v = self._coordinates, self._program.h, self._v(X, y)
        residuals = coordinates.measure(coordinates.values(v))[0]
        terms = np.append(np.abs(v), abs(self._program.G) @ np.abs(v) + np.abs(h))
        terms = maxima(coordinates.owners, terms, coordinates.count)
        allowed = eps * np.minimum(1 + largest_entry(h), _OWN_TERMS_ALLOWANCE * (1 + terms))
        excess = residuals / (allowed + 16 * ROUNDOFF * terms)
        if largest_entry(excess) <= 1:
            return None
        worst = int(excess.argmax())
        return self._program.constraints.names[worst], float(residuals[worst])

    def constraint_matrix(self, constraint: int, X: Array, y: Array) -> tuple[str, NDArray[Any]]:
        coordinates, constraints = self._coordinates, self._program.constraints
        values = coordinates.values(self._v(X, y))
        caption = "value" if constraints.is_domain[constraint] else "slack"
        if self.constraints.relations[constraint] == "=":
            caption, values = (
                "left − right",
                -values if constraints.is_flipped[constraint] else values,
            )
        return caption, coordinates.of(constraint, values)

    def variable_summaries(self, X: Array, y: Array, is_ray: bool = False) -> Array:
        program, v = self._program, self._v(X, y, is_ray)
        if not self._are_variables_the_arrays:
            return summaries(program.variables.owners, v, len(self.variables))
        sizes = [math.prod(shape) for shape in program.readout.shapes.values()]
        values = program.readout.weights @ np.append(v, np.zeros(len(program.h)))
        return summaries(np.repeat(np.arange(len(sizes)), sizes), values, len(sizes))

    @cached_property
    def _are_variables_the_arrays(self) -> bool:
        """As in CVXPY. A file has one array for all its scalars."""
        arrays = list(self._program.readout.shapes)
        return len(arrays) == len(self.variables) and arrays == list(self.variables)

    def variable_value(
        self, variable: int, X: Array, y: Array, is_ray: bool = False
    ) -> NDArray[Any]:
        program, v = self._program, self._v(X, y, is_ray)
        if (name := self.variables[variable]) in program.readout.shapes:
            return program.readout.arrays(v, np.zeros(len(program.h)))[name]
        chosen = np.flatnonzero(program.variables.owners == variable)
        return self._coordinates.shaped(v, chosen).reshape(self.variable_shape(variable))

    def variable_shape(self, variable: int) -> tuple[int, ...]:
        if (name := self.variables[variable]) in self._program.readout.shapes:
            return self._program.readout.shapes[name]
        first = int(np.searchsorted(self._program.variables.owners, variable))
        cone, _ = self._coordinates.cone_at(first)
        return () if cone.is_linear else (cone.size,) * (2 if cone.is_matrix else 1)

    def constraint_weights(self, X: Array, y: Array) -> Array:
        program = self._program
        sizes = np.hypot(row_norms(abs(program.G)), program.h)
        amounts = np.abs(self._z(X, y, is_ray=True)) * np.where(sizes > 0, sizes, 1)
        is_domain = program.constraints.is_domain
        return shares(sums(self._row_owners, amounts, len(is_domain)) * ~is_domain)

    def variable_weights(self, X: Array, y: Array) -> Array:
        return shares(np.abs(self.variable_summaries(X, y, is_ray=True)))

    def equations(self) -> Equations:
        program = self._program
        rows = np.flatnonzero(lies_in(program.row_cones, ConeKind.ZERO))
        rows = rows[~program.constraints.is_auxiliary[len(program.c) + rows]]
        return Equations(self._coordinates.acting(rows), -program.h[rows], self._row_owners[rows])

    @cached_property
    def _coefficients(self) -> tuple[Indices, Indices, Array]:
        """The constraint, the variable and the size of each coefficient that the user wrote."""
        program, entries = self._program, self._program.G.tocoo()
        owners, variables = self._row_owners[entries.row], program.variables.owners[entries.col]
        is_own = ~np.append(program.constraints.is_domain, True)[owners] & (variables >= 0)
        return owners[is_own], variables[is_own], np.abs(entries.data[is_own])

    def constraint_scales(self) -> Array:
        owners, _, sizes = self._coefficients
        return maxima(owners, sizes, self._coordinates.count)

    def least_row_scales(self) -> Array:
        program, least = self._program, self.constraint_scales()
        sizes, owners = row_sizes(program.G), self._coordinates.written[len(program.c) :]
        cones = program.row_cones
        is_linear = np.repeat([c.is_linear for c in cones], [c.length for c in cones]) > 0
        rows = np.flatnonzero(is_linear & (owners >= 0) & (sizes > 0))
        np.minimum.at(least, owners[rows], sizes[rows])
        return least

    def variable_scales(self) -> Array:
        _, variables, sizes = self._coefficients
        return maxima(variables, sizes, len(self.variables))

    def constraints_of_indices(self, indices: Indices) -> Indices:
        return np.append(self._coordinates.owners, -1)[self._link.coordinates[indices]]

    def index_name(self, index: int) -> str:
        coordinates, coordinate = self._coordinates, int(self._link.coordinates[index])
        if coordinate < 0:
            return "an auxiliary entry"
        owner = coordinates.owners[coordinate]
        name, own = self.constraints.names[owner], np.flatnonzero(coordinates.written == owner)
        if len(own) == 1 or coordinate not in own:
            return name
        cone, start = coordinates.cone_at(coordinate)
        if not cone.is_matrix:
            return f"{name}, entry {np.searchsorted(own, coordinate) + 1}"
        unit = 1.0 * (np.arange(cone.length) == coordinate - start)
        return f"{name}, row {np.abs(cone.matrices(unit[None])[0].diagonal()).argmax() + 1}"

    def _keeping(self, is_kept: Mask, with_objective: bool) -> Problem:
        program, origin = self._program.keeping(is_kept), self.problem.origin
        if not with_objective:
            program = program._replace(c=np.zeros_like(program.c))
        origin = replace(origin, negligible=self._negligible_in(is_kept))
        return Problem.converted(program, origin, self.problem.name, drops_rounding=False)
