"""A model that is (D) itself, as SDPA's is: each block of C − Σ y_i A_i ⪰ 0 is a constraint."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from solver_core.algebra import Array, Indices, Mask
from solver_core.conic import Names, Variable
from solver_core.model.blocks import BlockParts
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
from solver_core.problem import Entries, Problem

_NO_CONSTRAINT = "(no constraint)"  # 1 ≥ 0, since a problem needs a block


class DualModel(Model):
    @cached_property
    def _parts(self) -> BlockParts:
        return BlockParts(self.problem.layout)

    @cached_property
    def _vector(self) -> Variable:
        """The scalar variables: SDPA's x, or else y."""
        m = self.problem.m
        own = (v for v in self.problem.origin.variables if v.shape == (m,) and v.entries is None)
        return next(own, Variable("y", (m,), sp.eye_array(m, format="csr"), np.zeros(m)))

    @cached_property
    def _matrices(self) -> list[Variable]:
        return [v for v in self.problem.origin.variables if len(v.shape) == 2 and not v.entries]

    @cached_property
    def _owners(self) -> Indices:
        """The variable of each y_i: a matrix if one holds it, and otherwise a scalar."""
        owners = np.full(self.problem.m, -1)
        for number, matrix in enumerate(self._matrices):
            owners[matrix.weights.indices] = number
        owners[owners < 0] = len(self._matrices) + np.arange(np.count_nonzero(owners < 0))
        return owners

    def _constraints(self) -> ConstraintTable:
        parts = self._parts
        names = self.problem.origin.constraint_names or parts.names()
        return ConstraintTable(
            names,
            Names.of(["≥", "⪰"]).select((parts.sizes > 1).astype(np.intp)),
            parts.sizes,
            parts.summaries(-self.problem.flat_C) + 0.0,
            np.full(len(parts), np.nan),
            np.full(len(parts), names[0] == _NO_CONSTRAINT),
            np.zeros(len(parts), bool),
        )

    def _variables(self) -> Names:
        scalars = Names.numbered(self._vector.name, self.problem.m)
        matrices = Names.of([matrix.name for matrix in self._matrices])
        return Names.join([matrices, scalars.select(self._owners >= len(matrices))])

    def _slack(self, y: Array) -> Array:
        return self.problem.flat_C - y @ self.problem.flat_A

    def read(self, X: Array, y: Array, S: Array) -> Reading:
        least, ranks = self._parts.spectra(self._slack(y))
        return Reading(np.maximum(0, -least), least, ranks, self.multipliers(X, y, S))

    def multipliers(self, X: Array, y: Array, S: Array, is_ray: bool = False) -> Array:
        return self._parts.summaries(X)

    def multiplier_value(
        self, constraint: int, X: Array, y: Array, S: Array, is_ray: bool = False
    ) -> NDArray[Any]:
        return self._parts.matrix(X, constraint)

    def constraint_matrix(self, constraint: int, X: Array, y: Array) -> tuple[str, NDArray[Any]]:
        return "slack", self._parts.matrix(self._slack(y), constraint)

    def variable_summaries(self, X: Array, y: Array, is_ray: bool = False) -> Array:
        layout = self.problem.layout
        values = summaries(
            self._owners, self._vector.value(layout, X, y, is_ray), len(self.variables)
        )
        for number, matrix in enumerate(self._matrices):
            values[number] = np.linalg.norm(matrix.value(layout, X, y, is_ray))
        return values

    def variable_value(
        self, variable: int, X: Array, y: Array, is_ray: bool = False
    ) -> NDArray[Any]:
        if variable < len(self._matrices):
            return self._matrices[variable].value(self.problem.layout, X, y, is_ray)
        return np.array(self.variable_summaries(X, y, is_ray)[variable])

    def variable_shape(self, variable: int) -> tuple[int, ...]:
        return self._matrices[variable].shape if variable < len(self._matrices) else ()

    def constraint_weights(self, X: Array, y: Array) -> Array:
        A, C = self.problem.flat_A, self.problem.flat_C
        sizes = np.sqrt(np.bincount(A.indices, A.data**2, len(C)) + C**2)
        owners = self._parts.owners_at(np.arange(len(C)))
        return shares(sums(owners, np.abs(X) * sizes, len(self._parts)))

    def variable_weights(self, X: Array, y: Array) -> Array:
        return shares(np.sqrt(sums(self._owners, y**2, len(self.variables))))

    def equations(self) -> Equations:
        return Equations(sp.csr_array((0, self.problem.m)), np.zeros(0), np.zeros(0, np.intp))

    def constraint_scales(self) -> Array:
        return self._parts.largest(self.problem.flat_A.indices, self.problem.flat_A.data)

    def variable_scales(self) -> Array:
        entries = self.problem.flat_A.tocoo()
        return maxima(self._owners[entries.row], np.abs(entries.data), len(self.variables))

    def constraints_of_indices(self, indices: Indices) -> Indices:
        return self._parts.owners[indices]

    def index_name(self, index: int) -> str:
        return self._parts.index_name(self.constraints.names, index)

    def _keeping(self, is_kept: Mask, with_objective: bool) -> Problem:
        problem, parts, origin = self.problem, self._parts, self.problem.origin
        is_index_kept = is_kept[parts.owners]
        counts = np.add.reduceat(is_index_kept.astype(np.intp), problem.layout.starts[:-1])
        sizes = (np.sign(problem.block_sizes) * counts)[counts > 0].tolist()
        entries = problem.entries()
        matrices, rows, columns, values = entries.select(is_index_kept[entries.rows])
        renumbered = np.cumsum(is_index_kept) - 1
        entries = Entries(matrices, renumbered[rows], renumbered[columns], values)
        names = self.constraints.names.select(is_kept)
        if not sizes:
            sizes, entries, names = [-1], Entries.of(0, 0, 0, 1.0), Names.of([_NO_CONSTRAINT])
        origin = replace(
            origin,
            variables=tuple(each for each in origin.variables if each.entries is None),
            constraint_names=names,
            negligible=self._negligible_in(is_kept),
        )
        b = problem.b if with_objective else np.zeros(problem.m)
        return Problem(sizes, entries, b, name=problem.name, origin=origin)
