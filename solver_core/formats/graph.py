"""Graphs: DIMACS (`p edge n m`, `e u v`) and plain lists (n and the edge count, then `u v [w]`)."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import chain, islice

import numpy as np

from solver_core.errors import InputError
from solver_core.expressions import quoted
from solver_core.formats import sdpa
from solver_core.formats.generators.graphs import lovasz_theta, max_cut
from solver_core.formats.long_numbers import exact_decimal, long_tokens
from solver_core.formats.source import SourceFile, at_line, to_integer, to_number
from solver_core.problem import Graph, Problem, limits
from solver_core.problem.conic import Literals

_EDGE = re.compile(r"\d+\s+\d+(\s+\S+)?")
Arcs = list[tuple[int, int]]


class GraphChoiceNeeded(InputError):
    """The file is a graph, and the user has not said which problem to make of it."""


def _lines(source: SourceFile) -> Iterator[tuple[int, list[str]]]:
    for number, text in source.lines("#%"):
        tokens = text.replace(",", " ").split()
        if tokens and tokens[0][0] not in 'cC"*':
            yield number, tokens


def recognises(source: SourceFile) -> bool:
    lines = [tokens for _, tokens in islice(_lines(source), 40)]
    if not lines or lines[0][0].lower() in ("p", "e"):
        return bool(lines)
    header = 2 if len(lines[0]) == 1 else 1
    counts = [token for tokens in lines[:header] for token in tokens]
    if len(counts) != 2 or not all(token.isdigit() for token in counts):
        return False
    is_edge = [bool(_EDGE.fullmatch(" ".join(tokens))) for tokens in lines[header:]]
    if source.graph is not None:
        if header == 1:  # no other format starts so, and this reader can say what is wrong
            return True
        return 2 * sum(is_edge) >= len(is_edge)
    return all(is_edge) and bool(is_edge)


def read(source: SourceFile) -> Problem:
    if source.graph is None:
        with suppress(InputError):  # a small dense SDPA file can pass for a list of edges
            if not (problem := sdpa.read(source)).warnings:
                return problem
        _read_graph(source)
        raise GraphChoiceNeeded("this is a graph: choose its problem, with --graph maxcut or theta")
    graph, long_weights = _read_graph(source)
    if source.graph == "maxcut":
        problem = max_cut(graph, source.name, long_weights)
    else:
        problem = lovasz_theta(graph, source.name)
        if (graph.weights != 1).any():
            source.warnings.append(
                "The edge weights are ignored: the Lovász number does not use them."
            )
    problem.warnings = tuple(source.warnings)
    return problem


def _read_header(lines: Iterator[tuple[int, list[str]]]) -> tuple[int, int]:
    number, tokens = next(lines)
    if tokens[0].lower() == "p":
        if tokens[1:2] in (["cnf"], ["wcnf"], ["sat"]):
            raise at_line(number, f"'p {tokens[1]}' starts a formula, and not a graph")
        tokens = tokens[1:] if len(tokens) == 3 and tokens[1].isdigit() else tokens[2:]
    elif len(tokens) == 1:
        number, rest = next(lines)
        tokens += rest
    if len(tokens) != 2:
        raise at_line(number, "a graph starts with its numbers of vertices and edges: 'p edge n m'")
    n, edge_count = (to_integer(token, number, "a count") for token in tokens)
    if n < 1:
        raise at_line(number, "the graph has no vertex")
    try:
        limits.check_size(n, [n])
    except InputError as error:
        raise at_line(number, str(error)) from error
    return n, edge_count


def _read_graph(source: SourceFile) -> tuple[Graph, Literals]:
    """Return the graph, and its long weights by the ordinals of their edges."""
    lines = _lines(source)
    n, declared = _read_header(lines)
    first_lines = list(islice(lines, n + 1))
    if len(first_lines) <= n:
        _refuse_adjacency_lists(first_lines, declared)
    edges: dict[tuple[int, int], tuple[float, str, int]] = {}
    listed = loops = vertex_weights = weighted = arcs = 0
    for number, tokens in chain(first_lines, lines):
        if tokens[0].lower() in ("n", "v"):
            vertex_weights += 1
            continue
        fields = tokens[1:] if tokens[0].lower() in ("e", "a") else tokens
        if len(fields) not in (2, 3):
            raise at_line(
                number, f"an edge is 'u v' or 'u v weight', not {quoted(' '.join(tokens))}"
            )
        u, v = sorted(to_integer(token, number, "a vertex") for token in fields[:2])
        if u < 1 or v > n:
            raise at_line(number, f"vertices are numbered 1 to {n}, not {u if u < 1 else v}")
        token = fields[2] if len(fields) == 3 else "1"
        weight = to_number(token, number) if len(fields) == 3 else 1.0
        listed, loops = listed + 1, loops + (u == v)
        weighted, arcs = weighted + (len(fields) == 3), arcs + (tokens[0].lower() == "a")
        if u != v:
            _, known, known_at = edges.setdefault((u - 1, v - 1), (weight, token, number))
            is_respelled = known != token and source.graph == "maxcut"
            if is_respelled and _exact_weight(known, known_at) != _exact_weight(token, number):
                cause = f"give edge {u}–{v} the weights {known} and {token}; keep one"
                raise InputError(f"lines {known_at} and {number} {cause}")
    for is_due, warning in (
        (
            declared not in (listed, len(edges)),
            f"{declared} edges are declared, but {listed} listed.",
        ),
        (listed - loops > len(edges), "Edges that are listed more than once count once."),
        (0 < weighted < listed, f"Edges without a weight have weight 1 ({listed - weighted})."),
        (arcs, "The arcs are taken as edges, without their direction."),
        (loops, f"Edges from a vertex to itself are ignored ({loops})."),
        (vertex_weights, f"The vertex weights are ignored ({vertex_weights})."),
    ):
        if is_due:
            source.warnings.append(warning)
    u_all, v_all = np.array(list(edges), dtype=np.intp).reshape(-1, 2).T
    weights = np.array([weight for weight, _, _ in edges.values()])
    written = [token for _, token, _ in edges.values()]
    numbers = [number for _, _, number in edges.values()]
    return Graph(n, u_all, v_all, weights), long_tokens(written, weights, numbers)


def _exact_weight(token: str, line: int) -> Decimal:
    try:
        return exact_decimal(token)
    except InputError as error:
        raise at_line(line, str(error)) from error


def _refuse_adjacency_lists(lines: list[tuple[int, list[str]]], edge_count: int) -> None:
    """Refuse lines that, read as a list for each vertex, give another graph of the declared size.

    Such lists pass for a list of edges where no vertex has more than three neighbours.
    """
    words = [token for _, tokens in lines for token in tokens]
    if not words or not all(word.isdecimal() and len(word) < 10 for word in words):
        return
    rows = [[int(token) for token in tokens] for _, tokens in lines]
    as_edges = _edges((row[0], row[1]) for row in rows if len(row) > 1)
    for arcs in _readings(rows):
        edges = _edges(arcs)
        is_simple = len(set(arcs)) == len(arcs) and all(u != v for u, v in arcs)
        is_symmetric = len(arcs) == 2 * len(edges)
        # Lists that give each edge once are too like weighted edges to overrule their count.
        is_whole = is_symmetric or (len(arcs) == len(edges) and edge_count != len(rows))
        if is_simple and is_whole and edge_count in (len(edges), len(arcs)) and edges != as_edges:
            raise at_line(
                lines[0][0],
                "these lines look like the neighbours of each vertex (METIS's format, or adjacency "
                "lists), which are not read. Write 'p edge n m', and then 'e u v' for each edge",
            )


def _edges(arcs: Iterable[tuple[int, int]]) -> set[frozenset[int]]:
    return set(map(frozenset, arcs))


def _readings(rows: list[list[int]]) -> Iterable[Arcs]:
    vertices = sorted({vertex for row in rows for vertex in row})
    if len(vertices) == len(rows):  # by position; a vertex without neighbours has a blank line
        yield [(u, v) for u, row in zip(vertices, rows, strict=True) for v in row]
    if len({row[0] for row in rows}) == len(rows):  # each line starts with its own vertex
        yield [(row[0], v) for row in rows for v in row[1:]]
