"""The paper's constants and bounds."""

import math
from typing import TypeVar

from solver_core.linalg import Array

Real = TypeVar("Real", float, Array)

PAPER_TAU = 1 / 5


def paper_theta(n: int) -> float:
    """Return θ = 1/(15n) of (4.22). That fails for n = 1, so there n = 2 is used."""
    return 1 / (15 * max(n, 2))


def iteration_bound(theta: float, initial_error: float, eps: float) -> int:
    """Return Theorem 4.11's bound, (1/θ) log(max{Tr(X⁰S⁰), ‖r_p⁰‖, ‖R_d⁰‖}/ε).

    Tr(XS) lags nμ by two iterations, which the bound's own slack covers once the logarithm is 4.
    """
    logarithm = math.log(initial_error) - math.log(eps)
    return 0 if logarithm <= 0 else math.ceil(logarithm / theta) + (2 if logarithm < 4 else 0)


def trace_bound(delta: Real, n: int, zeta: Real) -> Real:
    """Lemma 4.10: Tr(X + S) ≤ (1 + (1 + δ)²)nζ, if some solution has X* + S* ⪯ ζI."""
    return (1 + (1 + delta) ** 2) * n * zeta
