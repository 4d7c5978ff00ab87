"""Whatever the prover claims is checked in exact rational arithmetic, on the cone's very edge."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

from solver_core import Problem, solve
from solver_core.evidence import Bounds
from solver_core.evidence.prover import Prover
from solver_core.formats.generators import generate
from solver_core.linalg import is_definite
from solver_core.linalg.definite import powers_of_two, sparse_exceeds
from solver_core.problem.exact import exact_model_of
from tests import rational
from tests.problems import symmetric

N, M = 4, 3
DISTANCES = [sign * 10.0**power for power in range(-18, -9) for sign in (-1, 1)]


def witness_of_X(problem, X):
    with np.errstate(all="ignore"):
        return Prover(exact_model_of(problem).program).witness(X)


def lower_bound(problem, y):
    found = Prover(exact_model_of(problem).program.dual).witness(y)
    return found and -found.bound


def nearly_singular(rng, distance):
    Q = np.linalg.qr(rng.standard_normal((N, N))).Q
    B = (Q * [distance, *rng.uniform(0.5, 2, N - 1)]) @ Q.T
    return (B + B.T) / 2


def in_odd_units(rng):
    d = 10 ** rng.uniform(-4, 4, N)
    return np.outer(d, d)


@pytest.mark.parametrize("reading", [rational.exactly, rational.as_decimals])
def test_a_lower_bound_comes_from_a_feasible_y(reading):
    rng, proved = np.random.default_rng(0), 0
    for distance in 6 * DISTANCES:
        units, y = in_odd_units(rng), rng.standard_normal(M)
        A = np.array([units * symmetric(rng, N) for _ in range(M)])
        C = units * nearly_singular(rng, distance) + np.tensordot(y, A, 1)
        problem = Problem.from_arrays(C, A, rng.standard_normal(M))
        if (bound := lower_bound(problem, y)) is not None:
            (C, A, b), y = rational.exact_data(problem, reading), rational.exactly(y)
            assert rational.is_positive_definite(C - np.tensordot(y, A, 1))
            assert Fraction(bound) <= b @ y
            proved += 1
    assert proved >= 18


@pytest.mark.parametrize("reading", [rational.exactly, rational.as_decimals])
def test_an_upper_bound_comes_from_a_feasible_X(reading):
    rng, proved = np.random.default_rng(1), 0
    for distance in 6 * DISTANCES:
        units = in_odd_units(rng)
        X, A = nearly_singular(rng, distance) / units, [units * symmetric(rng, N) for _ in range(M)]
        problem = Problem.from_arrays(units * symmetric(rng, N), A, np.tensordot(A, X))
        if (found := witness_of_X(problem, X.ravel())) is not None:
            C, A, b = rational.exact_data(problem, reading)
            bound, X = found.bound, found.u.reshape(N, N)
            d = powers_of_two(np.sqrt(X.diagonal()))
            exact = rational.projected(A, b, *map(rational.exactly, (X, np.outer(d, d))))
            assert rational.is_positive_definite(exact)
            assert Fraction(bound) >= (C * exact).sum()
            proved += 1
    assert proved >= 12


def test_doubt_in_the_constants_weakens_the_bounds():
    program = exact_model_of(Problem.from_arrays(np.eye(2), [np.eye(2)], [1])).program
    X, y = np.eye(2).ravel() / 2, np.array([1 - 1e-6])
    assert Prover(replace(program, h_doubt=1e-8)).witness(X).bound > 1 + 1e-8
    assert Prover(replace(program, h_doubt=1.0)).witness(X) is None
    assert -Prover(replace(program, h_doubt=1e-8).dual).witness(y).bound < y[0] - 0.9e-8
    assert Prover(replace(program, c_doubt=1e-6).dual).witness(y) is None


@pytest.mark.parametrize(
    ("third", "rhs", "is_proved"),
    [
        ([1, 0, 0], 0.1, True),
        ([-1, 0, 0], -0.1, True),
        ([0, 0, 0], 0, True),
        ([3, 1, 0], 0.5, True),
        ([3, 1, 0], 0.500000000000001, False),
        ([3, 1, 1e-15], 0.5, False),
        ([3, 1, 0], 0.1 + 0.2 + 0.2 + 1e-16, True),  # a long decimal has a doubt of a few ulps
        ([3, 1, 0], 0.5 + 1e-12 / 3, False),
    ],
)
def test_a_dependent_equation_must_follow_exactly(third, rhs, is_proved):
    A = np.array([[1, 0, 0], [0, 1, 0], third, [1, 1, 1]], float)
    problem = Problem.from_arrays(np.ones(3), list(A), [0.1, 0.2, rhs, 1])
    assert (witness_of_X(problem, np.array([0.1, 0.2, 0.7])) is not None) == is_proved


@pytest.mark.parametrize("size", [3, 100])
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_what_is_not_finite_is_not_definite(size, bad):
    B = np.eye(size)
    assert is_definite(B[None])
    B[0, -1] = B[-1, 0] = bad
    with np.errstate(all="ignore"):
        assert not is_definite(B[None])


def test_a_sparse_matrix_is_proved_to_exceed_only_what_it_does():
    size = 500
    B = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(size, size))
    least = 4 * np.sin(np.pi / (2 * size + 2)) ** 2
    assert sparse_exceeds(B, 0.49 * least)
    assert not sparse_exceeds(B, 0.51 * least)
    assert not sparse_exceeds(B, 1e-17)


def test_a_large_sparse_problem_needs_no_dense_matrix(monkeypatch):
    problem, _ = generate("chain", 0, size=400)
    point = solve(problem, eps=1e-5)._point
    monkeypatch.setattr("solver_core.linalg.lapack.cholesky", None)
    upper, lower = witness_of_X(problem, point.X).bound, lower_bound(problem, point.y)
    assert float(upper) == pytest.approx(float(lower), rel=1e-4)


def test_bounds_are_rounded_outwards():
    lower, upper = Bounds(Fraction(1, 10), Fraction(1, 3)).times(-1).in_doubles()
    assert Fraction(lower) < -Fraction(1, 3) < -Fraction(1, 10) < Fraction(upper)
    assert Bounds(None, 2).times(-1) == (-2, None)
    assert Bounds(1, None).tightened(Bounds(0, 3)) == (1, 3)
