"""A cut, and a bound on all cuts, from an iterate of the max-cut relaxation."""

from typing import NamedTuple

import numpy as np

from solver_core.linalg import Array, Mask
from solver_core.problem import Graph, Problem


class Cut(NamedTuple):
    in_first_set: Mask  # for each vertex
    weight: float


def best_cut(graph: Graph, X: Array, hyperplanes: int) -> Cut:
    """Round X as Goemans and Williamson do: with X = VVᵀ, hyperplanes part the rows of V.

    The random hyperplanes are always the same ones, so the cut changes only with X.
    """
    try:
        V = np.linalg.cholesky(X)
    except np.linalg.LinAlgError:
        eigenvalues, Q = np.linalg.eigh(X)
        V = Q * np.sqrt(eigenvalues.clip(0))
    sets = np.random.default_rng(0).standard_normal((hyperplanes, graph.n)) @ V.T > 0
    cuts = (Cut(each, float(graph.weights @ (each[graph.u] != each[graph.v]))) for each in sets)
    return max(cuts, key=lambda cut: cut.weight)


def cut_bound(problem: Problem, y: Array) -> float:
    """Bound all cuts from any y: a cut's X has diag X = 1, so C•X ≥ Σyᵢ + n·λmin(C − Diag y)."""
    least = problem.layout.eigenvalues(problem.flat_C - y @ problem.flat_A).min()
    return -float(y.sum() + problem.n * least)
