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
import scipy.sparse as sp

from solver_core.algebra.arrays import NEGLIGIBLE, Array, Indices, Sparse, row_maxima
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
    on_free: Sparse
    on_rows: Sparse
    links: Sparse
    pivot_rows: Sparse
    rounds: Indices  # of each entry of x; the largest for one that is never eliminated

    def values(self) -> "Elimination":
        """Leave out the doubts."""
        return self._replace(on_free=self.on_free.real.copy(), on_rows=self.on_rows.real.copy())

    def back_substituted(self, terms: Sparse, watch: Watch = _unwatched) -> Sparse:
        """Solve x = links @ x + terms for each column. Along a chain, the result is dense."""
        x, has_links = sp.csr_array(terms), np.diff(self.links.indptr) > 0
        for number in np.unique(self.rounds[has_links])[::-1]:
            links = sp.diags_array(1.0 * (self.rounds == number), format="csr") @ self.links
            watch(_most_entries(x, links, x))
            x = x + links @ x
        return x


def _most_entries(first: Sparse, left: Sparse, right: Sparse) -> float:
    """Bound the entries of first + left @ right."""
    return float(first.nnz + _gathered(left, np.diff(right.indptr)).clip(max=right.shape[1]).sum())


def _gathered(left: Sparse, sizes: Array) -> Array:
    """Sum for each row the sizes that belong to its entries' columns."""
    return np.diff(np.append(0.0, np.cumsum(sizes[left.indices], dtype=float))[left.indptr])


def cancelling_sum(
    first: Sparse, left: Sparse, right: Sparse, cancelled: float = _CANCELLED
) -> Sparse:
    """Return first + left @ right, with exact zeros where only rounding is left."""
    return _sum_with_doubt(first, left, right, cancelled, np.random.default_rng(0)).real.copy()


def _sum_with_doubt(
    first: Sparse, left: Sparse, right: Sparse, cancelled: float, rng: np.random.Generator
) -> Sparse:
    left, right = sp.csr_array(left), sp.csr_array(right)
    product = left @ right
    # Only a term of the product can cancel or round, so the other entries of `first` cost little.
    terms = abs(left) @ abs(right)
    terms.data = terms.data * (1j * _STEP) * _random_factors(rng, terms.nnz)
    total = sp.csr_array(first + (product + terms))
    total.data[np.abs(total.data.real) <= cancelled / _STEP * np.abs(total.data.imag)] = 0
    total.eliminate_zeros()
    return total


def _random_factors(rng: np.random.Generator, count: int) -> Array:
    """Draw numbers of either sign, and of a size between 1 and 2."""
    uniform = rng.uniform(-1, 1, count)
    return uniform + np.sign(uniform)


def eliminate(
    F: Sparse, costs: Array, row_sizes: Array, progress: Progress, cancelled: float = _CANCELLED
) -> Elimination:
    """Eliminate the free variables, whose columns are F.

    `row_sizes` counts the other entries in each row.
    """
    return eliminate_with_doubt(F, costs, row_sizes, progress, _unwatched, cancelled).values()


