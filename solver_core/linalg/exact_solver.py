"""Linear equations in exact fractions, of any shape and rank.

Equations with one unknown are solved first, and those with an unknown of their own last. FLINT
solves the dense core that is left.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import qr

from solver_core.linalg.arrays import Array, Indices, Mask, largest_entry
from solver_core.linalg.rational import RationalMatrix, as_doubles

_PIVOT_THRESHOLD = 1e-3  # of the largest entry in its row
_MOST_ROUNDS = 200
_MOST_CORE_ENTRIES, _LARGEST_CORE_RANK = 4_000_000, 1_000
_PRIME = 2**61 - 1


class TooLargeToSolveExactly(Exception):
    """The dense core would take more than a few seconds."""


class _Pivots(NamedTuple):
    """Some equations and as many unknowns, whose square matrix is diagonal or else the core."""

    rows: Indices
    columns: Indices
    is_diagonal: bool


class ExactSolver:
    """It solves EΔ = R in a largest set of independent rows, and leaves the other unknowns at 0.

    It prefers the unknowns with large `units`, so that Δ is small in those.
    """

    def __init__(self, E: RationalMatrix, units: Array) -> None:
        self._E = E
        self._sizes = as_doubles(E.values) * units[E.columns]
        is_open, is_unknown = np.ones(E.shape[0], bool), np.ones(E.shape[1], bool)
        first: list[_Pivots] = []
        last: list[_Pivots] = []
        for _ in range(_MOST_ROUNDS):
            live = np.flatnonzero(is_open[E.rows] & is_unknown[E.columns])
            if len(entries := self._alone_in_their_rows(live)):
                first.append(_Pivots(E.rows[entries], E.columns[entries], True))
            elif len(entries := self._alone_in_their_columns(live)):
                last.append(_Pivots(E.rows[entries], E.columns[entries], True))
            else:
                break
            is_open[E.rows[entries]] = is_unknown[E.columns[entries]] = False
        core = self._core(is_open[E.rows] & is_unknown[E.columns])
        self._steps = [*first, *core, *reversed(last)]

    def _alone_in_their_rows(self, live: Indices) -> Indices:
        rows = self._E.rows[live]
        return self._largest_of_each(self._E.columns, live[np.bincount(rows)[rows] == 1])

    def _alone_in_their_columns(self, live: Indices) -> Indices:
        rows, columns, sizes = self._E.rows[live], self._E.columns[live], np.abs(self._sizes[live])
        largest = np.zeros(self._E.shape[0])
        np.maximum.at(largest, rows, sizes)
        is_alone = (np.bincount(columns)[columns] == 1) & (
            sizes >= _PIVOT_THRESHOLD * largest[rows]
        )
        return self._largest_of_each(self._E.rows, live[is_alone])

    def _largest_of_each(self, groups: Indices, entries: Indices) -> Indices:
        entries = entries[np.argsort(-np.abs(self._sizes[entries]), kind="stable")]
        return entries[np.unique(groups[entries], return_index=True)[1]]

    def _core(self, is_live: Mask) -> list[_Pivots]:
        """Order the columns by a pivoted QR, and find the independent ones modulo a prime.

        What is independent there is independent as fractions too.
        """
        core = self._E.select_entries(is_live)
        rows, i = np.unique(core.rows, return_inverse=True)
        columns, j = np.unique(core.columns, return_inverse=True)
        shape = len(rows), len(columns)
        if len(rows) == 0:
            return []
        if shape[0] * shape[1] > _MOST_CORE_ENTRIES or min(shape) > _LARGEST_CORE_RANK:
            raise TooLargeToSolveExactly
        sizes, residues = np.zeros(shape), np.zeros(shape, np.int64)
        sizes[i, j] = self._sizes[is_live]
        sizes /= np.array([largest_entry(row) or 1.0 for row in sizes])[:, None]
        residues[i, j] = [_residue(value) for value in core.values]
        order = qr(np.nan_to_num(sizes), mode="r", pivoting=True)[1]
        chosen = order[_independent_columns(residues[:, order])]
        independent_rows = _independent_columns(residues[:, chosen].T)
        return [_Pivots(rows[independent_rows], columns[chosen], False)]

    @property
    def independent_rows(self) -> Indices:
        return np.sort(np.concatenate([np.zeros(0, np.intp), *(step.rows for step in self._steps)]))

    def solve(self, R: RationalMatrix) -> RationalMatrix:
        none, shape = np.zeros(0, np.intp), (self._E.shape[1], R.shape[1])
        solution = RationalMatrix(none, none, none.astype(object), shape)
        for rows, columns, is_diagonal in self._steps:
            equations = self._E.select_rows(rows)
            rest = R.select_rows(rows) - equations @ solution
            if len(rest.values) == 0:
                continue
            square = equations.select_columns(columns)
            part = (_divided if is_diagonal else _solved_densely)(square, rest)
            solution += RationalMatrix(columns[part.rows], part.columns, part.values, shape)
        return solution


def _residue(value: Any) -> int:
    denominator = int(value.denominator) % _PRIME
    return int(value.numerator) * pow(denominator or 1, -1, _PRIME) % _PRIME


def _independent_columns(residues: Any) -> Indices:
    """Return the first columns that are independent modulo the prime."""
    from flint import nmod_mat

    echelon, rank = nmod_mat(*residues.shape, residues.ravel().tolist(), _PRIME).rref()
    pivots: list[int] = []
    for column in range(residues.shape[1]):
        if len(pivots) < rank and int(echelon[len(pivots), column]):
            pivots.append(column)
    return np.array(pivots, np.intp)


def _divided(diagonal: RationalMatrix, R: RationalMatrix) -> RationalMatrix:
    return RationalMatrix(R.rows, R.columns, R.values / diagonal.values[R.rows], R.shape)


def _solved_densely(square: RationalMatrix, R: RationalMatrix) -> RationalMatrix:
    from flint import fmpq_mat

    left, right = (fmpq_mat(*each.shape, each.dense().ravel().tolist()) for each in (square, R))
    values = np.fromiter(left.solve(right).entries(), object)
    return RationalMatrix.of(*np.divmod(np.arange(len(values)), R.shape[1]), values, R.shape)
