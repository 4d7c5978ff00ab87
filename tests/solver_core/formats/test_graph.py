import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given

from solver_core import InputError, solve
from solver_core.formats.graph import GraphChoiceNeeded
from tests.problems import seeds
from tests.solver_core.formats.samples import PENTAGON, read

EDGES = "1 2\n2 3\n3 4\n4 5\n5 1\n"


@pytest.mark.parametrize(
    "text", [PENTAGON, "5 5\n" + EDGES, "5\n5\n" + EDGES, PENTAGON + "e 2 1\nn 1 7\n"]
)
@pytest.mark.parametrize(
    ("graph", "value"), [("theta", math.sqrt(5)), ("maxcut", 2.5 * (1 + math.cos(math.pi / 5)))]
)
def test_the_pentagon(text, graph, value):
    assert solve(read(text, graph)).objective == pytest.approx(value, rel=1e-6)


def test_negative_weights_and_a_wrong_count():
    result = solve(read("3 9\n1 2 2\n2 3 -1\n", "maxcut"))
    assert result.objective == pytest.approx(2, rel=1e-6)
    assert "9 edges are declared" in result.warnings[0]


def test_the_user_picks_the_problem():
    with pytest.raises(GraphChoiceNeeded):
        read(PENTAGON)
    with pytest.raises(InputError, match="line 8: vertices are numbered 1 to 5"):
        read(PENTAGON + "e 0 1\n", "theta")


@pytest.mark.parametrize(
    "text",
    [
        "4 4\n2 4\n1 3\n2 4\n1 3\n",
        "5 4\n3 5\n\n1 4\n3 5\n1 4\n",
        "4 6\n2 3 4\n1 3 4\n1 2 4\n1 2 3\n",
        "4 5\n2 3 4\n1 3\n1 2 4\n1 3\n",
        "4 3\n2 3 4\n1\n1\n1\n",
        "4 4\n1 2 4\n2 1 3\n3 2 4\n4 1 3\n",
        "4 5\n1 2 4\n2 3 4\n3 4\n",
    ],
)
def test_adjacency_lists_are_not_read_as_edges(text):
    with pytest.raises(InputError, match=r"line 2: .*neighbours of each vertex"):
        read(text, "maxcut")


@given(seeds)
def test_a_small_list_of_edges_is_a_graph_and_never_sdpa(seed):
    rng = np.random.default_rng(seed)
    for _ in range(20):
        n = rng.integers(3, 6)
        pairs = [pair for pair in combinations(range(1, n + 1), 2) if rng.random() < 0.7]
        weights = [f" {weight}" for weight in rng.integers(1, 3, 10)] if seed % 2 else [""] * 10
        edges = "".join(f"{u} {v}{w}\n" for (u, v), w in zip(pairs, weights, strict=False))
        for header in (f"{n} {len(pairs)}\n", f"{n}\n{len(pairs)}\n"):
            assert read(header + edges, "maxcut").warnings == ()
            with pytest.raises(GraphChoiceNeeded if pairs else InputError):
                read(header + edges)
        with pytest.raises(InputError):
            read(edges)


def test_what_is_assumed_gives_a_warning():
    assert "have weight 1" in read("3 2\n1 2 5\n2 3\n", "maxcut").warnings[0]
    assert "direction" in read("p sp 3 2\na 1 2 5\na 2 3 1\n", "maxcut").warnings[0]
    with pytest.raises(InputError, match="formula"):
        read("p cnf 3 2\n1 2 0\n2 3 0\n", "maxcut")
