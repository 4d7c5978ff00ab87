"""Sparse Gaussian elimination of free variables.

Splitting a free variable in two would leave (D) without an interior, which full steps need.

Where equations are dependent, entries cancel to rounding, and a pivot on one would make up a
constraint. How large that rounding is depends on all the steps before, and bounds on it grow
exponentially. So each entry carries a *doubt*: its derivative along random relative errors in all
the terms that made it. The doubt is the imaginary part, times a tiny step, so complex arithmetic
carries it along and leaves the real part as it is. An entry far below its doubt becomes exactly 0.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver_core.linalg.arrays import NEGLIGIBLE, Array, Indices, row_maxima
from solver_core.linalg.matrices import (
    Matrix,
    diagonal_like,
    is_dense,
    joined,
    like,
    nonzeros,
    pruned,
    row_lengths,
    sparse,
    stored,
    sums_over_entries,
)
from solver_core.progress import Progress

_PIVOT_THRESHOLD = 0.1  # of the largest entry in its column
_CANCELLED = 1e-12  # of an entry's doubt
_STEP = 2.0**-200
_LONGEST_ROW = 1e7  # where the estimate of a row's entries stops growing
_SINGLETON_THRESHOLD = 1e-3  # a row with one free entry changes no other, so nothing can grow

Watch = Callable[[float], None]  # it learns the entries of each matrix beforehand, and may raise


def _unwatched(entries: float) -> None:
    pass


class Elimination(NamedTuple):
    """What is left of the equations Fx + g = 0 and of the cost.

    Each row of on_free @ x + on_rows @ g is one of them: first the `equations` that remain, then
    the cost. Eliminated entries of x have zero columns. They are x = links @ x + pivot_rows @ g,
    where each depends only on those of later `rounds`, and on those that are never eliminated.
    """

    equations: int
    on_free: Matrix
    on_rows: Matrix
    links: Matrix
    pivot_rows: Matrix
    rounds: Indices  # of each entry of x; the largest for one that is never eliminated

    def values(self) -> "Elimination":
        """Leave out the doubts."""
        return self._replace(on_free=self.on_free.real.copy(), on_rows=self.on_rows.real.copy())

    def back_substituted(self, terms: Matrix, watch: Watch = _unwatched) -> Matrix:
        """Solve x = links @ x + terms for each column. Along a chain, the result is dense."""
        x = terms if is_dense(self.links) else sparse(terms)
        for number in np.unique(self.rounds[row_lengths(self.links) > 0])[::-1]:
            links = diagonal_like(x, 1.0 * (self.rounds == number)) @ self.links
            watch(_most_entries(x, links, x))
            x = x + links @ x
        return x


def _most_entries(first: Matrix, left: Matrix, right: Matrix) -> float:
    """Bound the entries of first + left @ right."""
    gained = sums_over_entries(left, row_lengths(right)).clip(max=right.shape[1])
    return float(row_lengths(first).sum() + gained.sum())


def cancelling_sum(
    first: Matrix, left: Matrix, right: Matrix, cancelled: float = _CANCELLED
) -> Matrix:
    """Return first + left @ right, with exact zeros where only rounding is left."""
    return _sum_with_doubt(first, left, right, cancelled, np.random.default_rng(0)).real.copy()


def _sum_with_doubt(
    first: Matrix, left: Matrix, right: Matrix, cancelled: float, rng: np.random.Generator
) -> Matrix:
    if not is_dense(first):
        left, right = sparse(left), sparse(right)
    product = left @ right
    # Only a term of the product can cancel or round, so the other entries of `first` cost little.
    terms = abs(left) @ abs(right) * (1j * _STEP)
    doubts = terms if is_dense(terms) else terms.data
    doubts *= _random_factors(rng, doubts.shape)
    total = first + (product + terms)
    values = total if is_dense(total) else (total := sparse(total)).data
    values[np.abs(values.real) <= cancelled / _STEP * np.abs(values.imag)] = 0
    return pruned(total)


def _random_factors(rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
    """Draw numbers of either sign, and of a size between 1 and 2."""
    uniform = rng.uniform(-1, 1, shape)
    return uniform + np.sign(uniform)


def eliminate(
    F: Matrix, costs: Array, row_sizes: Array, progress: Progress, cancelled: float = _CANCELLED
) -> Elimination:
    """Eliminate the free variables, whose columns are F.

    `row_sizes` counts the other entries in each row.
    """
    return eliminate_with_doubt(F, costs, row_sizes, progress, _unwatched, cancelled).values()


def eliminate_with_doubt(
    F: Matrix,
    costs: Array,
    row_sizes: Array,
    progress: Progress,
    watch: Watch,
    cancelled: float = _CANCELLED,
) -> Elimination:
    """Do as `eliminate` does, and keep the doubts in the imaginary parts, for `substitute`."""
    m, count = F.shape
    unit = like(F, (m + 1, m), np.arange(m), np.arange(m), np.ones(m))
    tableau = pruned(joined([joined([F, costs[None, :]], axis=0), unit], axis=1))
    solved, rounds = list[tuple[Indices, Matrix]](), np.full(count, count)
    rng, rounding = np.random.default_rng(0), NEGLIGIBLE * _column_maxima(tableau[:m, :count])
    while row_lengths(remaining := tableau[:m, :count]).any():
        rows, columns = _independent_pivots(remaining, row_sizes, rounding)
        if len(rows) == 0:
            break
        pivot_rows = tableau[rows]
        pivots = np.asarray(pivot_rows[np.arange(len(rows)), columns])
        own_rows, _, values = stored(pivot_rows)
        values *= -1 / pivots[own_rows]
        is_kept = np.ones(tableau.shape[0], bool)
        is_kept[rows] = False
        tableau = tableau[is_kept]
        multipliers = tableau[:, columns]
        # The pivots' columns become exactly zero, whatever the doubts are.
        is_pivot = np.zeros(tableau.shape[1], bool)
        is_pivot[columns] = True
        for _, own_columns, values in map(stored, (tableau, pivot_rows)):
            values[..., is_pivot[own_columns]] = 0
        watch(_most_entries(tableau, multipliers, pruned(pivot_rows)))
        tableau = _sum_with_doubt(tableau, multipliers, pivot_rows, cancelled, rng)
        rounds[columns] = len(solved)
        solved.append((columns, pivot_rows.real))
        gained = sums_over_entries(multipliers, row_sizes[rows])[:-1]
        m, row_sizes = m - len(rows), (row_sizes[is_kept[:m]] + gained).clip(max=_LONGEST_ROW)
        progress((F.shape[0] - m) / count)

    # What is left of a dependent column, with its cost, may be rounding that came with the data.
    _, columns, values = stored(on_free := tableau[:, :count])
    values *= np.abs(values) > rounding[columns]
    never = np.flatnonzero(rounds == count)
    order, parts = zip(*solved, (never, like(F, (len(never), tableau.shape[1]))), strict=True)
    x = joined(parts, axis=0)[np.argsort(np.concatenate(order))]
    return Elimination(m, pruned(on_free), tableau[:, count:], x[:, :count], x[:, count:], rounds)


def substitute(
    elimination: Elimination, own_terms: Matrix, equations: Matrix, watch: Watch
) -> Matrix:
    """Return own_terms + on_rows @ equations, whose last column holds the constants.

    What is left of a dependent equation is exactly 0 = 0, or else a true contradiction.
    """
    m, on_rows = elimination.equations, elimination.on_rows
    watch(_most_entries(own_terms, on_rows, equations))
    total = cancelling_sum(own_terms, on_rows, equations)
    # Rounding that came with the data, as 1e-17 in the place of 0, has nothing to cancel with.
    rounding = NEGLIGIBLE * (abs(on_rows[:m]) @ row_maxima(equations[:, :-1]))
    is_empty = row_maxima(total[:m, :-1]) <= rounding
    rows, _, values = stored(total)
    values *= np.abs(values) > np.append(rounding * is_empty, np.zeros(total.shape[0] - m))[rows]
    return pruned(total)


def _column_maxima(F: Matrix) -> Array:
    (_, columns, values), largest = nonzeros(F), np.zeros(F.shape[1])
    np.maximum.at(largest, columns, np.abs(values.real))
    return largest


def _independent_pivots(F: Matrix, row_sizes: Array, rounding: Array) -> tuple[Indices, Indices]:
    """Choose large entries in short rows, such that they form a diagonal submatrix.

    Each must exceed the `rounding` of its column. A row's other free entries count most, since they
    pass all of its entries on to later rounds.
    """
    (rows, in_rows, values), lengths = nonzeros(F), row_lengths(F)
    sizes, starts = np.abs(values.real), np.append(0, np.cumsum(lengths))
    threshold = np.where(lengths == 1, _SINGLETON_THRESHOLD, _PIVOT_THRESHOLD)[rows]
    is_large = sizes >= np.maximum(threshold * _column_maxima(F)[in_rows], rounding[in_rows])
    rows, columns = rows[is_large], in_rows[is_large]
    order = np.lexsort((-sizes[is_large], (lengths**2.0 * (1 + row_sizes))[rows]))
    best = order[np.sort(np.unique(columns[order], return_index=True)[1])]

    is_pivot, is_touched = np.zeros((2, F.shape[1]), bool)
    chosen = []
    for candidate in best:
        neighbours = in_rows[starts[rows[candidate]] : starts[rows[candidate] + 1]]
        if not is_touched[columns[candidate]] and not is_pivot[neighbours].any():
            is_pivot[columns[candidate]] = is_touched[neighbours] = True
            chosen.append(candidate)
    return rows[chosen], columns[chosen]
