"""Classic problems about a given matrix or polynomial."""

import numpy as np
import scipy.sparse as sp
from numpy.polynomial import Chebyshev

from solver_core.linalg import Array, Indices
from solver_core.problem import Entries, Origin, Problem
from solver_core.problem.conic import AffineArray, Names


def least_eigenvalue(B: Array, name: str) -> Problem:
    n = len(B)
    i, j = np.triu_indices(n)
    entries = [Entries.of(0, i, j, B[i, j]), Entries.of(1, np.arange(n), np.arange(n), 1.0)]
    origin = Origin("least eigenvalue: min C•X with Tr X = 1", constraint_names=Names.of(["trace"]))
    return Problem([n], Entries.join(entries), np.ones(1), name=name, origin=origin)


def nearest_correlation(B: Array, name: str) -> Problem:
    """min ‖R − B‖_F over R ⪰ 0 with a unit diagonal; B is symmetric with a unit diagonal.

    In (D), y is R above the diagonal and then t. Block 1 is R, and block 2 is the arrow matrix that
    says t ≥ ‖R − B‖_F.
    """
    n, (i, j) = len(B), np.triu_indices(len(B), 1)
    count = len(i)
    numbers, arrow = np.arange(count) + 1, n + np.arange(count + 1)
    entries = [
        Entries.of(0, np.arange(n), np.arange(n), 1.0),
        Entries.of(numbers, i, j, -1.0),
        Entries.of(0, n, arrow[1:], -np.sqrt(2) * B[i, j]),
        Entries.of(numbers, n, arrow[1:], -np.sqrt(2)),
        Entries.of(count + 1, arrow, arrow, -1.0),
    ]
    R = _symmetric_variable("R", n, i, j, count + 1, np.eye(n))
    origin = Origin(
        "nearest correlation matrix: min ‖R − B‖_F",
        "dual",
        -1.0,
        variables=(R,),
        constraint_names=Names.of(["R ⪰ 0", "distance"]),
    )
    b = np.append(np.zeros(count), -1)
    return Problem([n, count + 1], Entries.join(entries), b, name=name, origin=origin)


def lyapunov(F: Array, name: str) -> Problem:
    """min Tr P with FᵀP + PF ⪯ −I and P ⪰ 0, which is feasible just if ẋ = Fx is stable.

    In (D), y is P's upper triangle. Block 1 is P and block 2 is −I − FᵀP − PF.
    """
    n, (i, j) = len(F), np.triu_indices(len(F))
    numbers, index = np.arange(len(i)) + 1, np.arange(n)
    entries = [Entries.of(0, n + index, n + index, -1.0), Entries.of(numbers, i, j, -1.0)]
    # P = e_a e_bᵀ puts F's row b into row a of PF; the mirror image belongs to FᵀP.
    for a, b, number in ((i, j, numbers), (j[i != j], i[i != j], numbers[i != j])):
        values = F[b] * np.where(a[:, None] == index, 2.0, 1.0)
        entries.append(Entries.of(number[:, None], n + a[:, None], n + index, values))
    P = _symmetric_variable("P", n, i, j, len(i), np.zeros((n, n)))
    origin = Origin(
        "Lyapunov: min Tr P with FᵀP + PF ⪯ −I, P ⪰ 0",
        "dual",
        -1.0,
        variables=(P,),
        constraint_names=Names.of(["P ⪰ 0", "decay"]),
    )
    return Problem(
        [n, n], Entries.join(entries), np.where(i == j, -1.0, 0), name=name, origin=origin
    )


def _symmetric_variable(
    name: str, n: int, i: Indices, j: Indices, m: int, offset: Array
) -> AffineArray:
    """Return offset plus the symmetric matrix that has y_k at (i_k, j_k)."""
    places, numbers = np.append(i * n + j, j * n + i), np.tile(np.arange(len(i)), 2)
    weights = np.tile(np.where(i == j, 0.5, 1.0), 2)
    matrix = sp.csr_array((weights, (places, numbers)), shape=(n * n, m))
    return AffineArray(name, (n, n), matrix, offset.ravel())


def polynomial_minimum(coefficients: Array, name: str) -> Problem:
    """max γ with p − γ = zᵀXz and X ⪰ 0, where p = Σ c_k T_k has the even degree 2d.

    z holds the Chebyshev polynomials T₀ to T_d, which stay well conditioned where powers do not.
    Since T_i T_j = (T_{i+j} + T_{|i−j|})/2, matching T_k gives constraint k, and T₀ gives γ.
    """
    size = len(coefficients) // 2 + 1
    i, j = np.triu_indices(size)
    entries = Entries.join([Entries.of(i + j, i, j, 0.5), Entries.of(j - i, i, j, 0.5)])
    description = "sum of squares: max γ with p − γ a sum of squares"
    origin = Origin(description, sign=-1.0, constant=float(coefficients[0]))
    return Problem([size], entries, coefficients[1:], name=name, origin=origin)


def random_polynomial(rng: np.random.Generator, half_degree: int) -> Chebyshev:
    return Chebyshev(np.append(rng.standard_normal(2 * half_degree), 2.0))
