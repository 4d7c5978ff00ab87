"""One step of a reduction: the faces of one side, and the way back from the problem they leave."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver_core.algebra import Array, Indices, Mask, Sparse
from solver_core.point import Point
from solver_core.problem import Entries, Origin, Problem, Side

CANCELLED = 1e-10  # a sum this far below its terms is rounding


class Face(NamedTuple):
    """A W ⪰ 0 that forces XW = 0 (primal) or SW = 0 (dual), once the earlier faces hold.

    On the primal side W = Σ yᵢAᵢ with bᵀy = 0; on the dual side A(W) = 0 and C•W = 0. Outside the
    rows that are left, W may be anything.
    """

    side: Side
    rows: Indices  # in which W is not zero, among those that are left
    is_diagonal: bool  # then these rows are pinned to zero; else only directions within them
    weights: Sparse  # a row: y, or W by the cells of the step's table


class ReductionStep(ABC):
    """`reduced` has the value that `side` of `problem` has."""

    side: Side
    problem: Problem
    reduced: Problem
    faces: list[Face]
    kept_rows: Indices  # the rows of `problem` that those of `reduced` stand for

    @abstractmethod
    def lift(self, solution: Point) -> Point:
        """In the shapes of `problem`, and with its equations met.

        The other side's matrix is semidefinite only on the face.
        """

    @abstractmethod
    def direction(self, face: Face) -> Point:
        """W as a ray of the other side, along which its objective does not change."""


def smaller_problem(
    problem: Problem,
    is_kept: Mask,
    entries: Entries,
    b: Array,
    shift: float = 0.0,
    scalars: Sequence[float] = (),
) -> Problem:
    """The kept rows, with entries by their new indices. `scalars` are the costs of more rows."""
    counts = np.add.reduceat(is_kept.astype(np.intp), problem.layout.starts[:-1])
    sizes = [int(size) for size in np.sign(problem.block_sizes) * counts if size]
    costs = list(scalars) if len(scalars) or sizes else [1.0]  # the solver needs a block
    extra = int(counts.sum()) + np.arange(len(costs))
    outer = problem.origin
    return Problem(
        [*sizes, -len(costs)] if costs else sizes,
        Entries.join([entries, Entries.of(0, extra, extra, costs)]),
        b,
        name=f"{problem.name.removesuffix(', reduced')}, reduced",
        origin=Origin(
            outer.description, outer.side, outer.sign, outer.constant + outer.sign * shift
        ),
    )
