"""A conic program as the user wrote it, with the names of its constraints and variables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.sparse.linalg import spsolve_triangular

from solver_core.cones import Cone, ConeKind, Layout, starts_of, weights_of
from solver_core.linalg import Array, Indices, Mask, Sparse
from solver_core.problem.conic.as_written import AsWritten
from solver_core.problem.conic.literals import NO_LITERALS, Literals
from solver_core.problem.conic.names import Names

Side = Literal["primal", "dual"]


def other_side(side: Side) -> Side:
    return "dual" if side == "primal" else "primal"


class Constraints(NamedTuple):
    """The constraints, which own the coordinates of (v, Gv + h). A nonlinear cone has one owner."""

    names: Names
    is_domain: Mask  # it is part of what a variable or the objective means, and is never left out
    is_flipped: Mask  # it was written as −Gv ≤ h, and not as Gv ≥ −h
    shapes: Indices  # a row for each, padded with 0. CVXPY's scalars have (1,), and a file's ()
    owners: Indices  # for each coordinate; −1 for a free one
    is_auxiliary: Mask  # for each coordinate: it spells out a function that its owner uses
    texts: Sequence[Any] = ()  # `str` of each is the constraint as it was written

    @property
    def heights(self) -> Indices:
        """The first length of each constraint that has several axes, and otherwise 0."""
        return self.shapes[:, :1].sum(axis=1) * self.shapes[:, 1:].any(axis=1)

    def shape(self, constraint: int) -> tuple[int, ...]:
        """Return the shape that it was written in. Linear rows run through that by column."""
        return tuple(length for length in self.shapes[constraint].tolist() if length)

    def select(self, is_kept: Mask, coordinates: Mask) -> "Constraints":
        renumbered = np.append(np.cumsum(is_kept) - 1, -1)
        return Constraints(
            self.names.select(is_kept),
            self.is_domain[is_kept],
            self.is_flipped[is_kept],
            self.shapes[is_kept],
            renumbered[self.owners[coordinates]],
            self.is_auxiliary[coordinates],
            [text for text, kept in zip(self.texts, is_kept, strict=False) if kept],
        )


class Variables(NamedTuple):
    names: Names
    owners: Indices  # for each coordinate of v; −1 for an auxiliary one


class Readout(NamedTuple):
    """The arrays that a result returns. One after the other, they are weights @ (v, z)."""

    shapes: dict[str, tuple[int, ...]]
    weights: Sparse
    is_complex: Mask  # for each array

    def arrays(self, v: NDArray[Any], z: Array) -> dict[str, NDArray[Any]]:
        ends = np.cumsum([math.prod(shape) for shape in self.shapes.values()], dtype=np.intp)
        parts = np.split(self.weights @ np.append(v, z), ends)
        return {
            name: (part if is_complex else part.real).reshape(shape)
            for (name, shape), part, is_complex in zip(
                self.shapes.items(), parts, self.is_complex, strict=False
            )
        }


class Program(NamedTuple):
    """min Re(cᵀv) with v in the variable cones and Re(Gv) + h in the row cones.

    A cone with a weight adds −weight·log det of its values. The user's objective is sense times
    that sum, plus the constant. The multipliers of the rows are called z.
    """

    G: Sparse
    h: Array
    c: NDArray[Any]
    variable_cones: list[Cone]
    row_cones: list[Cone]
    constraints: Constraints
    variables: Variables
    readout: Readout
    sense: float = 1.0
    constant: float = 0.0
    side: Side | None = None  # set where the format itself says that it is (P)
    objective_text: Any = ""  # its `str` is the objective as it was written
    # For each of the first rows, the row of its real part, or its own. It only serves to find the
    # equations that are rounding, and is None once that is done.
    real_parts: Indices | None = None
    # By (row, column) of [G h; c constant], and without the √2 of an entry off a diagonal.
    literals: Literals = NO_LITERALS
    as_written: AsWritten | None = None  # None where the program is all that the user wrote

    @property
    def cones(self) -> list[Cone]:
        return self.variable_cones + self.row_cones

    @property
    def largest_weight(self) -> float:
        """It is 0 unless the objective has a logarithm."""
        return max((cone.weight for cone in self.cones), default=0.0)

    def with_weights_times(self, factor: float) -> "Program":
        if not self.largest_weight:
            return self
        variable_cones, row_cones = (
            [cone._replace(weight=factor * cone.weight) for cone in cones]
            for cones in (self.variable_cones, self.row_cones)
        )
        return self._replace(variable_cones=variable_cones, row_cones=row_cones)

    def keeping(self, is_kept: Mask) -> "Program":
        """Keep only the marked constraints, which must include every domain."""
        width = len(self.c)
        coordinates = np.append(is_kept, True)[self.constraints.owners]
        rows = coordinates[width:]
        counts = np.diff(np.append(0, np.cumsum(rows))[starts_of(self.row_cones)])
        row_cones = [
            cone._replace(size=count) if cone.is_linear else cone
            for cone, count in zip(self.row_cones, counts.tolist(), strict=True)
            if count
        ]
        return self._replace(
            as_written=self.as_written and self.as_written.remembered(),
            G=self.G[rows],
            h=self.h[rows],
            row_cones=row_cones,
            constraints=self.constraints.select(is_kept, coordinates),
            readout=self.readout._replace(weights=self.readout.weights[:, coordinates]),
            literals=self.literals.keeping(0, np.append(rows, True)),
        )

    def without_costs(self) -> "Program":
        """Return the program that asks only for a feasible point. Its constant stays."""
        literals = self.literals
        is_cost = (literals.along(0) == len(self.h)) & (literals.along(1) < len(self.c))
        bare = self.with_weights_times(0.0)
        return bare._replace(c=np.zeros_like(self.c), literals=literals.select(~is_cost))


def has_root_two(cones: Sequence[Cone]) -> Mask:
    """Mark the coordinates that hold √2 times an entry of a matrix."""
    marks = [(_cached_marks if cone.size <= 32 else _root_two_marks)(*cone[:2]) for cone in cones]
    return np.concatenate([np.zeros(0, bool), *marks])


def _root_two_marks(kind: ConeKind, size: int) -> Mask:
    cone = Cone(kind, size)
    if cone.kind in (ConeKind.PSD_TRIANGLE, ConeKind.HERMITIAN_PARTS):
        return np.not_equal(*cone.rows_and_columns())
    return np.zeros(cone.length, bool)


_cached_marks = lru_cache(maxsize=None)(_root_two_marks)


class EliminationChain(NamedTuple):
    """Eliminated variables w, of which each depends on those before it.

    They solve triangle @ w = weights @ source + offset. Written out, they would be a dense matrix.
    """

    triangle: Sparse  # lower, with a unit diagonal
    weights: Sparse
    offset: Array

    def value(self, source: Array, is_ray: bool) -> Array:
        rhs, triangle = self.weights @ source + (not is_ray) * self.offset, self.triangle.tocsc()
        for name in ("indices", "indptr"):  # SuperLU takes no others
            setattr(triangle, name, getattr(triangle, name).astype(np.intc))
        return np.asarray(spsolve_triangular(triangle, rhs, unit_diagonal=True, overwrite_A=True))


@dataclass(frozen=True)
class AffineArray:
    """An array of the user's, which is weights @ source + offset, reshaped.

    The source is y, or else X at `entries`, which are (rows, columns) of the whole matrix. The
    variables of the `chain`, if there is one, are appended to it.
    """

    name: str
    shape: tuple[int, ...]
    weights: Sparse
    offset: NDArray[Any]
    entries: tuple[Indices, Indices] | None = None
    chain: EliminationChain | None = None

    def value(self, layout: Layout, X: Array, y: Array, is_ray: bool) -> NDArray[Any]:
        source = y if self.entries is None else layout.gather(X, *self.entries)
        if self.chain is not None:
            source = np.append(source, self.chain.value(source, is_ray))
        linear_part = np.asarray(self.weights @ source)
        return (linear_part if is_ray else linear_part + self.offset).reshape(self.shape)

    def mapped(self, matrix: Sparse) -> "AffineArray":
        weights, offset = sp.csr_array(matrix @ self.weights), matrix @ self.offset
        return replace(self, shape=offset.shape, weights=weights, offset=offset)

    def substituted(self, source: "AffineArray") -> "AffineArray":
        """Return the array in terms of a new source, from which `source` gives the old one."""
        width, chain = len(source.offset), self.chain
        own, on_chain = self.weights[:, :width], self.weights[:, width:]
        if chain is not None:
            offset = chain.offset + chain.weights @ source.offset
            chain = EliminationChain(chain.triangle, chain.weights @ source.weights, offset)
        weights = sp.hstack([own @ source.weights, on_chain], format="csr")
        offset = self.offset + own @ source.offset
        return replace(self, weights=weights, offset=offset, entries=source.entries, chain=chain)


class Conversion(NamedTuple):
    """A program that was converted, with its v and z as functions of X and y."""

    program: Program
    v: AffineArray
    z: AffineArray
    coordinates: Indices  # for each index of X and S, its coordinate of (v, Gv + h), or −1

    def weights(self) -> Array:
        """Return for each index of X and S the weight of its cone, in the user's units."""
        return np.append(weights_of(self.program.cones), 0.0)[self.coordinates]


class StandardData(NamedTuple):
    """The program is (P) or (D), and its objective is sign·(C•X or bᵀy) + constant."""

    blocks: list[Cone]
    entries: tuple[Indices, Indices, Indices, Array]  # matrices, rows, columns, values
    b: Array
    side: Side
    sign: float
    constant: float
    conversion: Conversion
