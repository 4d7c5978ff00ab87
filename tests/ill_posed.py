"""Ill-posed problems with known answers: a hidden face, gap or weak infeasibility.

Each is built as dense C, A, b with block sizes, and with the answer that each side has.
"""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pytest
from scipy.linalg import block_diag

from solver_core import Problem
from solver_core.problem import Origin

KINDS = ("face", "gap", "weak")


class Planted(NamedTuple):
    sizes: list
    C: np.ndarray
    A: np.ndarray
    b: np.ndarray
    primal: float  # min C•X; ∞ if (P) is infeasible, and None if it is not known
    dual: float  # max bᵀy; −∞ if (D) is infeasible

    def problem(self, side):
        starts = np.cumsum([0, *self.sizes])

        def blocks(M):
            return [(M + M.T)[i:j, i:j] / 2 for i, j in pairwise(starts)]

        problem = Problem.from_arrays(blocks(self.C), [blocks(M) for M in self.A], self.b)
        problem.origin = replace(Origin(), side=side)
        return problem


def _cell(n, i, j):
    M = np.zeros((n, n))
    M[i, j] = M[j, i] = 1.0
    return M


def _symmetric(rng, n):
    half = rng.standard_normal((n, n))
    return half + half.T


def healthy(rng, n):
    """Around a strictly complementary solution, with a bounded feasible set."""
    Q, rank = np.linalg.qr(rng.standard_normal((n, n)))[0], rng.integers(1, n)
    weights = rng.uniform(0.5, 2, n)
    X, S = ((Q * weights * part) @ Q.T for part in (np.arange(n) < rank, np.arange(n) >= rank))
    inside = np.trace(X) / n * np.eye(n) - X  # X + inside is feasible too
    A = [_symmetric(rng, n) for _ in range(n - 1)]
    A = np.array(
        [np.eye(n), *(M - inside * np.vdot(M, inside) / np.vdot(inside, inside) for M in A)]
    )
    C = S + np.tensordot(rng.standard_normal(n), A, 1)
    return Planted([n], C, A, np.tensordot(A, X), np.vdot(C, X), np.vdot(C, X))


def _chain(rng, depth, n):
    """X₁₁ = 0, then Xₖₖ = a multiple of an entry in row k − 1: the first `depth` rows vanish."""
    links = [
        _cell(n, k, k) + rng.uniform(0.5, 2) * _cell(n, k - 1, rng.integers(depth, n))
        for k in range(1, depth)
    ]
    return [_cell(n, 0, 0), *links]


def face(rng, depth):
    """A healthy problem in the last rows, and data of no consequence in those that vanish."""
    inner = healthy(rng, int(rng.integers(2, 5)))
    n = depth + inner.sizes[0]

    def padded(M):
        whole = _symmetric(rng, n)
        whole[depth:, depth:] = M
        return whole

    A = np.array([*_chain(rng, depth, n), *map(padded, inner.A)])
    return Planted([n], padded(inner.C), A, np.append(np.zeros(depth), inner.b), inner.primal, None)


def gap(rng, depth):
    """With row `depth` zero, X_pp + 2X_depth,last = 1 costs X_pp; (D) sees no such cost."""
    n, cost = depth + 2, rng.uniform(0.5, 5)
    links = [_cell(n, k, k) + _cell(n, k - 1, n - 1) for k in range(1, depth)]
    A = np.array([_cell(n, 0, 0), *links, _cell(n, depth, depth) + _cell(n, depth - 1, n - 1)])
    return Planted([n], cost * _cell(n, depth, depth), A, np.eye(depth + 1)[-1], cost, 0.0)


def weak(rng, depth):
    """An entry in a row that vanishes must not be zero."""
    n = depth + int(rng.integers(1, 3))
    A = np.array([*_chain(rng, depth, n), _cell(n, depth - 1, n - 1)])
    return Planted([n], np.eye(n), A, rng.uniform(0.5, 2) * np.eye(depth + 1)[-1], math.inf, None)


