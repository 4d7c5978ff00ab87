"""One step of a reduction: the faces of one side, and the way back from the problem they leave."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.linalg import Array, Indices, Mask, Sparse, Watch
from solver_core.problem import Entries, Origin, Point, Problem, Side
from solver_core.problem.conic import AffineArray

CANCELLED = 1e-10  # a sum this far below its terms is rounding


class CellTable(NamedTuple):
    """The data with a column for each cell: the diagonal, and the entries above it in use."""

    rows: Indices
    columns: Indices
    C: Array
    A: Sparse

    @classmethod
    def of(cls, problem: Problem) -> "CellTable":
        layout, is_used = problem.layout, problem.flat_C != 0
        is_used[problem.flat_A.indices] = is_used[layout.diagonal] = True
        positions = np.flatnonzero(is_used)
        rows, columns = layout.indices(positions)
        upper = rows <= columns
        positions = positions[upper]
        return cls(
            rows[upper], columns[upper], problem.flat_C[positions], problem.flat_A[:, positions]
        )

    @property
    def is_diagonal(self) -> Mask:
        return np.asarray(self.rows == self.columns)

    def within(self, is_kept: Mask) -> Mask:
        """Mark the cells that lie in kept rows and columns."""
        return is_kept[self.rows] & is_kept[self.columns]

    def with_cost(self) -> Sparse:
        """Return the table with C as row 0, and A_i as row i."""
        return sp.vstack([sp.csr_array(self.C[None, :]), self.A], format="csr")


class Face(NamedTuple):
    """A W ⪰ 0 that forces XW = 0 (primal) or SW = 0 (dual), once the earlier faces hold.

    On the primal side W = Σ yᵢAᵢ with bᵀy = 0; on the dual side A(W) = 0 and C•W = 0. Outside the
    rows that are left, W may be anything.
    """

    side: Side
    rows: Indices  # the remaining rows in which W is not zero
    is_diagonal: bool  # then these whole rows are zero, and otherwise only directions within them
    weights: Sparse  # a row: y, or W by the cells of the step's table


class ReductionStep(ABC):
    """A step from `problem` to a smaller one, `reduced`, that has the same value on `side`."""

    side: Side
    problem: Problem
    reduced: Problem
    faces: list[Face]
    kept_rows: Indices  # the rows of `problem` that those of `reduced` stand for
    y_of_reduced: Sparse  # a y of `reduced` stands for y_of_reduced @ y + y0
    y0: Array

    @property
    def dropped_rank(self) -> int:
        return self.problem.n - len(np.unique(self.problem.layout.leaders[self.kept_rows]))

    @abstractmethod
    def lift(self, solution: Point) -> Point:
        """Map a point of `reduced` to one of `problem` that meets its equations.

        The other side's matrix is semidefinite only on the face.
        """

    @abstractmethod
    def X_of_reduced(self, rows: Indices, columns: Indices, watch: Watch) -> AffineArray:
        """Return these entries of the X that `lift` gives, in terms of the X of `reduced`."""

    @abstractmethod
    def direction(self, face: Face) -> Point:
        """Return W as a ray of the other side, along which its objective does not change."""


def smaller_problem(
    problem: Problem,
    is_kept: Mask,
    entries: Entries,
    b: Array,
    shift: float = 0.0,
    scalars: Sequence[float] = (),
) -> Problem:
    """Make the problem on the kept rows, from entries that are given by their new indices.

    `shift` is added to the objective, and `scalars` are the costs of further rows.
    """
    blocks = problem.layout.blocks_within(is_kept)
    costs = list(scalars) if len(scalars) or blocks else [1.0]  # the solver needs a block
    extra = np.count_nonzero(is_kept) + np.arange(len(costs))
    outer = problem.origin
    return Problem(
        [*blocks, -len(costs)] if costs else blocks,
        Entries.join([entries, Entries.of(0, extra, extra, costs)]),
        b,
        name=f"{problem.name.removesuffix(', reduced')}, reduced",
        origin=Origin(
            outer.description, outer.side, outer.sign, outer.constant + outer.sign * shift
        ),
    )
