"""Candidates for a certificate of infeasibility, which miss by no more than rounding.

A diverging iterate is not yet such a ray. The parts that have not grown with it are set to zero.
Then Newton's method removes the miss, while it holds the tiny eigenvalues at zero, or else
keeps their relative sizes.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, lsmr

from solver_core.cones import Layout
from solver_core.linalg import Array, Mask, Sparse, largest_entry
from solver_core.problem import Problem

_MERE_ROUNDING = 1e-14  # of each number
_MOST_SUPPORTS, _LEAST_GAP = 8, 5
_WORTH_POLISHING = 1e-3  # a miss, as a share of its terms
_CLEAR_GAIN = 1e-12  # the ray's objective, as a share of its terms
# Where the ray is degenerate, each Newton step only quarters the miss.
_MOST_NEWTON_STEPS, _LEAST_GAIN = 25, 0.7
_MOST_DENSE_WORK, _MOST_PRODUCTS = 2e8, 200

Linear = Callable[[Array], Array]
Polish = Callable[[Layout, Sparse, Array, float], Array]


def polished_ys(problem: Problem, y: Array) -> Iterator[Array]:
    """Yield each y that is found close to this one, with bᵀy = 1 and Aᵀy ⪯ 0 to rounding."""
    for support in _supports(np.abs(y) * problem.units.row_norms):
        ray = _polished_y(problem, y * support)
        if ray is not None and problem.b @ ray > _CLEAR_GAIN * np.abs(problem.b) @ np.abs(ray):
            yield ray / (problem.b @ ray)


def polished_Xs(problem: Problem, X: Array) -> Iterator[Array]:
    """Yield each X ⪰ 0 that is found close to this one, with C•X = −1 and A(X) = 0 to rounding."""
    C, diagonal = problem.flat_C, np.maximum(X[problem.layout.diagonal], 0)
    for support in _supports(diagonal / problem.units.squares):
        sizes = problem.layout.outer(np.sqrt(diagonal) * support)
        for step in (_step_on_a_face, _step_in_own_metric):
            ray = _polished_X(problem, X, sizes, step)
            if ray is not None and C @ ray < -_CLEAR_GAIN * np.abs(C) @ np.abs(ray):
                yield ray / -(C @ ray)


def _supports(sizes: Array) -> Iterator[Mask]:
    """Yield all the parts, and then those above each of the widest gaps between their sizes."""
    yield sizes >= 0
    ordered = np.sort(sizes[sizes > 0])
    gaps = ordered[1:] / ordered[:-1]
    widest = np.sort(np.argsort(-gaps)[:_MOST_SUPPORTS])
    for place in widest[gaps[widest] > _LEAST_GAP]:
        yield sizes > ordered[place]


def _polished_y(problem: Problem, y: Array) -> Array | None:
    layout, A, limit = problem.layout, problem.flat_A, _WORTH_POLISHING
    for _ in range(_MOST_NEWTON_STEPS):
        S, terms = -y @ A, np.abs(y) @ abs(A)
        # A row without terms on the diagonal has no scale of its own, and must vanish altogether.
        sizes = layout.outer(np.sqrt(terms[layout.diagonal]))
        is_stray = (sizes == 0) & (terms > 0)
        scales = _reciprocals(np.where(is_stray, terms, sizes))
        unit = scales * S * (np.abs(S) > _MERE_ROUNDING * terms)
        lowest = float(layout.eigenvalues(unit * ~is_stray).min())
        if (miss := max(-lowest, largest_entry(unit * is_stray))) <= _MERE_ROUNDING:
            return y
        if not miss < limit:
            return None
        null_space = _NullSpace(layout, unit * ~is_stray, math.sqrt(miss), is_stray)
        rows = sp.diags_array(np.abs(y)) @ A @ sp.diags_array(scales)
        change = _least_squares(rows, null_space.part_of, null_space.part_of(scales * S), True)
        y, limit = y + np.abs(y) * change, _LEAST_GAIN * miss
    return None


def _polished_X(problem: Problem, X: Array, sizes: Array, step: Polish) -> Array | None:
    """`sizes` bound the entries of X, and are 0 outside its support."""
    layout, limit = problem.layout, _WORTH_POLISHING
    rows = problem.flat_A @ sp.diags_array(sizes)
    rows = sp.diags_array(_reciprocals(abs(rows) @ np.ones(len(X)))) @ rows
    unit = X * _reciprocals(sizes)
    for _ in range(_MOST_NEWTON_STEPS):
        if (unit[layout.diagonal] < 0.5 * (sizes[layout.diagonal] > 0)).any():
            return None  # the sizes no longer describe this X
        lowest = float(layout.eigenvalues(unit).min())
        if (miss := max(-lowest, largest_entry(rows @ unit))) <= _MERE_ROUNDING:
            return sizes * unit
        if not miss < limit:
            return None
        unit, limit = step(layout, rows, unit, miss) * (sizes > 0), _LEAST_GAIN * miss
    return None


def _step_on_a_face(layout: Layout, rows: Sparse, X: Array, miss: float) -> Array:
    """Set the small eigenvalues to zero, and remove the residual without changing them."""
    null_space = _NullSpace(layout, X, math.sqrt(miss))
    X = null_space.rest_of(X)
    return X - _least_squares(rows, null_space.rest_of, rows @ X, False)


def _step_in_own_metric(layout: Layout, rows: Sparse, X: Array, miss: float) -> Array:
    """Go to √X(I − Δ/2)²√X with the least Δ, which keeps the small eigenvalues that are meant."""
    roots = [algebra.function(lambda v: np.sqrt(v.clip(0)), B) for algebra, B in layout.parts(X)]
    change = _least_squares(rows, partial(_congruent, layout, roots), rows @ X, False)
    half = layout.diagonal_matrix(1.0) - change / 2
    return _congruent(layout, roots, layout.join([each.gram(B) for each, B in layout.parts(half)]))


def _congruent(layout: Layout, factors: list[Array], W: Array) -> Array:
    """Return FWF for the symmetric F with these stacks, of a flat matrix or of rows of them."""
    parts = [
        stack.algebra.quadratic(F, stack.of(W)).reshape(*W.shape[:-1], -1)
        for stack, F in zip(layout.stacks, factors, strict=True)
    ]
    return np.concatenate(parts, axis=-1)


def _reciprocals(sizes: Array) -> Array:
    return np.divide(1, sizes, out=np.zeros(len(sizes)), where=sizes > 0)


class _NullSpace:
    """The eigenvectors of B whose eigenvalues are below `least`, with their projector N."""

    def __init__(self, layout: Layout, B: Array, least: float, others: Mask | bool = False) -> None:
        """`others` marks further entries that are to vanish."""
        self._layout, self._others = layout, others
        self._projectors = [
            algebra.function(lambda v: 1.0 * (v < least), part) for algebra, part in layout.parts(B)
        ]

    def part_of(self, W: Array) -> Array:
        """Return NWN, for a flat matrix or for rows of them."""
        return _congruent(self._layout, self._projectors, W) + self._others * W

    def rest_of(self, W: Array) -> Array:
        return W - self.part_of(W)


def _least_squares(rows: Sparse, project: Linear, rhs: Array, is_transposed: bool) -> Array:
    """Solve with the matrix of the projected rows, or with its transpose."""
    m, length = rows.shape
    if m * m * length <= _MOST_DENSE_WORK:  # this copes with a far worse condition
        J = project(rows.toarray())
        return np.asarray(np.linalg.lstsq(J.T if is_transposed else J, rhs, rcond=1e-10)[0], float)
    columns = rows.T
    J = LinearOperator(
        (m, length), lambda B: rows @ project(B), lambda w: project(columns @ w), dtype=float
    )
    return lsmr(J.T if is_transposed else J, rhs, atol=1e-9, btol=1e-6, maxiter=_MOST_PRODUCTS)[0]