def flipped(planted):
    """The same pair with (P) and (D) exchanged: X = X₀ + N(y) becomes the slack."""
    n = planted.sizes[0]
    cells = np.array([_cell(n, i, j) for i, j in zip(*np.triu_indices(n), strict=True)])
    A = np.tensordot(planted.A, cells, ((1, 2), (1, 2)))
    basic = []  # the first independent columns, so that zeros stay exact where they can
    for column in np.argsort(np.count_nonzero(A, axis=0), kind="stable"):
        if np.linalg.matrix_rank(A[:, [*basic, column]]) > len(basic):
            basic.append(column)
    others = np.setdiff1d(np.arange(len(cells)), basic)
    solved = np.linalg.solve(A[:, basic], np.column_stack([planted.b, A[:, others]]))
    solved[np.abs(solved) < 1e-13] = 0
    X0 = np.tensordot(solved[:, 0], cells[basic], 1)
    N = cells[others] - np.tensordot(solved[:, 1:].T, cells[basic], 1)
    shift = np.vdot(planted.C, X0)
    values = (None if v is None else shift - v for v in (planted.dual, planted.primal))
    return Planted([n], X0, N, np.tensordot(N, planted.C), *values)


def joined(first, second):
    zeros = [np.zeros_like(part.C) for part in (first, second)]
    A = [*(block_diag(M, zeros[1]) for M in first.A), *(block_diag(zeros[0], M) for M in second.A)]
    values = (
        None if None in (mine, other) else mine + other
        for mine, other in zip(first[4:], second[4:], strict=True)
    )
    return Planted(
        first.sizes + second.sizes,
        block_diag(first.C, second.C),
        np.array(A),
        np.append(first.b, second.b),
        *values,
    )


def hidden(rng, planted, spread, mixes, rotates=False):
    """Permuted, with rows and constraints scaled by up to 10^±spread, and perhaps mixed."""
    m, bases = len(planted.b), []
    for n in planted.sizes:
        basis = np.linalg.qr(rng.standard_normal((n, n)))[0] if rotates else np.eye(n)
        bases.append(basis[:, rng.permutation(n)] * 10 ** rng.uniform(-spread / 2, spread / 2, n))
    D, T = block_diag(*bases), np.eye(m)
    if mixes:
        T = np.linalg.qr(rng.standard_normal((m, m)))[0] if mixes == 2 else T + np.eye(m, k=1)
    T = T[rng.permutation(m)] * 10 ** rng.uniform(-spread, spread, (m, 1))
    A = np.tensordot(T, D.T @ planted.A @ D, 1)
    return planted._replace(C=D.T @ planted.C @ D, A=A, b=T @ planted.b)


def ill_posed(seed, kind, deepest=3, spread=1.0, rotates=False):
    """The problem, and the user's optimum: a number, ±∞, or None where it is not known."""
    rng = np.random.default_rng(seed)
    planted = {"face": face, "gap": gap, "weak": weak}[kind](rng, int(rng.integers(1, deepest + 1)))
    if rng.random() < 0.5:
        planted = flipped(planted)
    for _ in range(rng.integers(0, 3)):
        planted = joined(planted, healthy(rng, int(rng.integers(2, 5))))
    planted = hidden(rng, planted, spread, int(rng.integers(0, 3)), rotates)
    side = ("primal", "dual")[rng.integers(2)]
    return planted.problem(side), planted, side


def is_right(result, planted, side):
    """A side whose value is not planted has the other's, or is on the edge of infeasibility."""
    if result.status.is_infeasible:
        value = planted.primal if result.status == "primal_infeasible" else planted.dual
        return value is not None and math.isinf(value)
    value = getattr(planted, side)
    return value is None or result.objective == pytest.approx(value, rel=1e-5, abs=1e-5)
