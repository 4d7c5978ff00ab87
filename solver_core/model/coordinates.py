"""A conic program's coordinates (v, Gv + h), gathered by the constraints that own them."""

from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from solver_core.algebra import Array, Indices, Mask, Sparse
from solver_core.conic import Cone, ConeKind, Names, Program, alike, starts_of
from solver_core.model.interface import ConstraintTable, maxima, ranks, summaries

_RELATIONS = ["=", "≥", "≤", "⪰", "⪯", "in a second-order cone"]
_RELATION_OF = {ConeKind.ZERO: 0, ConeKind.NONNEGATIVE: 1, ConeKind.NONPOSITIVE: 2}


class Coordinates:
    def __init__(self, program: Program) -> None:
        self.program, self.cones = program, program.cones
        self.starts = starts_of(self.cones)
        self.count = len(program.constraints.names)
        self.owners = program.constraints.owners
        # The owners without the coordinates that only spell out a function.
        self.written: Indices = np.where(program.constraints.is_auxiliary, -1, self.owners)
        self._groups = [
            (cone, self.starts[places, None] + np.arange(cone.length))
            for cone, places in alike(self.cones)
            if cone.kind is not ConeKind.FREE
        ]

    def values(self, v: NDArray[Any]) -> NDArray[Any]:
        return np.append(v, (self.program.G @ v).real + self.program.h)

    def multipliers(self, z: Array, is_ray: bool) -> NDArray[Any]:
        cost = 0.0 if is_ray else self.program.c
        return np.append((cost - z @ self.program.G).conj(), z)

    def acting(self, rows: Indices) -> Sparse:
        """Some rows of G as real vectors, without what no symmetric or Hermitian v can feel."""
        G, mirror = self.program.G[rows], np.arange(len(self.program.c))
        for cone, index in self._groups:
            if cone.kind in (ConeKind.PSD, ConeKind.HERMITIAN):
                mirror[index] = index.reshape(-1, cone.size, cone.size).mT.reshape(index.shape)
        G = (G + G[:, mirror].conj()) / 2
        return sp.hstack([G.real, G.imag], format="csr") if G.dtype.kind == "c" else G

    def cone_at(self, coordinate: int) -> tuple[Cone, int]:
        """The cone that holds a coordinate, and where that cone starts."""
        number = int(np.searchsorted(self.starts, coordinate, side="right")) - 1
        return self.cones[number], int(self.starts[number])

    def table(self) -> ConstraintTable:
        constraints = self.program.constraints
        relation, sizes = np.zeros((2, self.count + 1), np.intp)
        for cone, index in self._groups:
            owners = self.written[index if cone.is_linear else index[:, :1]].ravel()
            relation[owners] = _RELATION_OF.get(cone.kind, 3 if cone.is_matrix else 5)
            np.add.at(sizes, owners, 1 if cone.is_linear else cone.size)
        relation, is_flipped = relation[:-1], constraints.is_flipped
        constants = np.append(np.zeros(len(self.program.c)), self.program.h)
        constants *= np.append(np.where(is_flipped, 1, -1), 0)[self.written]
        return ConstraintTable(
            constraints.names,
            Names.of(_RELATIONS).select(relation + (is_flipped & np.isin(relation, (1, 3)))),
            sizes[:-1],
            summaries(self.written, constants, self.count) + 0.0,
            np.where(relation <= max(_RELATION_OF.values()), self._shared(constants), np.nan),
            constraints.is_domain,
            np.isin(np.arange(self.count), self.owners[constraints.is_auxiliary]),
        )

    def _shared(self, values: NDArray[Any]) -> Array:
        """The real number that all of a constraint's values are equal to, or NaN."""
        one = np.full(self.count + 1, np.nan)
        one[self.written] = values.real
        one[self.written[values != one[self.written]]] = np.nan
        return one[:-1] + 0.0

    def measure(self, values: NDArray[Any]) -> tuple[Array, Array, Array]:
        """Each constraint's residual, slack and rank."""
        residuals = np.zeros(self.count)
        slacks, rank = np.full(self.count + 1, np.nan), np.zeros(self.count + 1)
        is_matrix: Mask = np.zeros(self.count + 1, bool)
        for cone, index in self._groups:
            if cone.is_linear:
                index = index.reshape(-1, 1)
            eigenvalues = cone.eigenvalues(values[index])
            least, heads = eigenvalues[:, 0], index[:, 0]
            missed = np.abs(least) if cone.kind is ConeKind.ZERO else -least
            residuals = np.maximum(residuals, maxima(self.owners[heads], missed, self.count))
            if cone.kind is not ConeKind.ZERO:
                np.fmin.at(slacks, self.written[heads], least)
            if cone.is_matrix:
                np.add.at(rank, self.written[heads], ranks(eigenvalues))
                is_matrix[self.written[heads]] = True
        return residuals, slacks[:-1], np.where(is_matrix, rank, np.nan)[:-1]

    def of(self, constraint: int, values: NDArray[Any]) -> NDArray[Any]:
        """A constraint's own coordinates, in its shape."""
        height = int(self.program.constraints.heights[constraint])
        return self.shaped(values, np.flatnonzero(self.written == constraint), height)

    def shaped(self, values: NDArray[Any], chosen: Indices, height: int = 0) -> NDArray[Any]:
        """Some coordinates as the matrix that they are, or else as a vector."""
        if len(chosen) == 0:
            return np.zeros(1)
        cone, _ = self.cone_at(int(chosen[0]))
        if cone.is_matrix and cone.length == len(chosen):
            return cone.matrices(values[None, chosen])[0]
        if height and len(chosen) % height == 0:
            return values[chosen].real.reshape(height, -1, order="F")
        return values[chosen].real
