"""A problem's data by entry, which is how faces are looked for."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.algebra import Array, Indices, Mask, Sparse
from solver_core.problem import Problem


class CellTable(NamedTuple):
    """A column for each cell: the diagonal, and the entries above it that some matrix uses."""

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
        """The cells that lie in kept rows and columns."""
        return is_kept[self.rows] & is_kept[self.columns]

    def with_cost(self) -> Sparse:
        """Row 0 is C, and row i is A_i."""
        return sp.vstack([sp.csr_array(self.C[None, :]), self.A], format="csr")
