import numpy as np
import pytest

from solver_core import Problem
from solver_core.ipm.newton import Homotopy, NewtonSystem, Workspace
from solver_core.ipm.planning.settings import Settings
from solver_core.record.run import Run
from tests.problems import advanced, definite, interior_problem, symmetric


@pytest.mark.parametrize("sizes", [[3, -2], [100, 8, 8]])
def test_the_shortcut_for_the_predictor_equals_the_plain_solve(sizes):
    iterate = advanced(Run(interior_problem(0, sizes), Settings("centering")), 3)[-1]
    system = NewtonSystem(iterate)
    short, plain = system.solve_affine(None), system.solve(-iterate.v, iterate.r_p, None)
    for name in ("D_X", "D_S", "dy"):
        np.testing.assert_allclose(getattr(short, name), getattr(plain, name), rtol=1e-7, atol=1e-9)


def test_dense_rank_one_constraints_are_kept_apart_with_the_same_result():
    rng, n = np.random.default_rng(0), 100
    a, nothing = rng.standard_normal(n) * (np.arange(n) % 4 > 0), np.zeros((n, n))
    A = [[np.diag(unit), np.diag(unit[::-1]), [0.0, 0.0]] for unit in np.eye(n)[:20]]
    A += [[np.eye(n), -np.outer(a, a), [1.0, 2.0]], [np.ones((n, n)), nothing, [0.0, 1.0]]]
    A += [[symmetric(rng, n), nothing, [0.0, 0.0]]]
    C = [definite(rng, size) for size in (n, n, -2)]
    problem = Problem.from_arrays(C, A, rng.random(len(A)))
    last = advanced(Run(problem, Settings("centering")), 2)[-1]
    state = last.point, last.k, last.mu, last.nu, last.step
    R = problem.layout.join([symmetric(rng, n), symmetric(rng, n), symmetric(rng, -2)])
    split, plain = Workspace(problem), Workspace(problem)
    plain.split_constraints = None
    assert [one.constraint for one in split.split_constraints.rank_ones] == [20, 21]
    fast, slow = (
        NewtonSystem(Homotopy.of(workspace, 1.0).measure(*state)).solve(R, problem.b, None)
        for workspace in (split, plain)
    )
    for name in ("D_X", "D_S", "dy"):
        np.testing.assert_allclose(getattr(fast, name), getattr(slow, name), rtol=1e-7, atol=1e-9)
