"""CVXPY models that invite a false verdict. Each comes with its optimal value or its status."""

import cvxpy as cp
import numpy as np


def gramian():
    """The solution is merely large."""
    A, X = np.array([[0.9, 1e5], [0.0, 0.9]]), cp.Variable((2, 2), PSD=True, name="X")
    rules = [X - A @ X @ A.T >> np.eye(2)]
    return cp.Problem(cp.Minimize(cp.trace(X)), rules), 2 / 0.19 + 1e10 * 1.81 / 0.19**3


def tiny_rows():
    """Each row is tiny, and so is its right-hand side."""
    x = cp.Variable(3, name="x")
    return cp.Problem(cp.Minimize(cp.norm(x)), [1e-12 * x[0] >= 3e-12, 1e-12 * x[1] >= 4e-12]), 5


def large_square():
    """The t of [t, xᵀ; x, I] reaches 1e15."""
    x = cp.Variable(2, name="x")
    return cp.Problem(cp.Maximize(3 * x[0] + 5 * x[1] - 1e-7 * cp.sum_squares(x)), [x >= 0]), 8.5e7


def both_sides_infeasible():
    """The model and its dual are both infeasible."""
    x = cp.Variable(2, name="x")
    return cp.Problem(cp.Maximize(x[0]), [x[1] >= 1, x[1] <= 0]), "infeasible"


def imaginary_beside_large():
    """An imaginary right-hand side is meant, although another entry is huge."""
    z = cp.Variable(2, complex=True, name="z")
    return cp.Problem(cp.Maximize(cp.imag(z[1])), [z == np.array([2e14, 1j])]), 1


def real_block_beside_complex():
    """A real block with a huge diagonal resembles the real form of a complex one."""
    x, t, z = cp.Variable(name="x"), cp.Variable(name="t"), cp.Variable(complex=True, name="z")
    rules = [cp.bmat([[1e15 * t, x], [x, 1e15 * t]]) >> 0, t == 1e-15, x <= 5, z == 1j]
    return cp.Problem(cp.Maximize(x), rules), 1


def frank_wolfe(steps=10):
    """The worst case of ten steps of the Frank-Wolfe method."""
    basis = iter(np.eye(2 * steps + 6))
    (best, start, g_best, n_start, n_last), corners, slopes = (
        [next(basis) for _ in range(k)] for k in (5, steps, steps + 1)
    )
    G, path = cp.Variable((2 * steps + 6,) * 2, PSD=True, name="G"), [start]
    for k, corner in enumerate(corners):
        path.append((k * path[-1] + 2 * corner) / (k + 2))
    smooth = list(zip([best, *path], [g_best, *slopes], strict=True))
    in_set = [
        (best, -g_best),
        (start, n_start),
        *zip(corners, [-g for g in slopes[:-1]], strict=True),
        (path[-1], n_last),
    ]
    f, rules = cp.Variable(len(smooth), name="f"), []
    for i, (x, g) in enumerate(smooth):
        rules += [
            f[i] >= f[j] + h @ G @ (x - y) + (g - h) @ G @ (g - h) / 2
            for j, (y, h) in enumerate(smooth)
            if i != j
        ]
    for i, (x, normal) in enumerate(in_set):
        for j, (y, _) in enumerate(in_set):
            rules += [normal @ G @ (y - x) <= 0, (x - y) @ G @ (x - y) <= 1] * (i != j)
    return cp.Problem(cp.Maximize(f[-1] - f[0]), rules), 0.07828955


def in_random_units(seed, decades, status="optimal"):
    """A random model whose rows, variables and objective are each rescaled by up to 10^±decades.

    Return it with the factor of its objective. The seed alone decides the model itself.
    """
    rng, units = np.random.default_rng(seed), np.random.default_rng([seed, 1])

    def factors(*shape):
        return 10.0 ** units.uniform(-decades, decades, shape)

    def sparse(*shape):
        return rng.normal(size=shape) * (rng.random(shape) < 0.7)

    def rows(expression):
        return cp.multiply(factors(*expression.shape), expression)

    n = rng.integers(3, 8)
    x, inside = cp.multiply(factors(n), cp.Variable(n, name="x")), rng.normal(size=n)
    step, cost = x - inside, rng.normal(size=n) @ x
    rules = [rows(3 - step) >= 0, rows(3 + step) >= 0]
    has_equations, has_rows, has_norm, has_square, has_lmi, has_matrix = rng.random(6) < 0.5
    if has_equations:
        rules.append(rows(sparse(2, n) @ step) == 0)
    if has_rows:
        rules.append(rows(sparse(n, n) @ step - rng.random(n)) <= 0)
    if has_norm:
        factor = factors()
        rules.append(cp.norm(factor * (sparse(3, n) @ step)) <= factor * (1 + step[0]))
    if has_square:
        cost += cp.sum_squares(sparse(3, n) @ x)
    if has_lmi:
        pencil = sum(step[i] * (F + F.T) for i, F in enumerate(sparse(n, 3, 3)))
        d = factors(3) ** 0.5
        rules.append(cp.multiply(np.outer(d, d), np.eye(3) + pencil) >> 0)
    if has_matrix:
        d, F = factors(3) ** 0.5, rng.normal(size=(3, 3))
        X = cp.multiply(np.outer(d, d), cp.Variable((3, 3), PSD=True, name="X"))
        rules.append(rows(cp.diag(X) - 1 - step[:3] / 4) == 0)
        cost += cp.trace(F @ X)
    if status == "infeasible":
        rules.append(rows(cp.sum(step) - 3.5 * n) >= 0)
    if status == "unbounded":
        t = factors() * cp.Variable(name="t")
        rules.append(rows(t - step[0]) >= 0)
        cost -= t
    factor = factors()
    return cp.Problem(cp.Minimize(factor * cost), rules), factor
