"""A tiny program is converted in dense arrays, with the result that sparse ones give."""

import cvxpy as cp
import numpy as np
import pytest

from solver_core import Problem
from solver_core.problem.conic import conversion


def random_model(rng):
    x, X = cp.Variable(4), cp.Variable((3, 3), symmetric=True)
    A, H = rng.normal(size=(2, 4)), cp.Variable((2, 2), hermitian=True)
    choices = [
        A @ x == 1,
        0.3 * A[0] @ x + 0.7 * A[1] @ x == 1,
        cp.diag(x[:3]) + 1 == X,
        cp.sum_squares(x) <= 3,
        cp.norm(rng.normal(size=(33, 4)) @ x) <= 9,
        cp.real(cp.trace(H)) == x[0],
        x[:2] >= 0,
    ]
    chosen = [each for each in choices if rng.random() < 0.6]
    cost = rng.normal(size=4) @ x + cp.trace(X)
    return cp.Problem(cp.Minimize(cost), [X >> 0, H >> 0, *chosen])


@pytest.mark.parametrize("seed", range(8))
def test_dense_and_sparse_arrays_give_the_same_problem(seed, monkeypatch):
    model, problems = random_model(np.random.default_rng(seed)), []
    for most in (0, 1000):
        monkeypatch.setattr(conversion, "_MOST_DENSE_COORDINATES", most)
        problems.append(Problem.from_cvxpy(model))
    sparse, dense = problems
    assert (dense.block_sizes, dense.origin.side) == (sparse.block_sizes, sparse.origin.side)
    for found, expected in zip(dense.entries(), sparse.entries(), strict=True):
        np.testing.assert_allclose(found, expected, rtol=1e-10)
    np.testing.assert_allclose(dense.b, sparse.b, rtol=1e-10)
    for name in "vz":
        found, expected = (getattr(each.origin.conversion, name) for each in (dense, sparse))
        np.testing.assert_allclose(found.weights.toarray(), expected.weights.toarray(), atol=1e-10)
        np.testing.assert_allclose(found.offset, expected.offset, atol=1e-10)
