"""Adjacency lists, which pass for a list of edges where no vertex has over three neighbours."""

from collections.abc import Iterable

from solver_core.formats.source import at_line

Arcs = list[tuple[int, int]]


def check_not_adjacency_lists(lines: list[tuple[int, list[str]]], edge_count: int) -> None:
    """Refuse lines that, as a list for each vertex, give another graph of the declared size."""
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
