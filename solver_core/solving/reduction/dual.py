"""Faces of (D): a W ⪰ 0 with A(W) = 0 and C•W = 0 forces SW = 0.

Those are linear equations in y. Seen from (P), they make X's entries in W's rows free variables,
which are eliminated.
"""

import numpy as np
import scipy.sparse as sp

from solver_core.linalg import Array, Indices, Mask, Watch, cancelling_sum, eliminate, row_norms
from solver_core.problem import Entries, Point, Problem
from solver_core.problem.conic import AffineArray
from solver_core.progress import unobserved
from solver_core.solving.reduction.nonnegative_solution import nonnegative_solution
from solver_core.solving.reduction.reduction_step import (
    CANCELLED,
    CellTable,
    Face,
    ReductionStep,
    smaller_problem,
)


def diagonal_face(problem: Problem, table: CellTable, is_kept: Mask) -> Face | None:
    """Find a W that is diagonal in the kept rows, from zeros on S's diagonal or a combination."""
    is_live = table.within(is_kept)
    diagonal, free = np.flatnonzero(is_live & table.is_diagonal), np.flatnonzero(~is_live)
    cells = np.append(free, diagonal)
    E = table.with_cost()[:, cells]
    is_pinned = np.bincount(E.indices, minlength=len(cells))[len(free) :] == 0
    W = np.append(np.zeros(len(free)), is_pinned)
    if not is_pinned.any():
        if (found := nonnegative_solution(E, len(diagonal))) is None:
            return None
        W, is_pinned = found
    used = np.flatnonzero(W)
    weights = sp.csr_array((W[used], (0 * used, cells[used])), shape=(1, len(is_live)))
    return Face("dual", np.sort(table.rows[diagonal[is_pinned]]), True, weights)


class DualReduction(ReductionStep):
    """The step that eliminates X's entries in the rows of the faces.

    The unknown of a cell off the diagonal is twice X's entry, so that A(X) = table.A @ cells.
    Equations in y that contradict each other leave a row of S that is −1.
    """

    side = "dual"

    def __init__(
        self, problem: Problem, table: CellTable, faces: list[Face], is_kept: Mask
    ) -> None:
        self.problem, self.faces, self.kept_rows = problem, faces, np.flatnonzero(is_kept)
        self.table, self._doubling = table, np.where(table.is_diagonal, 1.0, 2.0)
        is_live = table.within(is_kept)
        self._live, self._free = live, free = np.flatnonzero(is_live), np.flatnonzero(~is_live)
        norms = row_norms(table.A)
        to_unit = sp.diags_array(1 / np.where(norms > 0, norms, 1))
        A_live = table.A[:, live]
        elimination = eliminate(
            (to_unit @ table.A[:, free]).tocsr(),
            table.C[free],
            np.diff(A_live.indptr),
            unobserved,
            CANCELLED,
        )
        m, on_rows = elimination.equations, (elimination.on_rows @ to_unit).tocsr()

        # The equations that remain and the objective, as affine functions of the live cells.
        costs = sp.csr_array(np.append(table.C[live], 0)[None, :])
        own = sp.vstack([sp.csr_array((m, len(live) + 1)), costs])
        residual = sp.hstack([A_live, sp.csr_array(-problem.b[:, None])], format="csr")
        affine = cancelling_sum(own, on_rows, residual, CANCELLED)
        affine.eliminate_zeros()
        equations = np.flatnonzero(np.diff(affine.indptr)[:m])
        affine = affine[np.append(m, equations)]
        constants, data = affine[:, [-1]].toarray().ravel(), affine[:, :-1].tocoo()

        self.y_of_reduced, self.y0 = on_rows[equations].T, -on_rows[[m]].toarray().ravel()
        self._elimination, self._pivot_rows = elimination, elimination.pivot_rows @ to_unit
        slopes = elimination.on_free[[m]].toarray().ravel()
        self.is_contradictory = bool(slopes.any())
        steepest = np.argmax(np.abs(slopes))
        self._downhill = (np.arange(len(free)) == steepest) / -(slopes[steepest] or 1)

        new_index, cells = np.cumsum(is_kept) - 1, live[data.col]
        entries = Entries.of(
            data.row, new_index[table.rows[cells]], new_index[table.columns[cells]], data.data
        )
        scalars = [-1.0] * self.is_contradictory
        self.reduced = smaller_problem(
            problem, is_kept, entries, -constants[1:], constants[0], scalars
        )

    def lift(self, solution: Point) -> Point:
        problem, table, inner, live = self.problem, self.table, self.reduced.layout, self._live
        share = 0.0 if solution.is_ray else 1.0  # of the constants
        rows, columns = inner.upper_entries()
        rows, columns = (part[columns < len(self.kept_rows)] for part in (rows, columns))
        outer = self.kept_rows[rows], self.kept_rows[columns]
        X, S = (
            problem.layout.scatter(inner.gather(Z, rows, columns), *outer)
            for Z in (solution.X, solution.S)
        )
        cells = self._doubling[live] * problem.layout.gather(
            X, table.rows[live], table.columns[live]
        )
        free = self._pivot_rows @ (table.A[:, live] @ cells - share * problem.b)
        if self.is_contradictory:
            last = np.array([inner.order - 1])
            free += inner.gather(solution.X, last, last) * self._downhill
        free = self._elimination.back_substituted(sp.csr_array(free[:, None])).toarray().ravel()
        X += self._matrix(self._free, free)
        return Point(
            problem, X, self.y_of_reduced @ solution.y + share * self.y0, S, solution.is_ray
        )

    def X_of_reduced(self, rows: Indices, columns: Indices, watch: Watch) -> AffineArray:
        """The sources are the wanted entries in kept rows, the live cells and the last entry."""
        table, live, free, n = self.table, self._live, self._free, self.problem.layout.order
        on_live = self._pivot_rows @ table.A[:, live] @ sp.diags_array(self._doubling[live])
        on_last, constant = (
            self.is_contradictory * self._downhill,
            self._pivot_rows @ self.problem.b,
        )
        terms = sp.hstack([on_live, sp.csr_array(np.c_[on_last, -constant])], format="csr")
        wanted = np.minimum(rows, columns) * n + np.maximum(rows, columns)
        cells = table.rows[free] * n + table.columns[free]
        keys, places = np.unique(np.append(wanted, cells), return_inverse=True)
        unit = sp.eye_array(len(keys), format="csr")
        chosen = unit[places[: len(rows)]] @ unit[places[len(rows) :]].T / self._doubling[free]
        of_free = sp.csr_array(chosen @ self._elimination.back_substituted(terms, watch))

        is_kept = np.isin(rows, self.kept_rows) & np.isin(columns, self.kept_rows)
        of_kept = sp.eye_array(len(rows), format="csr")[is_kept].T
        i, j = (
            np.append(
                np.searchsorted(self.kept_rows, np.append(*each)), self.reduced.layout.order - 1
            )
            for each in ((rows[is_kept], table.rows[live]), (columns[is_kept], table.columns[live]))
        )
        weights = sp.hstack([of_kept, of_free[:, :-1]], format="csr")
        return AffineArray("", rows.shape, weights, of_free[:, [-1]].toarray().ravel(), (i, j))

    def direction(self, face: Face) -> Point:
        W = self._matrix(face.weights.indices, face.weights.data)
        return Point(self.problem, W, np.zeros(self.problem.m), 0 * W, is_ray=True)

    def _matrix(self, cells: Indices, values: Array) -> Array:
        rows, columns = self.table.rows[cells], self.table.columns[cells]
        return self.problem.layout.scatter(values / self._doubling[cells], rows, columns)
