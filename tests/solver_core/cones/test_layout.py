import numpy as np
import pytest
from scipy.linalg import block_diag

from solver_core import Problem, solve
from tests.problems import interior_arrays


@pytest.mark.parametrize("sizes", [[2, -2, 3], [10, -4, 10, 3, 10], [-30]])
def test_blocks_come_back_in_the_users_order(sizes):
    C, A, b = interior_arrays(0, sizes)
    problem = Problem.from_arrays(C, A, b)
    for block, given in zip(problem.layout.blocks(problem.flat_C), C, strict=True):
        np.testing.assert_array_equal(block, given)


def test_equal_blocks_share_a_stack():
    layout = Problem.from_arrays(*interior_arrays(0, [10, -4, 10, 3, 10])).layout
    assert [stack.shape for stack in layout.stacks] == [(3, 10, 10), (1, 3, 3), (4, 1, 1)]


def test_a_block_that_is_secretly_block_diagonal_is_split():
    C, A, b = interior_arrays(0, [20, 15])
    order = np.random.default_rng(0).permutation(35)
    hidden_C, *hidden_A = (block_diag(*blocks)[np.ix_(order, order)] for blocks in (C, *A))
    hidden = Problem.from_arrays(hidden_C, hidden_A, b)
    assert [stack.size for stack in hidden.layout.stacks] == [20, 15]
    result, plain = solve(hidden), solve(Problem.from_arrays(C, A, b))
    np.testing.assert_allclose(result.X[0], block_diag(*plain.X)[np.ix_(order, order)], atol=1e-5)
