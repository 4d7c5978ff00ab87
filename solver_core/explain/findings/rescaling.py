"""The search for powers of ten that bring the user's coefficients near 1.

A *unit* is something that the user can rescale: a whole constraint or variable, one of its entries,
or a row and column of a matrix. The simplest kind of rescaling is tried first. Each is applied to
the data, and counts only if it narrows the spread of the coefficients.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.linalg import Array, Indices, Mask, Sparse
from solver_core.problem.model import Model, Places, maxima

# These are in powers of ten. Well-posed problems of SDPLIB span four.
_HARMFUL_SPREAD, _USUAL_SPREAD, _LEAST_GAIN, _ROUNDING_SPREAD = 5.5, 4.0, 3.0, 14.0
_WORTH_A_CHANGE = (2.5, 0.5)  # tried in turn, since few factors make better advice
WHOLE, ENTRY, ROW, COLUMN, ROW_AND_COLUMN = range(5)
# How finely the constraints and the variables are rescaled: not at all, as wholes, or by places.
_LEVELS = ((1, 0), (0, 1), (2, 0), (0, 2), (2, 2))


class Factors(NamedTuple):
    """The coefficients in each of these units are to be multiplied by 10 to its power."""

    owners: Indices
    kinds: Indices
    numbers: Indices  # of the entry, row or column, from 0
    powers: Indices


class Rescaling(NamedTuple):
    constraints: Factors
    variables: Factors
    spread_before: float
    spread_after: float


class _Axis(NamedTuple):
    """For each coefficient, its row of G and that row's constraint, or its column and variable."""

    lines: Indices
    owners: Indices
    places: Places

    def largest(self, logs: Array) -> Array:
        """Return, for each coefficient, the largest in its row or column."""
        least = logs.min()
        return (maxima(self.lines, logs - least, self.lines.max() + 1) + least)[self.lines]

    @property
    def sets_a_scale(self) -> Mask:
        """A matrix may well have small entries beside its diagonal."""
        return (self.places.rows == self.places.columns) | (self.places.columns < 0)

    def units(self, level: int) -> tuple[Sparse, Indices]:
        """Return how often each unit acts on each coefficient, and its owner, kind and number."""
        rows, columns, is_symmetric = self.places
        is_whole, has_columns = (rows < 0) | (level < 2), (columns >= 0) & (level == 2)
        kinds = np.select(
            [is_whole, is_symmetric, has_columns], [WHOLE, ROW_AND_COLUMN, ROW], ENTRY
        )
        first = np.stack([self.owners, kinds, rows * ~is_whole])
        second = np.stack([self.owners, np.where(kinds == ROW, COLUMN, kinds), columns])
        is_acted_on = (self.owners >= 0) & (level > 0)
        is_used = np.append(is_acted_on, is_acted_on & has_columns)
        keys = np.hstack([first, second])[:, is_used]
        sizes = tuple(keys.max(axis=1, initial=0) + 1)
        distinct, numbers = np.unique(np.ravel_multi_index(keys, sizes), return_inverse=True)
        coefficients = np.tile(np.arange(len(rows)), 2)[is_used]
        shape = len(rows), len(distinct)
        acts = sp.csr_array((np.ones(len(numbers)), (coefficients, numbers)), shape)
        return acts, np.array(np.unravel_index(distinct, sizes))


def find_rescaling(model: Model) -> Rescaling | None:
    """Return the simplest rescaling that mends the data, or else the best, if that gains much."""
    if (found := _coefficients(model)) is None:
        return None
    logs, axes = found
    if (before := _spread(logs, axes)) < _HARMFUL_SPREAD:
        return None
    # Small coefficients beside larger ones may be meant, so they do not set the units.
    leads = np.logical_or(*(logs > axis.largest(logs) - 1 for axis in axes))
    best = None
    for levels, least in product(_LEVELS, _WORTH_A_CHANGE):
        (of_rows, rows), (of_columns, columns) = map(_Axis.units, axes, levels)
        acts = sp.hstack([of_rows, of_columns], format="csr")
        powers = _fit(acts[leads], logs[leads])
        counts_twice = np.append(rows[1], columns[1]) == ROW_AND_COLUMN
        powers = np.rint(powers * (np.abs(powers) * (1 + counts_twice) > least)).astype(np.intp)
        after = _spread(logs + acts @ powers, axes)
        if after < (before - _LEAST_GAIN if best is None else best.spread_after - 1):
            parts = zip((rows, columns), np.split(powers, [rows.shape[1]]), strict=True)
            of_constraints, of_variables = (
                Factors(*np.vstack([units, own])[:, own != 0]) for units, own in parts
            )
            best = Rescaling(of_constraints, of_variables, before, after)
            if after < _USUAL_SPREAD:
                break
    return best


def _coefficients(model: Model) -> tuple[Array, tuple[_Axis, _Axis]] | None:
    """Return the logarithms of the coefficients that the user wrote, unless all are near 1."""
    program, coordinates = model.program, model.coordinates
    G, table = program.G.tocoo(), model.constraints
    owners, variables = coordinates.row_owners[G.row], program.variables.owners[G.col]
    # A constraint such as P ⪰ 0 holds in any units, like a domain, and so says nothing of them.
    is_plain = (np.diff(program.G.indptr) <= 1)[G.row] & (np.abs(np.abs(G.data) - 1) < 0.6)
    has_data = maxima(owners, 1.0 * ~is_plain, len(table.names)) + np.abs(table.rhs) > 0
    sizes = (
        np.abs(G.data) * np.append(has_data & ~table.is_domain, False)[owners] * (variables >= 0)
    )
    is_meant = (
        sizes
        > 10**-_ROUNDING_SPREAD * np.append(maxima(owners, sizes, len(table.names)), 0)[owners]
    )
    logs = np.log10(sizes[is_meant])
    if logs.max(initial=0) - logs.min(initial=0) < _HARMFUL_SPREAD:
        return None
    rows, columns, owners = G.row[is_meant], G.col[is_meant], owners[is_meant]
    places = model.places(len(program.c) + rows)
    for numbers in places[:2]:  # a function such as a norm can be rescaled only as a whole
        numbers[table.has_bounded_slack[owners]] = -1
    of_variables = _Axis(columns, variables[is_meant], model.places(columns))
    return logs, (_Axis(rows, owners, places), of_variables)


def _spread(logs: Array, axes: tuple[_Axis, _Axis]) -> float:
    """Return the powers of ten that 1 and the largest coefficients of all parts span."""
    least = min(axis.largest(logs)[axis.sets_a_scale].min(initial=0) for axis in axes)
    return float(logs.max(initial=0) - least)


def _fit(acts: Sparse, logs: Array) -> Array:
    """Return the least powers that bring the logarithms nearest to 0."""
    from scipy.sparse.linalg import lsmr

    return np.asarray(lsmr(acts, -logs, atol=1e-6, btol=1e-6, maxiter=200)[0])
