"""Everyday CVXPY models beside Clarabel: all of `problem.solve`, with default settings."""

import itertools
import time
from collections import defaultdict
from statistics import geometric_mean

import cvxpy as cp
import numpy as np

from solver_core.cvxpy import FullNT
from tests.benchmarks.table import print_header, print_row

REPEATS = 3


def nearest_correlation(rng, n=40):
    G = np.corrcoef(rng.standard_normal((n, n))) + 0.2 * rng.standard_normal((n, n))
    X = cp.Variable((n, n), symmetric=True)
    return cp.Problem(cp.Minimize(cp.norm(X - (G + G.T) / 2, "fro")), [X >> 0, cp.diag(X) == 1])


def max_cut(rng, n=50):
    W = np.triu(rng.random((n, n)) < 0.3, 1)
    L = np.diag((W + W.T).sum(axis=1)) - (W + W.T)
    X = cp.Variable((n, n), symmetric=True)
    return cp.Problem(cp.Maximize(cp.trace(L @ X) / 4), [X >> 0, cp.diag(X) == 1])


def h_infinity_norm(rng, n=20):
    A = rng.standard_normal((n, n)) / n**0.5 - 1.5 * np.eye(n)
    B, C = rng.standard_normal((n, 2)), rng.standard_normal((2, n))
    P, gain = cp.Variable((n, n), symmetric=True), cp.Variable()
    bounded_real = cp.bmat([[A.T @ P + P @ A + C.T @ C, P @ B], [B.T @ P, -gain * np.eye(2)]])
    return cp.Problem(cp.Minimize(gain), [P >> 0, bounded_real << 0])


def sum_of_squares(rng, variables=4, half_degree=3):
    powers = itertools.product(range(half_degree + 1), repeat=variables)
    basis = [power for power in powers if sum(power) <= half_degree]
    places = defaultdict(list)
    for (i, left), (j, right) in itertools.product(enumerate(basis), repeat=2):
        places[tuple(np.add(left, right))].append(i * len(basis) + j)
    A = np.zeros((len(places), len(basis) ** 2))
    for row, columns in zip(A, places.values(), strict=True):
        row[columns] = 1
    noise = 0.1 * rng.standard_normal(len(A))
    coefficients = A @ np.eye(len(basis)).ravel() + noise
    Q, bound = cp.Variable((len(basis),) * 2, PSD=True), cp.Variable()
    matched = A @ cp.vec(Q, order="C") + bound * np.eye(len(A))[0] == coefficients
    return cp.Problem(cp.Maximize(bound), [matched])


def quantum_state(rng, n=16, measurements=30):
    def observable():
        M = rng.standard_normal((n, n)) + 1j * rng.standard_normal((n, n))
        return M + M.conj().T

    rho = cp.Variable((n, n), hermitian=True)
    energy, *seen = (observable() for _ in range(1 + measurements))
    constraints = [cp.real(cp.trace(M @ rho)) == np.trace(M).real / n for M in seen]
    objective = cp.Minimize(cp.real(cp.trace(energy @ rho)))
    return cp.Problem(objective, [rho >> 0, cp.trace(rho) == 1, *constraints])


def robust_linear_program(rng, n=30, constraints=20):
    x = cp.Variable(n)
    cones = [
        rng.standard_normal(n) @ x + cp.norm(0.2 * rng.standard_normal((10, n)) @ x) <= 1
        for _ in range(constraints)
    ]
    return cp.Problem(cp.Maximize(rng.standard_normal(n) @ x), [*cones, x >= -1, x <= 1])


def portfolio(rng, n=100):
    returns = 0.1 * rng.standard_normal((2 * n, n)) + 0.1 * rng.standard_normal((2 * n, 1))
    weights = cp.Variable(n)
    utility = 0.1 * rng.random(n) @ weights - 5 * cp.quad_form(weights, np.cov(returns.T))
    return cp.Problem(cp.Maximize(utility), [cp.sum(weights) == 1, weights >= 0])


def least_absolute_deviations(rng, samples=300, n=50):
    A = rng.standard_normal((samples, n))
    b, x = A @ rng.standard_normal(n) + rng.laplace(size=samples), cp.Variable(n)
    return cp.Problem(cp.Minimize(cp.norm1(A @ x - b)))


def inscribed_ellipsoid(rng, n=10, faces=40):
    A, B, centre = rng.standard_normal((faces, n)), cp.Variable((n, n), PSD=True), cp.Variable(n)
    return cp.Problem(cp.Maximize(cp.log_det(B)), [cp.norm(A @ B, axis=1) + A @ centre <= 1])


def experiment_design(rng, n=15, experiments=150):
    V, shares = rng.standard_normal((n, experiments)), cp.Variable(experiments, nonneg=True)
    return cp.Problem(cp.Maximize(cp.log_det(V @ cp.diag(shares) @ V.T)), [cp.sum(shares) == 1])


def graphical_lasso(rng, n=25):
    covariance, P = np.cov(rng.standard_normal((n, 4 * n))), cp.Variable((n, n), symmetric=True)
    loss = cp.trace(covariance @ P) - cp.log_det(P)
    return cp.Problem(cp.Minimize(loss + 0.05 * cp.sum(cp.abs(P))))


def tiny(rng):
    X, C = cp.Variable((3, 3), symmetric=True), rng.standard_normal((3, 3))
    return cp.Problem(cp.Minimize(cp.trace(C @ X)), [X >> 0, cp.trace(X) == 1, X[0, 1] >= 0.1])


MODELS = {
    "tiny: one matrix of order 3": tiny,
    "nearest correlation matrix, order 40": nearest_correlation,
    "max-cut, 50 vertices": max_cut,
    "H∞ norm, 20 states": h_infinity_norm,
    "sum of squares, 4 variables, degree 6": sum_of_squares,
    "quantum state, 4 qubits, 30 measurements": quantum_state,
    "SOCP: robust LP, 30 variables, 20 cones": robust_linear_program,
    "QP: portfolio, 100 assets": portfolio,
    "LP: least absolute deviations, 300 × 50": least_absolute_deviations,
    "log det: ellipsoid in 40 half-spaces, order 10": inscribed_ellipsoid,
    "log det: D-optimal design, 150 experiments, order 15": experiment_design,
    "log det: graphical lasso, order 25": graphical_lasso,
}


def timed(build, solver):
    """The problem is built anew, so that CVXPY has nothing of it cached."""
    problem = build(np.random.default_rng(0))
    began = time.perf_counter()
    problem.solve(solver=solver)
    seconds = time.perf_counter() - began
    assert problem.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE)
    return seconds, problem.value


def main():
    methods = ("adaptive", "predictor-corrector")
    solvers = [cp.CLARABEL, *map(FullNT, methods)]
    print_header("model", "Clarabel, s", *methods, "objectives differ by")
    ratios = []
    for name, build in MODELS.items():
        rounds = [[timed(build, solver) for solver in solvers] for _ in range(REPEATS)]
        (theirs, optimum), *ours = map(min, zip(*rounds, strict=True))
        ratios.append([seconds / theirs for seconds, _ in ours])
        difference = max(abs(value - optimum) for _, value in ours) / (1 + abs(optimum))
        cells = (f"{ratio:.2f}" for ratio in ratios[-1])
        print_row(name, f"{theirs:.3g}", *cells, f"{difference:.0e}")
    means = map(geometric_mean, zip(*ratios, strict=True))
    print_row("geometric mean", "", *(f"{mean:.2f}" for mean in means), "")
