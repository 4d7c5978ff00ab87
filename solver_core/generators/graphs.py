"""Two relaxations on a graph."""

import numpy as np

from solver_core.conic import Names
from solver_core.problem import Entries, Graph, Origin, Problem, limits


def random_graph(rng: np.random.Generator, n: int, degree: int) -> Graph:
    """About n·degree/2 edges, or all that there are."""
    pairs = n * (n - 1) // 2
    chosen = np.sort(rng.choice(pairs, min(pairs, n * degree // 2), replace=False))
    v = ((1 + np.sqrt(1 + 8 * chosen)) // 2).astype(np.intp)
    return Graph(n, chosen - v * (v - 1) // 2, v, np.ones(len(chosen)))


def max_cut(graph: Graph, name: str) -> Problem:
    n, u, v, weights = graph
    vertices = np.arange(n)
    degrees = np.bincount(u, weights, n) + np.bincount(v, weights, n)
    entries = [
        Entries.of(0, vertices, vertices, -degrees / 4),
        Entries.of(0, u, v, weights / 4),
        Entries.of(vertices + 1, vertices, vertices, 1.0),
    ]
    origin = Origin(
        "max-cut: max L/4•X with diag X = 1",
        sign=-1.0,
        constraint_names=Names.numbered("vertex ", n),
        graph=graph,
        is_max_cut=True,
    )
    return Problem([n], Entries.join(entries), np.ones(n), name=name, origin=origin)


def lovasz_theta(graph: Graph, name: str) -> Problem:
    n, u, v, _ = graph
    limits.check_memory(limits.solving_bytes(len(u) + 1, n * n), "the Lovász number")
    vertices = np.arange(n)
    entries = [
        Entries.of(0, *np.triu_indices(n), -1.0),
        Entries.of(1, vertices, vertices, 1.0),
        Entries.of(np.arange(len(u)) + 2, u, v, 0.5),
    ]
    edges = Names([f"edge {vertex + 1}–" for vertex in range(n)], u, v + 1)
    origin = Origin(
        "Lovász θ: max Σ Xᵢⱼ with Tr X = 1, Xᵢⱼ = 0 on edges",
        sign=-1.0,
        constraint_names=Names.join([Names.of(["trace"]), edges]),
        graph=graph,
    )
    return Problem(
        [n], Entries.join(entries), np.append(1, np.zeros(len(u))), name=name, origin=origin
    )


GRAPH_PROBLEMS = {"maxcut": max_cut, "theta": lovasz_theta}
