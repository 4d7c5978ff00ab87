"""A model that is (P) itself: its constraints are the A_i•X = b_i, and its variable is X."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver_core.algebra import Array, Indices, Mask, row_norms
from solver_core.conic import Names
from solver_core.model.blocks import BlockParts
from solver_core.model.interface import (
    ConstraintTable,
    Equations,
    Model,
    Reading,
    maxima,
    shares,
)
from solver_core.problem import Problem


class PrimalModel(Model):
    """Constraint i is A_{i+1}. After them comes the domain of each part of X."""

    @cached_property
    def _parts(self) -> BlockParts:
        return BlockParts(self.problem.layout)

    def _constraints(self) -> ConstraintTable:
        problem, parts = self.problem, self._parts
        names = problem.origin.constraint_names or Names.numbered("A", problem.m)
        is_domain = np.arange(problem.m + len(parts)) >= problem.m
        which = np.append(np.zeros(problem.m, np.intp), 1 + (parts.sizes > 1))
        return ConstraintTable(
            Names.join([names, self.variables]),
            Names.of(["=", "≥", "⪰"]).select(which),
            np.append(np.ones(problem.m, np.intp), parts.sizes),
            np.append(problem.b, np.zeros(len(parts))),
            np.full(len(is_domain), np.nan),
            is_domain,
            np.zeros(len(is_domain), bool),
        )

    def _variables(self) -> Names:
        return Names.of(["X"]) if len(self._parts) == 1 else self._parts.names("X, ")

    def read(self, X: Array, y: Array, S: Array) -> Reading:
        problem, spectra = self.problem, self._parts.spectra(X)
        nothing = np.full(problem.m, np.nan)
        return Reading(
            np.append(np.abs(problem.flat_A @ X - problem.b), np.maximum(0, -spectra.least)),
            np.append(nothing, spectra.least),
            np.append(nothing, spectra.ranks),
            self.multipliers(X, y, S),
        )

    def multipliers(self, X: Array, y: Array, S: Array, is_ray: bool = False) -> Array:
        return np.append(y, self._parts.summaries(S))

    def multiplier_value(
        self, constraint: int, X: Array, y: Array, S: Array, is_ray: bool = False
    ) -> NDArray[Any]:
        m = self.problem.m
        return y[[constraint]] if constraint < m else self._parts.matrix(S, constraint - m)

    def constraint_matrix(self, constraint: int, X: Array, y: Array) -> tuple[str, NDArray[Any]]:
        problem = self.problem
        if constraint >= problem.m:
            return "value", self._parts.matrix(X, constraint - problem.m)
        # Only the blocks in which it has entries, or for large ones only those rows.
        index = np.unique(problem.layout.indices(problem.flat_A[[constraint]].indices)[0])
        whole = np.flatnonzero(np.isin(self._parts.owners, self._parts.owners[index]))
        caption = "coefficients"
        if problem.n <= 64:
            index = np.arange(problem.n)
        elif 0 < len(whole) <= 2000:
            index = whole
            caption += "" if len(whole) == problem.n else " in the blocks that have any"
        else:
            caption += f" in {min(len(index), 2000):,} rows that have any"
            index = index[:2000] if len(index) else np.arange(1)
        flat = problem.flat_matrix(constraint + 1)
        return caption, problem.layout.gather(flat, index[:, None], index[None, :])

    def variable_summaries(self, X: Array, y: Array, is_ray: bool = False) -> Array:
        return self._parts.summaries(X)

    def variable_value(
        self, variable: int, X: Array, y: Array, is_ray: bool = False
    ) -> NDArray[Any]:
        return self._parts.matrix(X, variable).reshape(self.variable_shape(variable))

    def variable_shape(self, variable: int) -> tuple[int, ...]:
        size = int(self._parts.sizes[variable])
        return (size, size) if size > 1 else ()

    def constraint_weights(self, X: Array, y: Array) -> Array:
        sizes = np.hypot(row_norms(self.problem.flat_A), self.problem.b)
        amounts = np.abs(y) * np.where(sizes > 0, sizes, 1)
        return shares(np.append(amounts, np.zeros(len(self._parts))))

    def variable_weights(self, X: Array, y: Array) -> Array:
        return shares(np.abs(self._parts.summaries(X)))

    def equations(self) -> Equations:
        return Equations(self.problem.flat_A, self.problem.b, np.arange(self.problem.m))

    def constraint_scales(self) -> Array:
        entries = self.problem.flat_A.tocoo()
        return maxima(entries.row, np.abs(entries.data), len(self.constraints.names))

    def variable_scales(self) -> Array:
        return self._parts.largest(self.problem.flat_A.indices, self.problem.flat_A.data)

    def constraints_of_indices(self, indices: Indices) -> Indices:
        return self.problem.m + self._parts.owners[indices]

    def index_name(self, index: int) -> str:
        return self._parts.index_name(self.variables, index)

    def _keeping(self, is_kept: Mask, with_objective: bool) -> Problem:
        problem, origin = self.problem, self.problem.origin
        rows = np.flatnonzero(is_kept[: problem.m])
        is_matrix_kept = np.append(with_objective, is_kept[: problem.m])
        entries = problem.entries()
        entries = entries.select(is_matrix_kept[entries.matrices])
        renumbered = np.append(0, np.cumsum(is_matrix_kept[1:]))
        origin = replace(
            origin,
            variables=tuple(each for each in origin.variables if each.entries is not None),
            constraint_names=self.constraints.names.select(rows),
            graph=None,
            is_max_cut=False,
            negligible=self._negligible_in(is_kept),
        )
        entries = entries._replace(matrices=renumbered[entries.matrices])
        return Problem(
            problem.block_sizes, entries, problem.b[rows], name=problem.name, origin=origin
        )
