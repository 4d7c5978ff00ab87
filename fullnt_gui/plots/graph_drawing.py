"""The graph behind a max-cut or Lovász problem."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import shortest_path

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Dots, Mark, Plot, Series, Strokes, Text
from fullnt_gui.plots.history import iteration_plot
from fullnt_gui.plots.scales import LINEAR, LOG, Scale
from fullnt_gui.text.notation import number
from solver_core.linalg import Array, Mask
from solver_core.problem import Graph
from solver_core.problem.model import Cut
from solver_core.record import Run

HYPERPLANES = 100
_MOST_PIVOTS = 300
_ROUNDS = 60
_MOST_EDGES = 3000
_MOST_NUMBERED = 50


def vertex_places(graph: Graph) -> Array:
    """Place the vertices in the square [−1, 1]², at about their distances in the graph.

    Brandes and Pich's pivot MDS gives the start. Stress majorisation improves a small graph.
    """
    n, rng = graph.n, np.random.default_rng(0)
    edges = sp.csr_array((np.ones(len(graph.u)), (graph.u, graph.v)), shape=(n, n))
    pivots = np.sort(rng.permutation(n)[:_MOST_PIVOTS])
    hops = np.array([shortest_path(edges, "D", directed=False, indices=i) for i in pivots]).T
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].mean() + 1
    centred = hops**2 - (hops**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    axes = np.linalg.svd(centred, full_matrices=False)[0]
    z = axes[:, 0] + 1j * axes[:, min(1, n - 1)]
    z = n**0.5 * z + rng.normal(0, 0.02, n) + 1j * rng.normal(0, 0.02, n)  # none may coincide
    if 1 < n <= _MOST_PIVOTS:
        weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
        inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
        for _ in range(_ROUNDS):
            apart = z[:, None] - z
            z = inverse @ (weights * hops * apart / (np.abs(apart) + 1e-12)).sum(axis=1)
    places = np.column_stack([z.real, z.imag])
    places -= (places.min(axis=0) + places.max(axis=0)) / 2
    return places / (np.abs(places).max() or 1.0)


def cut_drawing(graph: Graph, places: Array, cut: Cut, bound: float, at: str) -> Plot:
    is_cut = cut.in_first_set[graph.u] != cut.in_first_set[graph.v]
    marks: list[Mark] = [
        _edges("not cut", Ink.FAINT, graph, places, ~is_cut),
        _edges("cut", Ink.GAP, graph, places, is_cut),
        *_vertices("one side", Ink.PRIMAL, places, cut.in_first_set),
        *_vertices("the other", Ink.DUAL, places, ~cut.in_first_set),
    ]
    explanation = (
        f"The best of {HYPERPLANES} cuts by random hyperplanes through the vectors of X. The "
        "bound comes from y, and holds at every iterate."
    )
    title = f"Cut {number(cut.weight, 7)}, bound {number(bound, 7)}, {at}"
    return _drawing(title, graph, places, marks, explanation)


def weights_drawing(graph: Graph, places: Array, diagonal: Array, at: str) -> Plot:
    is_heavy = diagonal >= 0.5 * diagonal.max()
    marks: list[Mark] = [
        _edges("", Ink.FAINT, graph, places, np.ones(len(graph.u), bool)),
        *_vertices("X_ii at least half the largest", Ink.PRIMAL, places, is_heavy),
        *_vertices("less", Ink.FAINT, places, ~is_heavy),
    ]
    explanation = "The diagonal of X tends to lie on the vertices of large independent sets."
    return _drawing(f"The graph, {at}", graph, places, marks, explanation)


def cut_history(run: Run, k: Array, cuts: Array, bounds: Array) -> Plot:
    marks: list[Mark] = [
        Series("bound", Ink.DUAL, object(), k, bounds),
        Series(f"best of {HYPERPLANES} cuts", Ink.GAP, object(), k, cuts),
    ]
    return iteration_plot(
        run,
        0,
        "The largest cut lies between these two",
        "weight",
        marks,
        y_scale=_scale(bounds),
    )


def theta_history(run: Run, k: Array, primal: Array, dual: Array) -> Plot:
    marks: list[Mark] = [
        Series("Σ X_ij", Ink.PRIMAL, object(), k, primal),
        Series("dual objective", Ink.DUAL, object(), k, dual),
    ]
    return iteration_plot(
        run, 0, "The two meet at the Lovász number", "", marks, y_scale=_scale(primal)
    )


def _scale(values: Array) -> Scale:
    """Choose a logarithmic scale if the run starts far above its end."""
    return LOG if values.max() > 10 * values[-1] > 0 else LINEAR


def _edges(label: str, ink: Ink, graph: Graph, places: Array, is_chosen: Mask) -> Strokes:
    count = len(graph.u)
    is_drawn = is_chosen & (np.arange(count) % max(1, -(-count // _MOST_EDGES)) == 0)
    x, y = places[np.column_stack([graph.u, graph.v])[is_drawn].ravel()].T
    opacity = float(np.clip(12 / (1 + count) ** 0.5, 0.25, 0.9))
    return Strokes(label, ink, x, y, opacity=opacity, width=1.4 if count <= 200 else 1.0)


def _vertices(label: str, ink: Ink, places: Array, is_chosen: Mask) -> list[Mark]:
    size = 21.0 if len(places) <= _MOST_NUMBERED else max(3.0, 80 / len(places) ** 0.5)
    x, y = places[is_chosen].T
    return [
        Dots(label, ink, x[:0], y[:0]),
        Dots("", ink, x, y, size),
    ]  # the first is for the legend


def _drawing(title: str, graph: Graph, places: Array, marks: list[Mark], explanation: str) -> Plot:
    if len(places) <= _MOST_NUMBERED:
        marks += [Text(str(i), Ink.PAPER, x, y) for i, (x, y) in enumerate(places.tolist(), 1)]
    if (stride := -(-len(graph.u) // _MOST_EDGES)) > 1:
        title += f" (one edge in {stride})"
    return Plot(
        title,
        "",
        "",
        tuple(marks),
        explanation=explanation,
        x_scale=LINEAR,
        x_range=(-1.08, 1.08),
        y_range=(-1.08, 1.08),
        has_equal_axes=True,
        has_axes=False,
    )
