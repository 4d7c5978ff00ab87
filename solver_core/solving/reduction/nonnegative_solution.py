"""The search for a u with Eu = 0 whose last entries are nonnegative, and not all zero.

That is a linear program. Signs or a projection mostly show that there is none, which saves
importing SciPy's optimiser. What the optimiser finds is inexact, so it is polished and then
verified.
"""

import numpy as np
import scipy.sparse as sp

from solver_core.linalg import ROUNDOFF, Array, Mask, Sparse, lapack, largest_entry

_SIGN_PASSES = 20
_SCALING_PASSES = 12
_LARGEST_FREE_ENTRY = 1e4  # beside signed ones of at most 1, so that rounding is not magnified
_MOST_DENSE_COLUMNS = 2000  # beyond them, importing the optimiser hardly counts
_PENALTY, _FREE_WEIGHT = 1e3, 1e-8  # on ‖Eu‖² and on the free entries, beside the signed ones
_SIGNIFICANT = 1e-5  # of the largest entry of u
_ZERO = 1e-11  # likewise
_EXACT = 1e-12  # an equation's miss, relative to its terms
_MOST_PIVOTS, _PIVOT_WORK = 100_000, 1e9  # the second is pivots times entries


def nonnegative_solution(E: Sparse, signed: int) -> tuple[Array, Mask] | None:
    """Return u, and which of its last `signed` entries are clearly positive."""
    E = sp.coo_array(E)
    E.eliminate_zeros()
    is_signed = np.arange(E.shape[1]) >= E.shape[1] - signed
    live = np.flatnonzero(_may_be_nonzero(E, is_signed))
    if not is_signed[live].any():
        return None
    E = E.tocsc()[:, live].tocsr()
    E, scales = _equilibrated(E[np.flatnonzero(np.diff(E.indptr))].tocoo())
    if _is_ruled_out(E, is_signed[live]):
        return None
    found = _linear_program(E, is_signed[live])
    if found is None or (found := _verified(E, found, is_signed[live])) is None:
        return None
    u, is_positive = np.zeros(len(is_signed)), np.zeros(len(is_signed), bool)
    u[live], is_positive[live] = scales * found, found >= _SIGNIFICANT * largest_entry(found)
    return (u, is_positive[is_signed]) if is_positive[is_signed].any() else None


def _may_be_nonzero(E: Sparse, is_signed: Mask) -> Mask:
    """A term of an equation can be positive only if another one can be negative."""
    can_rise, can_fall = np.ones(len(is_signed), bool), ~is_signed
    rows, columns, is_plus = E.row, E.col, E.data > 0
    for _ in range(_SIGN_PASSES):
        up = np.where(is_plus, can_rise[columns], can_fall[columns])
        down = np.where(is_plus, can_fall[columns], can_rise[columns])
        never_up = up & (np.bincount(rows, down, E.shape[0])[rows] == down)
        never_down = down & (np.bincount(rows, up, E.shape[0])[rows] == up)
        can_rise[columns[np.where(is_plus, never_up, never_down)]] = False
        can_fall[columns[np.where(is_plus, never_down, never_up)]] = False
        if not ((never_up | never_down).any() and can_rise[is_signed].any()):
            break
        is_live = (can_rise | can_fall)[columns]
        rows, columns, is_plus = rows[is_live], columns[is_live], is_plus[is_live]
    return can_rise | can_fall


def _equilibrated(E: Sparse) -> tuple[Sparse, Array]:
    """Scale E to geometric means of 1 in all rows and columns, and give the columns' scales."""
    logs, of_columns = np.log(np.abs(E.data)), np.zeros(E.shape[1])
    for _ in range(_SCALING_PASSES):
        logs -= _means(logs, E.row, E.shape[0])[E.row]
        means = _means(logs, E.col, E.shape[1])
        logs -= means[E.col]
        of_columns -= means
    values = np.copysign(np.exp(logs), E.data)
    return sp.csr_array((values, (E.row, E.col)), shape=E.shape), np.exp(of_columns)


