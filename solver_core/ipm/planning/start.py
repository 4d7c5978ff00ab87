"""The start that a run takes when the user gives no ζ."""

import math

import numpy as np

from solver_core.linalg import Array, norm, row_norms
from solver_core.problem import Problem

ZETA_GROWTH = 300.0  # about one curved step takes it back
_LARGEST_MODEST_ORDER = 24


def modest_zeta(problem: Problem) -> float:
    """Return a ζ for full steps, where ζI must dominate a solution."""
    return 10 * max(_likely_sizes(problem, row_norms(problem.flat_A), problem.flat_C))


def curved_zeta(problem: Problem) -> float:
    """Return a ζ for curved steps. A generous one costs a step, and a restart costs about ten.

    Without an interior the steps also lengthen with ζ, but the iterates end as large as ζ. So the
    modest one is kept where a restart is quick, where a user's own variables are returned, and
    where (P) plainly has an interior. It is also kept for several blocks, where a generous ζ was
    measured only to cost steps.
    """
    is_small, is_converted = (
        problem.n <= _LARGEST_MODEST_ORDER,
        problem.origin.conversion is not None,
    )
    has_blocks = len(problem.block_sizes) > 1
    is_modest = (
        is_small or is_converted or has_blocks or _has_feasible_multiple_of_identity(problem)
    )
    return modest_zeta(problem) * (1.0 if is_modest else ZETA_GROWTH)


def _has_feasible_multiple_of_identity(problem: Problem) -> bool:
    traces, b = problem.flat_A @ problem.layout.diagonal_matrix(1.0), problem.b
    return norm(norm(b) * traces - norm(traces) * b) <= 1e-9 * norm(b) * norm(traces)


def balanced_start(problem: Problem) -> tuple[float, Array | float]:
    """Return ζ and the balance for damped steps, which start from X and S of unequal sizes."""
    units = problem.units
    xi, eta = _likely_sizes(problem, units.row_norms, units.weights * problem.flat_C)
    return math.sqrt(xi * eta), math.sqrt(xi / eta) * units.squares


def _likely_sizes(problem: Problem, norms: Array, C: Array) -> tuple[float, float]:
    """Return SDPT3's guesses at the sizes of X and S, from the constraints' norms and the cost."""
    b, floor = np.abs(problem.b), max(10.0, math.sqrt(problem.n))
    if problem.log_terms is not None:  # XS = wI, and either of the two may be the small one
        floor = max(floor, float(problem.log_terms.weights.max()))
    ratios = np.maximum((1 + b) / (1 + norms), b / np.where(norms > 0, norms, np.inf))
    xi = min(1e90, max(floor, problem.n * float(ratios.max(initial=0))))
    return xi, max(floor, float(norms.max(initial=0)), norm(C))
