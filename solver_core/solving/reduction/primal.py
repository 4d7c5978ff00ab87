"""Faces of (P): a y with bᵀy = 0 and W = Σ yᵢAᵢ ⪰ 0 forces XW = 0, so X = VZVᵀ for a smaller Z."""

import numpy as np
import scipy.sparse as sp

from solver_core.linalg import Array, Indices, Mask, Sparse, Watch, cancelling_sum
from solver_core.problem import Entries, Point, Problem
from solver_core.problem.conic import AffineArray
from solver_core.solving.reduction.nonnegative_solution import nonnegative_solution
from solver_core.solving.reduction.reduction_step import (
    CANCELLED,
    CellTable,
    Face,
    ReductionStep,
    smaller_problem,
)


def diagonal_face(problem: Problem, table: CellTable, is_kept: Mask) -> Face | None:
    """Find a W that is diagonal in the kept rows, from single constraints or a combination."""
    cells = np.flatnonzero(table.within(is_kept))
    A, is_diagonal = table.A[:, cells].tocoo(), table.is_diagonal[cells]
    lengths = np.bincount(A.row, minlength=problem.m)
    signs = np.bincount(A.row, np.sign(A.data) * is_diagonal[A.col], problem.m)
    y = np.sign(signs) * ((np.abs(signs) == lengths) & (problem.b == 0))
    if y.any():
        pinned = cells[np.unique(A.col[y[A.row] != 0])]
    else:  # the unknowns are y and W's diagonal
        minus_W = -sp.eye_array(len(cells), format="csc")[:, np.flatnonzero(is_diagonal)]
        E = sp.block_array([[A.T, minus_W], [sp.coo_array(problem.b[None, :]), None]])
        if (found := nonnegative_solution(E, minus_W.shape[1])) is None:
            return None
        u, is_positive = found
        y, pinned = u[: problem.m], cells[is_diagonal][is_positive]
    return Face("primal", np.sort(table.rows[pinned]), True, sp.csr_array(y[None, :]))


class PrimalReduction(ReductionStep):
    """The step to X = VZVᵀ, where V has a column for each kept row and is I in those rows."""

    side = "primal"

    def __init__(
        self, problem: Problem, table: CellTable, faces: list[Face], is_kept: Mask, V: Sparse = None
    ) -> None:
        self.problem, self.faces, self.kept_rows = problem, faces, np.flatnonzero(is_kept)
        data = table.with_cost().tocoo()
        entries = Entries.of(data.row, table.rows[data.col], table.columns[data.col], data.data)
        if V is None:
            V = sp.eye_array(problem.layout.order, format="csc")[:, self.kept_rows].tocsr()
        else:  # these constraints vanish on the face
            entries = entries.select(~np.isin(entries.matrices, faces[0].weights.indices + 1))
        self._V, entries = V, _congruent(entries, V)
        is_used = np.append(True, problem.b != 0)
        is_used[entries.matrices] = True
        self._constraints = np.flatnonzero(is_used[1:])
        self.y_of_reduced = sp.eye_array(problem.m, format="csc")[:, self._constraints].tocsr()
        self.y0 = np.zeros(problem.m)
        entries = entries._replace(matrices=(np.cumsum(is_used) - 1)[entries.matrices])
        self.reduced = smaller_problem(problem, is_kept, entries, problem.b[self._constraints])

    def lift(self, solution: Point) -> Point:
        problem, y = self.problem, self.y_of_reduced @ solution.y
        count = len(self.kept_rows)
        Z = _as_sparse(self.reduced, solution.X)[:count, :count]
        lifted = sp.triu(self._V @ Z @ self._V.T).tocoo()
        X = problem.layout.scatter(lifted.data, lifted.row, lifted.col)
        S = (0.0 if solution.is_ray else problem.flat_C) - y @ problem.flat_A
        return Point(problem, X, y, S, solution.is_ray)

    def X_of_reduced(self, rows: Indices, columns: Indices, watch: Watch) -> AffineArray:
        V, n = self._V.tocsr(), self.reduced.layout.order
        watch(1.0 * np.diff(V.indptr)[rows] @ np.diff(V.indptr)[columns])
        left = V[rows].tocoo()
        right = V[columns[left.row]].tocoo()
        used, places = np.unique(np.int64(n) * left.col[right.row] + right.col, return_inverse=True)
        terms = left.data[right.row] * right.data, (left.row[right.row], places)
        weights = sp.csr_array(terms, shape=(len(rows), len(used)))
        return AffineArray("", rows.shape, weights, np.zeros(len(rows)), np.divmod(used, n))

    def direction(self, face: Face) -> Point:
        y = face.weights.toarray().ravel()
        W = y @ self.problem.flat_A
        return Point(self.problem, 0 * W, -y, W, is_ray=True)

    def restrict(self, solution: Point) -> Point:
        """Map a point of `problem` to one of `reduced`, with its X moved onto the face."""
        layout, V, kept = self.reduced.layout, self._V, self.kept_rows
        rows, columns = layout.indices(np.arange(layout.length))
        X = self.problem.layout.gather(solution.X, kept[rows], kept[columns])
        y = solution.y[self._constraints]
        slack = sp.triu(V.T @ _as_sparse(self.problem, solution.S) @ V).tocoo()
        return Point(self.reduced, X, y, layout.scatter(slack.data, slack.row, slack.col))


def _as_sparse(problem: Problem, flat: Array) -> Sparse:
    indices = problem.layout.indices(np.arange(len(flat)))
    return sp.csr_array((flat, indices), shape=(problem.layout.order, problem.layout.order))


def _congruent(upper: Entries, V: Sparse) -> Entries:
    """Return VᵀAV for each matrix A."""
    below = upper.select(upper.rows != upper.columns)
    whole = Entries.join([upper, below._replace(rows=below.columns, columns=below.rows)])
    both = _transposed_product(_transposed_product(whole, V), V)
    return both.select(both.rows <= both.columns)


def _transposed_product(entries: Entries, V: Sparse) -> Entries:
    """Return (AV)ᵀ for each matrix A, from one product with all their rows."""
    n = V.shape[0]
    keys: Indices
    keys, lines = np.unique(entries.matrices * n + entries.rows, return_inverse=True)
    stacked = sp.csr_array((entries.values, (lines, entries.columns)), shape=(len(keys), n))
    product = cancelling_sum(sp.csr_array((len(keys), V.shape[1])), stacked, V, CANCELLED).tocoo()
    matrices, rows = np.divmod(keys[product.row], n)
    return Entries.of(matrices, product.col, rows, product.data).select(product.data != 0)
