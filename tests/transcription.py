"""The paper's algorithm written out literally, with dense matrices and matrix square roots."""

import numpy as np


def dense(problem):
    """(C, A, b) with each matrix as one n × n array."""
    matrices, rows, columns, values = problem.entries()
    data = np.zeros((problem.m + 1, problem.n, problem.n))
    data[matrices, rows, columns] = data[matrices, columns, rows] = values
    return data[0], data[1:], problem.b


def power(B, exponent):
    values, Q = np.linalg.eigh(B)
    return (Q * values**exponent) @ Q.T


def variance(X, S, mu):
    """D and V."""
    X_root = power(X, 0.5)
    P = X_root @ power(X_root @ S @ X_root, -0.5) @ X_root  # (3.6)
    D = power(P, 0.5)
    return D, D @ S @ D / np.sqrt(mu)  # (3.7)


def paper_step(C, A, b, zeta, X, y, S, nu, theta, kernel="quadratic"):
    """(X⁺, y⁺, S⁺, D_X, D_S)."""
    m, n, _ = A.shape
    identity, mu = np.eye(n), nu * zeta**2
    r_p0, R_d0 = b - np.tensordot(A, zeta * identity), C - zeta * identity
    D, V = variance(X, S, mu)
    R = identity - V if kernel == "quadratic" else np.linalg.inv(V) - V  # (3.13), (3.10)
    A_bar = (D @ A @ D).reshape(m, -1)
    Z_bar = D @ (theta * nu * R_d0) @ D / np.sqrt(mu)
    right = theta * nu * r_p0 - np.sqrt(mu) * A_bar @ (R - Z_bar).ravel()
    dy = np.linalg.solve(A_bar @ A_bar.T, right)
    D_S = Z_bar - (dy @ A_bar).reshape(n, n) / np.sqrt(mu)
    D_X = R - D_S
    dX, dS = np.sqrt(mu) * D @ D_X @ D, theta * nu * R_d0 - np.tensordot(dy, A, 1)
    return X + (dX + dX.T) / 2, y + dy, S + dS, D_X, D_S  # (3.14)


def paper_iterates(C, A, b, zeta, kernel="quadratic", theta=None):
    """(X, y, S, δ) for k = 0, 1, …"""
    m, n, _ = A.shape
    identity, theta = np.eye(n), theta or 1 / (15 * max(n, 2))
    X, y, S, nu = zeta * identity, np.zeros(m), zeta * identity, 1.0
    while True:
        yield X, y, S, np.linalg.norm(identity - variance(X, S, nu * zeta**2)[1])  # (3.8)
        X, y, S, _, _ = paper_step(C, A, b, zeta, X, y, S, nu, theta, kernel)
        nu *= 1 - theta
