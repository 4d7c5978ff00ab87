import numpy as np
import pytest
import scipy.optimize
import scipy.sparse as sp

from solver_core.solving.reduction.nonnegative_solution import nonnegative_solution


def equations_solved_by(u):
    """Return dense equations, which signs cannot settle, with only u's multiples as solutions."""
    E = np.random.default_rng(0).normal(size=(9, len(u)))
    return sp.csr_array(E - np.outer(E @ u, u) / (u @ u))


@pytest.mark.parametrize("free", [1.0, 300.0])
def test_a_solution_is_found_even_beside_large_free_entries(free):
    u = np.array([free, -free, 0, 1, 2])
    found, is_positive = nonnegative_solution(equations_solved_by(u), signed=3)
    np.testing.assert_allclose(found / found[3], u, atol=1e-8)
    assert is_positive.tolist() == [False, True, True]


def test_a_projection_shows_that_there_is_none_without_the_optimiser(monkeypatch):
    monkeypatch.delattr(scipy.optimize, "linprog")
    assert nonnegative_solution(equations_solved_by(np.array([1.0, 1, -2, 1, 2])), signed=3) is None
