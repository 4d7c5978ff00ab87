import numpy as np
import pytest
import scipy.sparse as sp

from solver_core import InputError, Problem
from solver_core.problem import limits
from tests.checks import assert_same_data
from tests.problems import interior_arrays, interior_problem

EYE = np.eye(2)


def test_dense_sparse_and_nested_lists_give_the_same_problem():
    C, A, b = interior_arrays(0, [3])
    plain = Problem.from_arrays(C[0], np.array([blocks[0] for blocks in A]), b)
    for form in (sp.csr_array, sp.coo_matrix, np.ndarray.tolist):
        assert_same_data(
            plain, Problem.from_arrays(form(C[0]), [form(blocks[0]) for blocks in A], b)
        )
    assert plain.has_data_of(Problem.from_arrays(C, A, b))
    assert not plain.has_data_of(interior_problem(1, [3]))


def test_a_vector_is_a_diagonal_block_and_none_is_zero():
    problem = Problem.from_arrays([EYE, np.ones(3)], [[EYE, None], [None, np.ones(3)]], [1, 2])
    assert (problem.block_sizes, problem.n, problem.m) == ((2, -3), 5, 2)


def test_sparse_data_stays_sparse():
    n = 1500
    A = [sp.coo_array(([1.0], ([i], [i])), shape=(n, n)) for i in range(0, n, 10)]
    C = sp.diags_array([np.ones(n - 1)] * 2, offsets=[-1, 1])
    assert Problem.from_arrays(C, A, np.ones(len(A))).flat_A.nnz == len(A)


@pytest.mark.parametrize(
    ("C", "A", "b", "cause"),
    [
        ([[1, 2], [3, 1]], [EYE], [1], r"C is not symmetric: entry \(1, 2\)"),
        (EYE, [np.eye(3)], [1], "A_1 has size 3, but C has size 2"),
        (EYE, [EYE], [1, 2], "1 matrices, but b has 2"),
        (EYE, [EYE * np.nan], [1], "A_1 holds a value that is not finite"),
        (EYE * 1j, [EYE], [1], "complex"),
        (np.ones((2, 3)), [EYE], [1], "square"),
        (EYE, [EYE], ["one"], "numbers"),
        (EYE * 1e200, [EYE], [1], "rescale"),
    ],
)
def test_bad_arrays_are_refused_with_the_cause(C, A, b, cause):
    with pytest.raises(InputError, match=cause):
        Problem.from_arrays(C, A, b)


def test_what_cannot_fit_in_memory_is_refused_with_the_figures():
    with pytest.raises(InputError, match=r"would need about .* and this computer has"):
        limits.check_size(10, [20_000] * 250)
