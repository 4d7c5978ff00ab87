from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver_core import Problem, solve
from solver_core.ipm import paper_theta
from solver_core.ipm.methods.curved_step import CurvedStep, series_for
from solver_core.ipm.methods.straight_step import square_distance
from solver_core.ipm.methods.taylor_series import TaylorSeries, centring_theta
from solver_core.ipm.methods.tiny_series import TinySeries
from solver_core.ipm.newton.system import NewtonSystem
from solver_core.ipm.planning.settings import Settings
from solver_core.ipm.planning.start import modest_zeta
from solver_core.problem import Entries
from solver_core.record.run import Run
from tests.problems import advanced, block_lists, example, interior_problem, sdplib, seeds


@given(seeds, block_lists, st.sampled_from([None, 1, 2, 3, 16]))
def test_every_step_is_full_stays_within_tau_and_gains_as_much_as_the_papers(seed, sizes, order):
    trace = solve(problem := interior_problem(seed, sizes), "adaptive", order=order).trace
    assert trace["delta"].max() <= 0.2
    assert (trace["alpha_primal"][1:] == 1).all()
    assert (trace["alpha_dual"][1:] == 1).all()
    assert trace["theta"][1:].min() >= paper_theta(problem.n) * (1 - 1e-12)


@pytest.mark.parametrize("sizes", [[3, -2], [12, 12, -5], [100]])
def test_the_search_predicts_a_step_without_taking_it(sizes):
    iterate = advanced(Run(interior_problem(0, sizes), Settings("adaptive", order=1)), 4)[-1]
    system, homotopy, nu = NewtonSystem(iterate), iterate.homotopy, iterate.nu
    centre = system.solve(1 - iterate.v, *system.residual_targets(nu))
    slope = system.solve(-np.ones_like(iterate.v), nu * homotopy.r_p0, nu * homotopy.R_d0)
    thetas = np.array([0.01, 0.1])
    taken = [
        np.linalg.norm(system.step_towards(1 - theta - iterate.v, theta).v ** 2 - 1)
        for theta in thetas
    ]
    assert square_distance(iterate, centre, slope)(thetas) == pytest.approx(taken, rel=1e-6)


def series_at_a_later_iterate(sizes, order):
    iterate = advanced(Run(interior_problem(0, sizes), Settings("adaptive", order=1)), 4)[-1]
    return (system := NewtonSystem(iterate)), TaylorSeries(system, order)


@pytest.mark.parametrize("order", [1, 2, 3, 5])
def test_the_series_follows_the_path_to_its_order(order):
    system, series = series_at_a_later_iterate([4], order)
    V, theta_0 = np.diag(system.iterate.v), centring_theta(system.iterate)

    def miss(theta):
        X, S = V + series.matrices(theta ** np.arange(1, order + 1)).reshape(2, 4, 4)
        target = (1 - theta) * (V @ V + theta * (np.eye(4) - V @ V) / theta_0)
        return np.linalg.norm((X @ S + S @ X) / 2 - target)

    assert np.log2(miss(0.04) / miss(0.02)) == pytest.approx(order + 1, abs=0.15)


@pytest.mark.parametrize("sizes", [[3, -2], [12, 12, -5], [100]])
@pytest.mark.parametrize("order", [2, 3, 6])
def test_a_curved_step_lands_on_the_perturbed_problems_where_it_is_predicted(sizes, order):
    system, series = series_at_a_later_iterate(sizes, order)
    curve, homotopy = CurvedStep(series, order), system.iterate.homotopy
    after = system.full_step(curve.direction(0.3), 0.3)
    assert after.nu == pytest.approx(0.7 * system.iterate.nu)
    for residual, first in ((after.r_p, homotopy.r_p0), (after.R_d, homotopy.R_d0)):
        assert np.linalg.norm(residual - after.nu * first) <= 1e-11 * np.linalg.norm(first)
    assert curve.square_distance(0.3) == pytest.approx(np.linalg.norm(after.v**2 - 1), rel=1e-4)


@pytest.mark.shared_data
@pytest.mark.parametrize(("name", "most"), [("truss1", 8), ("control3", 16), ("theta1", 9)])
def test_order_8_takes_as_few_iterations_as_the_predictor_corrector(name, most):
    result = solve(sdplib(name), order=8)
    assert (result.status, result.trace["order"].max()) == ("optimal", 8)
    assert result.iterations <= most


def test_the_default_order_gets_through_a_path_with_many_bends():
    """The Lovász number of a torus, in a form on which an odd order takes half as long again."""
    grid = np.arange(n := 120).reshape(6, 20)
    u, v = np.sort([np.tile(grid.ravel(), 2), np.append(*(np.roll(grid, 1, i) for i in (0, 1)))], 0)
    every, edges = np.arange(n + 1), n + 2 + np.arange(len(u))
    entries = [
        Entries.of(0, every[:-1], every[:-1], -0.5),
        Entries.of(0, every[:-1], n, -0.25),
        Entries.of(every + 1, every, every, 1.0),
        *(Entries.of(edges, i, j, 1.0) for i, j in combinations_with_replacement((u, v, n), 2)),
    ]
    problem = Problem([n + 1], Entries.join(entries), np.ones(n + 1 + len(u)))
    for zeta, most in ((modest_zeta(problem), 15), (None, 17)):
        result = solve(problem, zeta=zeta)
        assert result.objective == pytest.approx(-n / 2)
        assert result.iterations <= most


def test_where_a_high_order_fails_a_lower_one_is_taken(monkeypatch):
    predict = CurvedStep.square_distance
    monkeypatch.setattr(
        CurvedStep, "square_distance", lambda step, theta: predict(step, theta) * (step.order < 3)
    )
    result = solve(example(), order=8)
    assert result.status == "optimal"
    assert result.trace["delta"].max() <= 0.2
    assert result.trace["order"][1] == 2


@pytest.mark.parametrize("sizes", [[4, -2], [-9], [5] * 6])
def test_the_series_for_tiny_problems_has_the_same_terms(sizes):
    run = Run(interior_problem(1, sizes, m=4), Settings("adaptive"))
    system = NewtonSystem(advanced(run, 2)[-1])
    tiny, usual, weights = series_for(system, 6), TaylorSeries(system, 5), 0.5 ** np.arange(1, 6)
    assert isinstance(tiny, TinySeries)
    np.testing.assert_allclose(tiny.gram(6), usual.gram(6), rtol=1e-6)
    np.testing.assert_allclose(tiny.matrices(weights), usual.matrices(weights), atol=1e-9)
    np.testing.assert_allclose(tiny.direction(weights).dy, usual.direction(weights).dy, rtol=1e-8)
