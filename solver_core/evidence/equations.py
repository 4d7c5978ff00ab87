"""How far a point can be from an exact solution of a program's equations.

If the residual is r and the rows E are independent, a solution lies within ‖r‖/σmin(E). A row with
variables of its own needs no factorisation, since those alone can make up its residual.
"""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from solver_core.linalg import (
    UNDERFLOW,
    Array,
    Indices,
    Mask,
    Matrix,
    gamma,
    least_eigenvalue_of_gram,
    matrices,
    norm,
    powers_of_two,
    safe_norm,
)
from solver_core.problem.exact import ConeProgram

DATA_ROUNDINGS = 12  # a datum's own error counts as so many roundings, which is a few ulps
_LEAST_OWN_SHARE = 1e-3  # of a row's norm, for the variables that no other row has


class ScaledEquations:
    """Some equations in the variables u/units, each scaled to a norm near 1.

    `sigma` is a proved lower bound on the least singular value of the `core`, or else 0. The core
    consists of the rows without variables of their own.
    """

    def __init__(self, program: ConeProgram, is_chosen: Mask, units: Array) -> None:
        self._program, self.units = program, units
        rows, columns, values = program.entries
        is_used = is_chosen[rows] & ~program.variable_cones.is_zero[columns]
        rows, columns = rows[is_used], columns[is_used]
        values, height = values[is_used] * units[columns], len(program.h)
        self._lengths = np.bincount(rows, minlength=height)
        np.maximum.at(largest := np.zeros(height), rows, np.abs(values))
        largest[largest == 0] = 1
        norms = largest * np.sqrt(np.bincount(rows, (values / largest[rows]) ** 2, height))
        self.row_scales = 1 / powers_of_two(np.where(norms > 0, norms, 1.0))
        values = values * self.row_scales[rows]
        is_own = np.bincount(columns)[columns] == 1
        own_norms = np.sqrt(np.bincount(rows, is_own * values**2, height))
        has_own = own_norms >= _LEAST_OWN_SHARE
        self._peeled, self.core = np.flatnonzero(has_own), np.flatnonzero(is_chosen & ~has_own)
        self._own_norms = own_norms
        self._own = tuple(part[is_own & has_own[rows]] for part in (rows, columns, values))
        in_core = ~has_own[rows]
        self.core_columns, self.core_matrix = _compressed(
            np.searchsorted(self.core, rows[in_core]),
            columns[in_core],
            values[in_core],
            len(self.core),
        )
        self.is_moved = np.zeros(len(units), bool)
        self.is_moved[self.core_columns] = True
        self._coupling = self._norm_of_coupling(
            rows, columns, values, has_own[rows] & self.is_moved[columns]
        )
        self.is_moved[self._own[1]] = True
        self.sigma = 0.0
        self._solve: Callable[[Array], Array] = np.zeros_like
        if self._lengths[self.core].all() and np.isfinite(values).all():
            with suppress(np.linalg.LinAlgError):
                least, self._solve = least_eigenvalue_of_gram(self.core_matrix)
                # The data's own errors move a singular value by no more than their Frobenius norm.
                moved = gamma(DATA_ROUNDINGS) * norm(values[in_core]) + self._underflow(
                    rows, columns
                )
                self.sigma = float(np.fmax(0.0, 0.99 * math.sqrt(least) - moved))

    def _underflow(self, rows: Indices, columns: Indices) -> float:
        return safe_norm(UNDERFLOW * self.row_scales[rows] * self.units[columns])

    def _norm_of_coupling(
        self, rows: Indices, columns: Indices, values: Array, is_shared: Mask
    ) -> float:
        """Bound by how much a change for the core's sake makes the own variables change."""
        rows, columns = rows[is_shared], columns[is_shared]
        sizes = np.abs(values[is_shared]) / self._own_norms[rows]
        sums = (np.bincount(index, sizes).max(initial=0.0) for index in (rows, columns))
        return 1.01 * math.sqrt(math.prod(sums))

    def _residuals(self, u: Array) -> Array:
        return self.row_scales * (self._program.G @ u + self._program.h)

    def projected(self, u: Array) -> Array:
        """Remove the residuals, as far as rounding allows."""
        u = u.copy()
        if len(self.core):
            change = self._solve(self._residuals(u)[self.core]) @ self.core_matrix
            u[self.core_columns] -= self.units[self.core_columns] * change
        if len(self._peeled):
            rows, columns, values = self._own
            change = values * self._residuals(u)[rows] / self._own_norms[rows] ** 2
            u[columns] -= self.units[columns] * change
        return u

    def distance(self, u: Array) -> float:
        """Bound ‖(u* − u)/units‖ for some exact solution u*, which differs where `is_moved`."""
        program = self._program
        rounding = gamma(self._lengths + DATA_ROUNDINGS) * program.terms(u) + program.h_doubt
        rounding += UNDERFLOW * (1 + np.abs(u).sum())
        residuals = np.abs(self._residuals(u)) + self.row_scales * rounding
        of_core = safe_norm(residuals[self.core]) / self.sigma
        of_others = safe_norm(residuals[self._peeled] / self._own_norms[self._peeled])
        return 1.01 * math.hypot(of_core, of_others + self._coupling * of_core)


def _compressed(
    rows: Indices, columns: Indices, values: Array, height: int
) -> tuple[Indices, Matrix]:
    """Return the columns that are in use, and the matrix of just those."""
    is_used = np.bincount(columns) > 0
    used = np.flatnonzero(is_used)
    model = matrices.like_for(math.isqrt(height * len(used)))
    return used, matrices.like(
        model, (height, len(used)), rows, (np.cumsum(is_used) - 1)[columns], values
    )
