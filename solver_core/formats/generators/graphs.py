"""Relaxations of problems on graphs."""

from decimal import Decimal, localcontext

import numpy as np

from solver_core.formats.long_numbers import EXACT, texts_at
from solver_core.linalg import memory
from solver_core.problem import Entries, Graph, Origin, Problem, limits
from solver_core.problem.conic import NO_LITERALS, Literals, Names

_CLIQUE = 5
_MOST_PLAIN_WEIGHT = 1e13  # a quarter of a smaller whole number has at most 15 digits


def random_graph(rng: np.random.Generator, n: int, degree: int) -> Graph:
    """Return a graph with about n·degree/2 edges, or with all that there can be."""
    pairs = n * (n - 1) // 2
    chosen = np.sort(rng.choice(pairs, min(pairs, n * degree // 2), replace=False))
    v = ((1 + np.sqrt(1 + 8 * chosen)) // 2).astype(np.intp)
    return Graph(n, chosen - v * (v - 1) // 2, v, np.ones(len(chosen)))


def max_cut(graph: Graph, name: str, long_weights: Literals = NO_LITERALS) -> Problem:
    """Build the relaxation. `long_weights` are literals by the ordinals of their edges."""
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
        literals=_exact_costs(graph, long_weights),
        is_exact=True,
    )
    return Problem([n], Entries.join(entries), np.ones(n), name=name, origin=origin)


def _exact_costs(graph: Graph, long_weights: Literals) -> Literals:
    """List the entries of C = −L/4, unless the weights are whole and their doubles are exact."""
    n, u, v, weights = graph
    is_whole = not long_weights.size and (weights == np.rint(weights)).all()
    if is_whole and np.abs(weights).sum() < _MOST_PLAIN_WEIGHT:
        return NO_LITERALS
    written = texts_at(long_weights, weights, np.arange(len(weights))).exact_texts()
    diagonal = [Decimal(0)] * n
    with localcontext(EXACT):
        factor = Decimal("0.25")
        quarters = [Decimal(text) * factor for text in written]
        for i, j, quarter in zip(u.tolist(), v.tolist(), quarters, strict=True):
            diagonal[i] -= quarter
            diagonal[j] -= quarter
    places = 0, np.append(u, np.arange(n)), np.append(v, np.arange(n))
    return Literals.of_texts(places, [str(number) for number in quarters + diagonal])


def lovasz_theta(graph: Graph, name: str) -> Problem:
    n, u, v, _ = graph
    memory.check_memory(limits.solving_bytes(len(u) + 1, n * n), "the Lovász number")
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
        is_exact=True,
    )
    return Problem(
        [n], Entries.join(entries), np.append(1, np.zeros(len(u))), name=name, origin=origin
    )


GRAPH_PROBLEMS = {"maxcut": max_cut, "theta": lovasz_theta}


def chain(rng: np.random.Generator, count: int, name: str) -> Problem:
    """Build the max-cut relaxation of a random band, split into cliques that share two vertices.

    Each block has a unit diagonal, and its last off-diagonal entry is the next block's first.
    """
    starts, (i, j) = _CLIQUE * np.arange(count), np.triu_indices(_CLIQUE, 1)
    diagonal, links = np.arange(_CLIQUE * count), _CLIQUE * count + np.arange(1, count)
    entries = [
        Entries.of(
            0, starts[:, None] + i, starts[:, None] + j, rng.uniform(-1, 1, (count, len(i)))
        ),
        Entries.of(diagonal + 1, diagonal, diagonal, 1.0),
        Entries.of(links, starts[1:] - 2, starts[1:] - 1, 0.5),
        Entries.of(links, starts[1:], starts[1:] + 1, -0.5),
    ]
    b = np.append(np.ones(len(diagonal)), np.zeros(len(links)))
    origin = Origin("chain: min Σ Cₖ•Xₖ with diag Xₖ = 1, and neighbours that agree")
    return Problem([_CLIQUE] * count, Entries.join(entries), b, name=name, origin=origin)
