import numpy as np
import pytest

from solver_core.linalg import ExactSolver, RationalMatrix, is_definite_exactly, rationals


@pytest.mark.parametrize("seed", range(20))
def test_consistent_equations_are_solved_exactly_whatever_their_rank(seed):
    rng = np.random.default_rng(seed)
    rank, rows, columns = rng.integers(1, 6), rng.integers(6, 9), rng.integers(6, 12)
    left = rng.integers(-3, 4, (rows, rank)) * (rng.random((rows, rank)) < 0.6)
    right = rng.integers(-3, 4, (rank, columns)) * (rng.random((rank, columns)) < 0.6)
    E = RationalMatrix.of_doubles(left @ right / 8)
    R = E @ RationalMatrix.of_doubles(rng.normal(size=(columns, 2)))
    solver = ExactSolver(E, np.ones(columns))
    assert len(solver.independent_rows) == np.linalg.matrix_rank(left @ right)
    assert ((E @ solver.solve(R)).dense() == R.dense()).all()


def test_rows_that_doubles_cannot_tell_apart_are_independent():
    N = 10.0**12
    E = RationalMatrix.of_doubles(np.array([[N, N + 1], [N - 1, N]]))
    assert len(ExactSolver(E, np.ones(2)).independent_rows) == 2


@pytest.mark.parametrize(("change", "is_definite"), [(1, True), (0, False), (-1, False)])
def test_definiteness_is_decided_in_the_thirtieth_digit(change, is_definite):
    N = 10**15
    matrix = rationals([1, N, N, N * N + change]).reshape(2, 2)
    assert is_definite_exactly(matrix, 80) == is_definite