def eliminate_with_doubt(
    F: Sparse,
    costs: Array,
    row_sizes: Array,
    progress: Progress,
    watch: Watch,
    cancelled: float = _CANCELLED,
) -> Elimination:
    """Do as `eliminate` does, and keep the doubts in the imaginary parts, for `substitute`."""
    m, count = F.shape
    free_part = sp.vstack([F, sp.csr_array(costs[None, :])], format="csr")
    tableau = sp.hstack([free_part, sp.eye_array(m + 1, m, format="csr")], format="csr")
    tableau.eliminate_zeros()
    solved, rounds = list[tuple[Indices, Sparse]](), np.full(count, count)
    rng, rounding = np.random.default_rng(0), NEGLIGIBLE * _column_maxima(sp.csr_array(F))
    while (remaining := tableau[:m, :count]).nnz:
        rows, columns = _independent_pivots(remaining, row_sizes, rounding)
        if len(rows) == 0:
            break
        pivot_rows = tableau[rows]
        pivots = np.asarray(pivot_rows[np.arange(len(rows)), columns])
        pivot_rows.data = pivot_rows.data * np.repeat(-1 / pivots, np.diff(pivot_rows.indptr))
        is_kept = np.ones(tableau.shape[0], bool)
        is_kept[rows] = False
        tableau = tableau[is_kept]
        multipliers = tableau[:, columns]
        # The pivots' columns become exactly zero, whatever the doubts are.
        is_pivot = np.zeros(tableau.shape[1], bool)
        is_pivot[columns] = True
        for part in (tableau, pivot_rows):
            part.data[is_pivot[part.indices]] = 0
        pivot_rows.eliminate_zeros()
        watch(_most_entries(tableau, multipliers, pivot_rows))
        tableau = _sum_with_doubt(tableau, multipliers, pivot_rows, cancelled, rng)
        rounds[columns] = len(solved)
        solved.append((columns, pivot_rows.real))
        gained = _gathered(multipliers, row_sizes[rows])[:-1]
        m, row_sizes = m - len(rows), (row_sizes[is_kept[:m]] + gained).clip(max=_LONGEST_ROW)
        progress((F.shape[0] - m) / count)

    # What is left of a dependent column, with its cost, may be rounding that came with the data.
    on_free = tableau[:, :count]
    on_free.data *= np.abs(on_free.data) > rounding[on_free.indices]
    on_free.eliminate_zeros()
    never = np.flatnonzero(rounds == count)
    order, parts = zip(*solved, (never, sp.csr_array((len(never), tableau.shape[1]))), strict=True)
    x = sp.vstack(parts, format="csr")[np.argsort(np.concatenate(order))]
    return Elimination(m, on_free, tableau[:, count:], x[:, :count], x[:, count:], rounds)


def substitute(
    elimination: Elimination, own_terms: Sparse, equations: Sparse, watch: Watch
) -> Sparse:
    """Return own_terms + on_rows @ equations, whose last column holds the constants.

    What is left of a dependent equation is exactly 0 = 0, or else a true contradiction.
    """
    m, on_rows = elimination.equations, elimination.on_rows
    watch(_most_entries(own_terms, on_rows, equations))
    total = cancelling_sum(own_terms, on_rows, equations)
    # Rounding that came with the data, as 1e-17 in the place of 0, has nothing to cancel with.
    rounding = NEGLIGIBLE * (abs(on_rows[:m]) @ row_maxima(equations[:, :-1]))
    is_empty = row_maxima(total[:m, :-1]) <= rounding
    left = slice(total.indptr[m])
    most = np.repeat(rounding * is_empty, np.diff(total.indptr[: m + 1]))
    total.data[left] *= np.abs(total.data[left]) > most
    total.eliminate_zeros()
    return total


def _column_maxima(F: Sparse) -> Array:
    largest = np.zeros(F.shape[1])
    np.maximum.at(largest, F.indices, np.abs(F.data.real))
    return largest


def _independent_pivots(F: Sparse, row_sizes: Array, rounding: Array) -> tuple[Indices, Indices]:
    """Choose large entries in short rows, such that they form a diagonal submatrix.

    Each must exceed the `rounding` of its column. A row's other free entries count most, since they
    pass all of its entries on to later rounds.
    """
    entries, lengths = F.tocoo(), np.diff(F.indptr)
    sizes = np.abs(entries.data.real)
    threshold = np.where(lengths == 1, _SINGLETON_THRESHOLD, _PIVOT_THRESHOLD)[entries.row]
    least = threshold * _column_maxima(F)[entries.col]
    is_large = sizes >= np.maximum(least, rounding[entries.col])
    rows, columns = entries.row[is_large], entries.col[is_large]
    order = np.lexsort((-sizes[is_large], (lengths**2.0 * (1 + row_sizes))[rows]))
    best = order[np.sort(np.unique(columns[order], return_index=True)[1])]

    is_pivot, is_touched = np.zeros((2, F.shape[1]), bool)
    chosen = []
    for candidate in best:
        neighbours = F.indices[F.indptr[rows[candidate]] : F.indptr[rows[candidate] + 1]]
        if not is_touched[columns[candidate]] and not is_pivot[neighbours].any():
            is_pivot[columns[candidate]] = is_touched[neighbours] = True
            chosen.append(candidate)
    return rows[chosen], columns[chosen]
