import numpy as np
import pytest
from hypothesis import given

from solver_core import solve
from solver_core.bounds import paper_theta
from solver_core.methods.theta_search import square_distance
from solver_core.newton.system import NewtonSystem
from solver_core.planning.settings import Settings
from solver_core.record.run import Run
from tests.problems import advanced, block_lists, interior_problem, seeds


@given(seeds, block_lists)
def test_every_step_is_full_stays_within_tau_and_gains_as_much_as_the_papers(seed, sizes):
    trace = solve(problem := interior_problem(seed, sizes), "adaptive").trace
    assert trace["delta"].max() <= 0.2
    assert (trace["alpha_primal"][1:] == 1).all()
    assert (trace["alpha_dual"][1:] == 1).all()
    assert trace["theta"][1:].min() >= paper_theta(problem.n) * (1 - 1e-12)


@pytest.mark.parametrize("sizes", [[3, -2], [12, 12, -5], [100]])
def test_the_search_predicts_a_step_without_taking_it(sizes):
    iterate = advanced(Run(interior_problem(0, sizes), Settings("adaptive")), 4)[-1]
    system, homotopy, nu = NewtonSystem(iterate), iterate.homotopy, iterate.point.nu
    centre = system.solve(1 - iterate.v, *system.residual_targets(nu))
    slope = system.solve(-np.ones_like(iterate.v), nu * homotopy.r_p0, nu * homotopy.R_d0)
    thetas = np.array([0.01, 0.1])
    taken = [
        np.linalg.norm(system.step_towards(1 - theta - iterate.v, theta).v ** 2 - 1)
        for theta in thetas
    ]
    assert square_distance(iterate, centre, slope)(thetas) == pytest.approx(taken, rel=1e-6)
