"""From an iterate of the max-cut relaxation: a cut, and a bound on all cuts."""

from typing import NamedTuple

import numpy as np

from solver_core.algebra import Array, Mask
from solver_core.problem import Graph, Problem


class Cut(NamedTuple):
    sides: Mask  # of each vertex
    weight: float


def best_cut(graph: Graph, X: Array, hyperplanes: int) -> Cut:
    """Goemans and Williamson: with X = VVᵀ, a random hyperplane parts the rows of V.

    The hyperplanes are always the same ones, so the cut changes only with X.
    """
    try:
        V = np.linalg.cholesky(X)
    except np.linalg.LinAlgError:
        eigenvalues, Q = np.linalg.eigh(X)
        V = Q * np.sqrt(eigenvalues.clip(0))
    sides = np.random.default_rng(0).standard_normal((hyperplanes, graph.n)) @ V.T > 0
    cuts = (Cut(side, float(graph.weights @ (side[graph.u] != side[graph.v]))) for side in sides)
    return max(cuts, key=lambda cut: cut.weight)


def cut_bound(problem: Problem, y: Array) -> float:
    """It holds for any y: a cut's X has diag X = 1, so C•X ≥ Σyᵢ + n·λmin(C − Diag y)."""
    least = problem.layout.eigenvalues(problem.flat_C - y @ problem.flat_A).min()
    return -float(y.sum() + problem.n * least)
