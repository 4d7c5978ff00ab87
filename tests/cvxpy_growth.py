"""Sparse CVXPY models of any size n, each with a structure that can make the work grow faster."""

import cvxpy as cp
import numpy as np
import scipy.sparse as sp


def _normal(*shape):
    return np.random.default_rng(0).normal(size=shape)


def budget_row(n):
    """One row holds every variable."""
    w = cp.Variable(n, name="w")
    return cp.Problem(cp.Maximize(_normal(n) @ w), [cp.norm1(w) <= 10, w <= 1, w >= -1])


def long_norm(n):
    w = cp.Variable(n, name="w")
    return cp.Problem(cp.Maximize(_normal(n) @ w - 0.5 * cp.norm(w)), [cp.norm1(w) <= 1])


def control_horizon(n):
    """Eliminating the states would express each by all earlier inputs."""
    x, u = cp.Variable(n, name="x"), cp.Variable(n - 1, name="u")
    rules = [x[1:] == 0.9 * x[:-1] + u, x[0] == 5, cp.abs(u) <= 1]
    return cp.Problem(cp.Minimize(cp.sum_squares(x) + cp.sum_squares(u)), rules)


def staircase(n):
    """A chain of equations, and nothing else."""
    x = cp.Variable(n, name="x")
    return cp.Problem(cp.Minimize(x[0]), [cp.diff(x) == 1, x >= 0])


def minimax(n):
    """One variable is in every row."""
    x = cp.Variable(n, name="x")
    rules = [cp.abs(cp.diff(x)) <= 0.5]
    return cp.Problem(cp.Minimize(cp.norm_inf(x - _normal(n))), rules)


def budget_and_minimax(n):
    """There is a dense row and a dense column, so neither side is free of them."""
    x = cp.Variable(n, name="x")
    rules = [cp.norm1(x) <= n / 10, cp.abs(cp.diff(x)) <= 0.5]
    return cp.Problem(cp.Minimize(cp.norm_inf(x - _normal(n)) + cp.sum(x) / n), rules)


def portfolio(n):
    """A dense equation, and the dense rows of five factors."""
    w, data = cp.Variable(n, name="w"), _normal(6, n)
    risk = cp.sum_squares(data[1:] @ w) + cp.sum_squares(w)
    return cp.Problem(cp.Maximize(data[0] @ w - risk), [cp.sum(w) == 1, w >= 0])


def factor_portfolio(n):
    """A limit on the risk of thirty factors and of each asset's own."""
    w, data = cp.Variable(n, name="w"), _normal(32, n)
    risk = cp.norm(cp.hstack([0.1 * data[2:] @ w, cp.multiply(0.2 + 0.05 * np.sin(data[1]), w)]))
    return cp.Problem(cp.Maximize(0.05 * data[0] @ w), [risk <= 0.1, cp.sum(w) == 1, w >= 0])


def total_variation(n):
    """An image of about n pixels is denoised. Each pixel has a short cone."""
    side = round(n**0.5)
    image, steps = cp.Variable((side, side), name="image"), np.arange(side) > side / 3
    noisy = np.outer(steps, steps) + 0.2 * _normal(side, side)
    return cp.Problem(cp.Minimize(cp.sum_squares(image - noisy) + 0.3 * cp.tv(image)))


def inventory(n):
    """A chain of equations whose variables are all bounded."""
    stock, made = cp.Variable(n + 1, name="stock"), cp.Variable(n, name="made")
    demand, price = 1 + np.sin(_normal(2, n))
    rules = [cp.diff(stock) == made - demand, stock[0] == 2, stock >= 0, made >= 0, made <= 3]
    return cp.Problem(cp.Minimize(price @ made + cp.sum(stock) / 10), rules)


def tracking(n):
    """A double integrator, whose states are in no cone but at every tenth step."""
    x, u = cp.Variable((2, n), name="x"), cp.Variable((1, n - 1), name="u")
    A, B = np.array([[1, 0.1], [0, 1]]), np.array([[0.005], [0.1]])
    rules = [x[:, 1:] == A @ x[:, :-1] + B @ u, x[:, 0] == 0, cp.abs(u) <= 1]
    return cp.Problem(cp.Minimize(cp.norm1(x[0, ::10] - _normal(n)[::10]) + cp.norm1(u)), rules)


def docking(n):
    """Only the last of four states' values matters, and the others are in no cone at all."""
    x, u, data = cp.Variable((4, n), name="x"), cp.Variable((1, n - 1), name="u"), _normal(4, 6)
    A = np.linalg.qr(data[:, :4])[0]
    rules = [x[:, 1:] == A @ x[:, :-1] + data[:, 4:5] @ u, x[:, 0] == data[:, 5], x[:, -1] == 0]
    return cp.Problem(cp.Minimize(cp.sum_squares(u)), rules)


def grid_flow(n):
    """A flow of least cost through a square grid of about n nodes, whose equations sum to zero."""
    side = round(n**0.5)
    path, same = (
        sp.eye_array(side - 1, side, k=1) - sp.eye_array(side - 1, side),
        sp.eye_array(side),
    )
    edges = sp.vstack([sp.kron(path, same), sp.kron(same, path)], format="csr")
    flow, supply = cp.Variable(edges.shape[0], name="flow"), _normal(side**2)
    rules = [edges.T @ flow == supply - supply.mean(), cp.abs(flow) <= 5]
    return cp.Problem(cp.Minimize(cp.norm1(flow)), rules)


def trend_filter(n):
    x = cp.Variable(n, name="x")
    return cp.Problem(cp.Minimize(cp.sum_squares(x - _normal(n)) + cp.norm1(cp.diff(x, 2))))


def lasso(n):
    """Each of n observations has three of n/5 features, and all share the intercept."""
    features = sp.diags_array(list(_normal(3, n // 5)), offsets=[0, 1, 2], shape=(n // 5,) * 2)
    x, intercept = cp.Variable(n // 5, name="x"), cp.Variable(name="intercept")
    misfit = sp.vstack([features] * 5) @ x + intercept - _normal(n // 5 * 5)
    return cp.Problem(cp.Minimize(cp.norm(misfit) + 0.01 * cp.norm1(x)))


MODELS = [
    budget_row,
    long_norm,
    control_horizon,
    staircase,
    minimax,
    budget_and_minimax,
    portfolio,
    factor_portfolio,
    total_variation,
    inventory,
    tracking,
    docking,
    grid_flow,
    trend_filter,
    lasso,
]
