"""The user's model in the one form in which evidence is taken of it.

The dual has the same form, so whatever is written for one side serves both.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from solver_core.cones import ConeProduct
from solver_core.linalg import Array, Indices, Mask, Matrix, Sparse, matrices
from solver_core.problem.exact.data import ExactData
from solver_core.problem.exact.logarithms import WeightedCones

_HARMLESS_SPREAD = 1e3  # between the largest entries of different columns
_PASSES = 10


@dataclass(frozen=True, eq=False)
class ConeProgram:
    """min cᵀu + k, with u in the variable cones and Gu + h in the row cones.

    The `logarithms` add their terms, and the user's objective is `unit` times the sum. The
    multipliers of the rows are called w. Each double is within a few units in its last place of the
    exact number, and is zero only if that is.
    """

    G: Matrix
    h: Array
    c: Array
    k: float
    variable_cones: ConeProduct
    row_cones: ConeProduct
    exact: ExactData  # [G h; c k]
    unit: float  # plus or minus a power of two
    is_text: bool  # it was read from text, so that even a long decimal is meant as it stands
    # What rounding in long decimals adds to the errors of h, c and k, where those have cancelled.
    h_doubt: Array | float = 0.0
    c_doubt: Array | float = 0.0
    k_doubt: float = 0.0
    logarithms: tuple[WeightedCones, ...] = ()

    def objective(self, u: Array) -> float:
        linear = float(self.c @ u + self.k)
        if not self.logarithms:
            return linear
        rows = self.G @ u + self.h
        return linear + sum(each.value(u, rows) for each in self.logarithms)

    def with_data(self, data: Matrix, **changes: Any) -> "ConeProgram":
        """Return the program with the doubles of another [G h; c k]."""
        G, h, c, k = split_data(data)
        return replace(self, G=G, h=h, c=c, k=k, **changes)

    @cached_property
    def dual(self) -> "ConeProgram":
        """min hᵀw − k, with w and c − Gᵀw in the dual cones. Its value is at least minus ours."""

        def signs() -> tuple[Sparse, Sparse]:
            return _diagonal(len(self.c), -1.0, 1.0), _diagonal(len(self.h), 1.0, -1.0)

        return ConeProgram(
            -self.G.T,
            self.c,
            self.h,
            -self.k,
            self.row_cones.dual,
            self.variable_cones.dual,
            self.exact.T.between(signs),
            -self.unit,
            self.is_text,
            self.c_doubt,
            self.h_doubt,
            self.k_doubt,
            tuple(each.dual for each in self.logarithms),
        )

    @cached_property
    def directions(self) -> "ConeProgram":
        """The program without its constants and logarithms, whose points are this one's rays."""

        def without_last_column() -> tuple[Sparse, Sparse]:
            return _diagonal(len(self.h), 1.0, 1.0), _diagonal(len(self.c), 1.0, 0.0)

        exact = self.exact.between(without_last_column)
        return replace(
            self, h=0 * self.h, k=0.0, exact=exact, h_doubt=0.0, k_doubt=0.0, logarithms=()
        )

    def without_objective(self) -> "ConeProgram":
        def without_last_row() -> tuple[Sparse, Sparse]:
            return _diagonal(len(self.h), 1.0, 0.0), _diagonal(len(self.c), 1.0, 1.0)

        exact = self.exact.between(without_last_row)
        return replace(
            self, c=0 * self.c, k=0.0, exact=exact, c_doubt=0.0, k_doubt=0.0, logarithms=()
        )

    def with_objective_at_zero(self) -> "ConeProgram":
        """Add the equation that the objective is zero, as the last row."""
        height = len(self.h)

        def with_last_row_twice() -> tuple[Sparse, Sparse]:
            rows = np.append(np.arange(height + 1), height)
            return _diagonal(height, 1.0, 1.0)[rows], _diagonal(len(self.c), 1.0, 1.0)

        return replace(
            self,
            G=matrices.joined([self.G, self.c[None, :]], axis=0),
            h=np.append(self.h, self.k),
            row_cones=ConeProduct(self.row_cones.stacks, np.append(self.row_cones.is_zero, True)),
            exact=self.exact.between(with_last_row_twice),
            h_doubt=np.append(np.broadcast_to(self.h_doubt, height), self.k_doubt),
        )

    @cached_property
    def G_sizes(self) -> Matrix:
        return abs(self.G)

    @cached_property
    def entries(self) -> tuple[Indices, Indices, Array]:
        """The rows, columns and values of G's nonzero entries."""
        if matrices.is_dense(self.G):
            return matrices.nonzeros(self.G)
        listed = self.G.tocoo(copy=False)
        return listed.row, listed.col, listed.data

    def terms(self, u: Array) -> Array:
        """Return for each row the sum of the sizes of its terms."""
        return self.G_sizes @ np.abs(u) + np.abs(self.h)

    def balanced_units(self, is_counted: Mask | None = None, h: Array | None = None) -> Array:
        """Return units for u in which the columns are of one size, once the rows are.

        This is Ruiz's equilibration with factors that preserve the cones. It may be confined to
        some rows, and may count these constants among their entries.
        """
        rows, columns, values = self.entries
        sizes = np.abs(values) * (1.0 if is_counted is None else is_counted[rows])
        constants = np.zeros(len(self.h)) if h is None else np.abs(h)
        units = np.ones(len(self.c))
        for done in range(_PASSES):
            np.maximum.at(of_rows := constants.copy(), rows, sizes)
            of_rows = self.row_cones.covering_sizes(of_rows)
            sizes /= of_rows[rows]
            constants /= of_rows
            np.maximum.at(of_columns := np.zeros(len(units)), columns, sizes)
            of_columns = self.variable_cones.covering_sizes(of_columns)
            if done == 0 and of_columns.min(initial=1.0) * _HARMLESS_SPREAD >= 1:
                break
            sizes /= of_columns[columns]
            units /= of_columns
        return units


def split_data(data: Matrix) -> tuple[Matrix, Array, Array, float]:
    """Return G, h, c and k from [G h; c k]."""
    last_row = matrices.dense(data[-1:]).ravel()
    h = matrices.dense(data[:-1, -1:]).ravel()
    G = data[:-1, :-1]
    G = G if matrices.is_dense(G) else matrices.quick(matrices.pruned(G))
    return G, h, last_row[:-1], float(last_row[-1])


def _diagonal(count: int, value: float, last: float) -> Sparse:
    return sp.diags_array(np.append(np.full(count, value), last), format="csr")