def _means(values: Array, groups: Array, count: int) -> Array:
    return np.bincount(groups, values, count) / np.maximum(1, np.bincount(groups, minlength=count))


def _is_ruled_out(E: Sparse, is_signed: Mask) -> bool:
    """Whether a positive vector is orthogonal to the signed part of every u with Eu = 0.

    The candidate is what is left of the vector of ones, once the nearest such part is taken away.
    """
    if E.shape[1] > _MOST_DENSE_COLUMNS:
        return False
    normal = _PENALTY * (E.T @ E).toarray()
    if largest_entry(normal) * ROUNDOFF > _FREE_WEIGHT:
        return False
    normal[np.diag_indices_from(normal)] += np.where(is_signed, 1.0, _FREE_WEIGHT)
    if not lapack.cholesky(normal := np.ascontiguousarray(normal)):
        return False
    nearest = lapack.cholesky_solve(normal, is_signed.astype(float))
    rest = is_signed - _PENALTY * (E.T @ (E @ nearest))  # so (0, 1) − rest is in the range of Eᵀ
    doubt = _LARGEST_FREE_ENTRY * np.abs(rest[~is_signed]).sum()
    return bool(1 - rest[is_signed].max() > 0.01 + doubt)


def _linear_program(E: Sparse, is_signed: Mask) -> Array | None:
    from scipy.optimize import linprog  # takes longer to import than most problems to solve

    bounds = np.where(is_signed[:, None], [0, 1], [-_LARGEST_FREE_ENTRY, _LARGEST_FREE_ENTRY])
    # Presolving is the last resort, since it is slow and trips over nearly repeated equations.
    for presolve in (False, True):
        answer = linprog(
            -is_signed.astype(float),
            A_eq=E,
            b_eq=np.zeros(E.shape[0]),
            bounds=bounds,
            method="highs-ds",
            options={"maxiter": _most_pivots(E), "presolve": presolve},
        )
        if answer.status == 0:
            return _shortest(E, answer.x, is_signed) if -answer.fun > 1e-3 else None
        if answer.status == 1:
            break
    return None


def _most_pivots(E: Sparse) -> int:
    """The search may do about as much work as a solve of this much data."""
    return max(sum(E.shape), int(min(_MOST_PIVOTS, _PIVOT_WORK / max(1, E.nnz))))


def _shortest(E: Sparse, u: Array, is_signed: Mask) -> Array:
    """Shorten the free entries, which may have drifted to their bounds and outweigh the rest."""
    from scipy.optimize import linprog

    if largest_entry(u) < 100:
        return u
    F, count = E[:, np.flatnonzero(~is_signed)], int((~is_signed).sum())
    signed = u[is_signed].clip(0)
    answer = linprog(
        np.append(np.ones(2 * count), np.zeros(len(signed))),
        A_eq=sp.hstack([F, -F, E[:, np.flatnonzero(is_signed)]]),
        b_eq=np.zeros(E.shape[0]),
        bounds=[(0, None)] * (2 * count) + [(w / 2 if w > 1e-6 else 0, None) for w in signed],
        method="highs-ds",
        options={"maxiter": _most_pivots(E)},
    )
    if answer.status != 0:
        return u
    return np.append(answer.x[:count] - answer.x[count : 2 * count], answer.x[2 * count :])


def _verified(E: Sparse, u: Array, is_signed: Mask) -> Array | None:
    """Return a nearby u that is exact once each entry of E moves by at most a relative `_EXACT`."""
    from scipy.sparse.linalg import lsmr

    for _ in range(4):
        u = np.where(np.where(is_signed, u, np.abs(u)) > _ZERO * largest_entry(u), u, 0.0)
        miss, terms = E @ u, abs(E) @ np.abs(u)
        if (np.abs(miss) <= _EXACT * terms).all():
            return u if u.any() else None
        used = np.flatnonzero(u)
        u[used] -= lsmr(E[:, used], miss, atol=1e-10, btol=1e-10, maxiter=20 * len(used) + 50)[0]
    return None
