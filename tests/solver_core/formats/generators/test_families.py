"""Each family against an answer that is known without an SDP solver."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import solve_continuous_lyapunov

from solver_core import InputError, solve
from solver_core.formats.generators import FAMILIES, classics, generate, graphs
from tests.problems import seeds, symmetric


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_is_seeded_and_solvable_from_its_least_size(family):
    problem = generate(family, 1).problem
    assert problem.has_data_of(generate(family, 1).problem)
    assert not problem.has_data_of(generate(family, 2).problem)
    assert solve(problem).status == "optimal"
    assert (
        solve(generate(family, size=FAMILIES[family].options[0].least).problem).status == "optimal"
    )


@given(seeds, st.integers(2, 12), st.sampled_from(["random", "eigenvalue"]))
def test_a_stated_optimum_is_met(seed, size, family):
    problem, optimum = generate(family, seed, size=size)
    assert solve(problem).primal_objective == pytest.approx(optimum, rel=1e-6, abs=1e-6)


def test_the_planted_rank():
    X = solve(generate("random", size=10, constraints=30, rank=3).problem).X[0]
    assert np.count_nonzero(np.linalg.eigvalsh(X) > 1e-4) == 3


@pytest.mark.parametrize("n", [3, 7, 9])
def test_odd_cycles(n):
    cycle, cosine = (
        graphs.Graph(
            n, np.append(np.arange(n - 1), 0), np.append(np.arange(1, n), n - 1), np.ones(n)
        ),
        np.cos(np.pi / n),
    )
    assert solve(graphs.max_cut(cycle, "")).objective == pytest.approx(
        n * (1 + cosine) / 2, rel=1e-6
    )
    assert solve(graphs.lovasz_theta(cycle, "")).objective == pytest.approx(
        n * cosine / (1 + cosine), rel=1e-6
    )


def test_nearest_correlation_agrees_with_alternating_projections():
    B = symmetric(np.random.default_rng(0), 5)
    np.fill_diagonal(B, 1)
    R, correction = B, 0
    for _ in range(3000):
        values, Q = np.linalg.eigh(R - correction)
        R, correction = (Q * values.clip(0)) @ Q.T, (Q * values.clip(0)) @ Q.T - (R - correction)
        np.fill_diagonal(R, 1)
    result = solve(classics.nearest_correlation(B, ""))
    assert result.objective == pytest.approx(np.linalg.norm(R - B), rel=1e-6)
    np.testing.assert_allclose(result.variables["R"], R, atol=1e-3)


def test_lyapunov_agrees_with_the_lyapunov_equation():
    F = np.random.default_rng(0).standard_normal((4, 4)) - 3 * np.eye(4)
    np.testing.assert_allclose(
        solve(classics.lyapunov(F, "")).variables["P"],
        solve_continuous_lyapunov(F.T, -np.eye(4)),
        atol=1e-5,
    )
    assert solve(classics.lyapunov(-F, "")).status == "dual_infeasible"


@given(seeds, st.integers(1, 6))
def test_sums_of_squares_agree_with_the_critical_points(seed, half_degree):
    p = classics.random_polynomial(np.random.default_rng(seed), half_degree)
    least = p(p.deriv().roots().real).min()
    assert solve(classics.polynomial_minimum(p.coef, "")).objective == pytest.approx(
        least, rel=1e-6, abs=1e-6
    )


def test_impossible_options_are_refused():
    with pytest.raises(InputError, match="rank must be below"):
        generate("random", size=3, rank=3)
    with pytest.raises(InputError, match="between 2 and"):
        generate("maxcut", size=0)
