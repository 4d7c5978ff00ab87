import itertools

import numpy as np
import pytest

from solver_core import iterate
from solver_core.formats.generators import generate
from solver_core.problem.model import best_cut, cut_bound


def test_the_largest_cut_lies_between_the_rounded_one_and_the_bound_at_every_iterate():
    problem = generate("maxcut", 3, size=10).problem
    graph = problem.origin.graph
    sets = np.array(list(itertools.product([0, 1], repeat=graph.n)))
    largest = ((sets[:, graph.u] != sets[:, graph.v]) @ graph.weights).max()
    for step in iterate(problem):
        cut, bound = best_cut(graph, step.X[0], 50), cut_bound(problem, step.y)
        assert cut.weight == np.count_nonzero(
            cut.in_first_set[graph.u] != cut.in_first_set[graph.v]
        )
        assert cut.weight <= largest <= bound
    assert bound == pytest.approx(-step.primal_objective, rel=1e-6) and cut.weight >= 0.878 * bound
    signs = np.where(cut.in_first_set, 1.0, -1.0)
    assert best_cut(graph, np.outer(signs, signs), 1).weight == cut.weight
