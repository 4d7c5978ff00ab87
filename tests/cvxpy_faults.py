"""CVXPY models as a newcomer would write them, each with one thing wrong."""

import cvxpy as cp
import numpy as np


def correlations():
    """Stocks move with both bonds and gold, which are said to move against each other."""
    R = cp.Variable((4, 4), symmetric=True, name="R")
    views = {
        "stocks with bonds": R[0, 1] >= 0.8,
        "oil with stocks": R[0, 3] >= 0.3,
        "stocks with gold": R[0, 2] >= 0.7,
        "bonds against gold": R[1, 2] <= -0.4,
        "oil with gold": R[2, 3] <= 0.6,
    }
    constraints = [(R >> 0).set_label("semidefinite"), (cp.diag(R) == 1).set_label("unit diagonal")]
    constraints += [view.set_label(label) for label, view in views.items()]
    return cp.Problem(cp.Minimize(cp.norm(R - np.eye(4), "fro")), constraints)


def switched_system():
    """A common Lyapunov function is sought, but one mode is unstable."""
    modes = {
        "cruise": [[-1, 1, 0], [0, -2, 1], [0, 0, -1]],
        "climb": [[-2, 0, 1], [1, -1, 0], [0, 0, -3]],
        "stall": [[-1, 2, 0], [1, -1, 0], [0, 1, -2]],
        "descent": [[-1, 0, 0], [1, -1, 1], [0, -1, -2]],
    }
    P = cp.Variable((3, 3), symmetric=True, name="P")
    decays = [
        (np.transpose(A) @ P + P @ np.array(A) << -np.eye(3)).set_label(f"{name} decays")
        for name, A in modes.items()
    ]
    return cp.Problem(cp.Minimize(cp.trace(P)), [P >> np.eye(3), *decays])


def sum_of_squares():
    """The least value of x⁴ − 3x² + x, in a basis that goes up to x³ and so is too long."""
    Q, bound = cp.Variable((4, 4), PSD=True, name="Q"), cp.Variable(name="bound")
    matches = [
        (sum(Q[i, d - i] for i in range(4) if 0 <= d - i < 4) == wanted).set_label(f"x^{d}")
        for d, wanted in enumerate([-bound, 1, -3, 0, 1, 0, 0])
    ]
    return cp.Problem(cp.Maximize(bound), matches)


def quantum_state():
    """The measured spins of the first of two qubits lie outside the Bloch ball."""
    one, X, Y, Z = np.eye(2), np.eye(2)[::-1], np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
    rho = cp.Variable((4, 4), hermitian=True, name="rho")
    readings = {"XI": (X, one, 0.8), "IZ": (one, Z, 0.2), "YI": (Y, one, 0.7), "ZZ": (Z, Z, 0.1)}
    constraints = [(rho >> 0).set_label("positive"), (cp.trace(rho) == 1).set_label("normalised")]
    constraints += [
        (cp.real(cp.trace(np.kron(first, second) @ rho)) == mean).set_label(f"<{name}>")
        for name, (first, second, mean) in readings.items()
    ]
    return cp.Problem(cp.Minimize(cp.real(cp.trace(np.kron(X, X) @ rho))), constraints)


def unbounded_portfolio():
    """Nothing limits borrowing in order to hold the safe asset."""
    risky = cp.Variable(3, name="risky")
    safe, loan = cp.Variable(name="safe"), cp.Variable(name="loan", nonneg=True)
    gain = np.array([0.08, 0.1, 0.12]) @ risky + 0.03 * safe - 0.02 * loan
    risk = cp.norm(cp.multiply([0.1, 0.2, 0.3], risky))
    return cp.Problem(cp.Maximize(gain), [cp.sum(risky) + safe == 1 + loan, risk <= 0.1])


def badly_scaled_beam():
    """One constraint is in pascals, and the others are in units near 1."""
    area = cp.Variable(3, name="area")
    stiffness = cp.bmat([[area[0] + area[1], -area[1]], [-area[1], area[1] + area[2]]])
    constraints = [
        (stiffness >> np.eye(2)).set_label("stiff enough"),
        (2.1e9 * area[0] + 0.7e9 * area[2] >= 4e9).set_label("load in pascals"),
        (area >= 0.1).set_label("thinnest"),
        (area <= 5).set_label("thickest"),
    ]
    return cp.Problem(cp.Minimize(np.array([1, 2, 1.5]) @ area), constraints)
