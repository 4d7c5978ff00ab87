"""CVXPY models that are healthy, with their values, and models that need good advice."""

import cvxpy as cp
import numpy as np


def huge_bound():
    x = cp.Variable(2, name="x")
    return cp.Problem(cp.Minimize(cp.sum(x)), [x >= 1, x <= 1e100]), 2


def perspective():
    x, s = cp.Variable(name="x"), cp.Variable(nonneg=True, name="s")
    return cp.Problem(cp.Minimize(cp.perspective(cp.square(x), s)), [x >= 2, s <= 0.5]), 8


def concave_quadratic():
    x = cp.Variable(name="x")
    return cp.Problem(cp.Maximize(x - 1e-6 * cp.square(x))), 250_000


def gram_of_differences():
    """The points may be moved together at no cost, which is harmless."""
    G, (x, y, gx, gy) = cp.Variable((4, 4), PSD=True, name="G"), np.eye(4)
    d, g = x - y, gx - gy
    rules = [d @ G @ d <= 1, (g - 0.1 * d) @ G @ (d - g) >= 0]
    return cp.Problem(cp.Maximize((d - g) @ G @ (d - g)), rules), 0.81


def made_up_constraint():
    """CVXPY adds an equation for the symmetry of X, which repeats the user's."""
    X = cp.Variable((2, 2), name="X")
    return cp.Problem(cp.Minimize(cp.lambda_max(X)), [np.array([[2.0, 1], [1, 2]]) == X]), 3


HEALTHY = [huge_bound, perspective, concave_quadratic, gram_of_differences, made_up_constraint]


def chain_in_si_units(states=1, gain=1, rows=1, masses=6):
    """The arguments are factors: on P's rows and columns, on gamma, and on the inequality's."""
    one = np.eye(masses)
    K = 2e5 * (2 * one - np.eye(masses, k=1) - np.eye(masses, k=-1))
    A = np.block([[0 * one, one], [-K / 1e-3, -500 * one]])
    B, C = 1e3 * np.eye(2 * masses)[:, -1:], 1e6 * np.eye(2 * masses)[:1]
    new_P = cp.Variable((2 * masses,) * 2, symmetric=True, name="P")
    D, E = np.diag(states * np.ones(2 * masses)), np.diag(rows * np.ones(2 * masses + 2))
    P, gamma, zero = D @ new_P @ D, gain * cp.Variable((1, 1), name="gamma"), np.zeros((1, 1))
    M = E @ cp.bmat([[A.T @ P + P @ A, P @ B, C.T], [B.T @ P, -gamma, zero], [C, zero, -gamma]]) @ E
    rules = [(new_P >> 0).set_label("definite"), ((M + M.T) / 2 << 0).set_label("bounded real")]
    return cp.Problem(cp.Minimize(gamma[0, 0]), rules)


def tight_input_limit(room=0):
    rng, n = np.random.default_rng(3), 8
    A, B = rng.normal(size=(n, n)) / 2, rng.normal(size=(n, 2))
    Q, Y = cp.Variable((n, n), symmetric=True, name="Q"), cp.Variable((2, n), name="Y")
    products = [(A + 0.02 * rng.normal(size=(n, n))) @ Q + B @ Y for _ in range(25)]
    rules = [(M + M.T + Q << 0).set_label(f"decay {i}") for i, M in enumerate(products)]
    limit = cp.bmat([[Q, Y.T], [Y, np.eye(2)]]) >> -room * np.eye(n + 2)
    rules += [(Q >> np.eye(n)).set_label("size"), limit.set_label("input limit")]
    return cp.Problem(cp.Minimize(cp.trace(Q)), rules)


def three_bad_entries():
    R = cp.Variable((30, 30), symmetric=True, name="R")
    i, j, v = list(range(29)), list(range(1, 30)), [0.1] * 29
    i[17:17], j[17:17], v[17:17] = [3, 11, 3], [11, 22, 22], [0.85, 0.8, -0.7]
    views = (R[i, j] == np.array(v)).set_label("views")
    rules = [R >> 0, (cp.diag(R) == 1).set_label("unit"), views]
    return cp.Problem(cp.Minimize(cp.norm(R - np.eye(30), "fro")), rules)
