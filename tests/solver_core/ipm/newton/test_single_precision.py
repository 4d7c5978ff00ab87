from functools import partial

import numpy as np
import pytest
import scipy.linalg

from solver_core import Problem
from solver_core.cones import LargeBlocks
from solver_core.ipm.methods.large_block_series import LargeBlockSeries
from solver_core.ipm.methods.taylor_series import TaylorSeries
from solver_core.ipm.newton import Homotopy, NewtonSystem, Shortcuts, SingleProjection, Workspace
from solver_core.ipm.planning import Settings
from solver_core.linalg import lapack
from solver_core.record import Run
from tests.problems import advanced, definite, finished, interior_problem

FAST_METHODS = ["adaptive", "predictor-corrector"]


@pytest.fixture
def precisions(monkeypatch):
    """Those in which eigenvalues and large products are computed."""
    seen = set()

    def spy(routine, first, *rest, **options):
        seen.add(first.dtype.name)
        return routine(first, *rest, **options)

    for name in ("eigh", "product", "lower_gram"):
        monkeypatch.setattr(lapack, name, partial(spy, getattr(lapack, name)))
    return seen


@pytest.mark.parametrize("method", ["certified", "centering", *FAST_METHODS])
def test_only_the_fast_methods_use_single_precision(method, precisions):
    advanced(Run(interior_problem(0, [100]), Settings(method)), 2)
    assert ("float32" in precisions) == (method in FAST_METHODS)


@pytest.mark.parametrize("method", FAST_METHODS)
def test_what_is_shown_is_right_to_its_digits(method):
    run = Run(interior_problem(1, [110], m=30), Settings(method))
    for iterate in advanced(run, 6)[1:]:
        point = iterate.point
        X, S = point.X.reshape(110, 110), point.S.reshape(110, 110)
        v = np.sqrt(scipy.linalg.eigvalsh(S, X, type=2) / iterate.mu)
        assert iterate.delta == pytest.approx(np.linalg.norm(1 - v), rel=2e-6)
        assert (iterate.v.min(), iterate.v.max()) == pytest.approx((v[0], v[-1]), rel=1e-7)


def test_the_residuals_of_a_full_step_keep_double_precision():
    for iterate in advanced(
        Run(interior_problem(2, [100], m=20), Settings("adaptive", order=5)), 4
    ):
        homotopy, nu = iterate.homotopy, iterate.nu
        for residual, first in ((iterate.r_p, homotopy.r_p0), (iterate.R_d, homotopy.R_d0)):
            assert np.linalg.norm(residual - nu * first) <= 1e-12 * np.linalg.norm(first)


def test_far_from_the_path_the_eigenvalues_are_found_in_double_precision():
    Q = np.linalg.eigh(definite(np.random.default_rng(0), 100))[1]
    sigma = np.geomspace(1e-3, 1, 100)
    algebra = LargeBlocks([None], [None], single_precision=True)
    found = algebra.nt_factor(np.eye(100)[None], (Q * sigma**2 @ Q.T)[None])[1][0]
    np.testing.assert_allclose(found, sigma, rtol=1e-8)


@pytest.mark.parametrize("method", FAST_METHODS)
def test_a_run_replays_from_its_start_with_other_rounding(method, monkeypatch):
    problem = interior_problem(3, [100], m=20)
    run, whole = finished(problem, method, budget=0), finished(problem, method)
    eigh, noise = lapack.eigh, np.random.default_rng(0)

    def as_on_another_computer(B):
        B *= 1 + np.finfo(B.dtype).eps * noise.standard_normal(B.shape)
        return eigh(B)

    monkeypatch.setattr(lapack, "eigh", as_on_another_computer)
    k = run.last_k - 1
    np.testing.assert_allclose(run.iterate_at(k).point.y, whole.iterate_at(k).point.y, rtol=1e-5)


def systems(problem, steps):
    return [NewtonSystem(each) for each in advanced(Run(problem, Settings("adaptive")), steps)]


def partitioning(n=100):
    """Bisect a graph. The constraint eᵀXe = 0 fills the block, and leaves no interior."""
    W = np.triu(np.random.default_rng(0).random((n, n)) < 0.05, 1) * 1.0
    rows = [np.ones((n, n)), *map(np.diag, np.eye(n))]
    return Problem.from_arrays(-W - W.T, rows, [0] + [1] * n)


@pytest.mark.parametrize("make", [partitioning, lambda: interior_problem(4, [100, 5, -7], m=20)])
def test_a_projection_in_single_precision_is_accurate(make):
    problem = make()
    R = problem.layout.join(
        [(part + part.mT) ** 2 for part in problem.layout.split(problem.flat_C)]
    )
    for system in systems(problem, 3):
        single, exact = SingleProjection(system), system.solve(R, np.zeros(problem.m), None).D_S
        found = single.dual_part(R.astype(np.float32))
        assert single.is_accurate() and found.dtype == np.float32
        assert np.linalg.norm(found - exact) <= 1e-4 * np.linalg.norm(R)


@pytest.mark.parametrize(("difference", "balance"), [(1e-5, 1.0), (1.0, 1e30)])
def test_an_ill_conditioned_system_and_huge_numbers_stay_in_double(difference, balance):
    rows = [np.diag(np.eye(100)[0] + i * difference * np.eye(100)[1]) for i in (0, 1)]
    problem = Problem.from_arrays(np.ones((100, 100)), rows, [1, 1])
    homotopy = Homotopy.of(Workspace(problem, Shortcuts(single_precision=True)), 1.0, balance)
    assert not SingleProjection(NewtonSystem(homotopy.start())).is_accurate()


def test_the_cheaper_series_gives_the_same_step_and_nearly_the_same_inner_products():
    problem = interior_problem(6, [100, 5, -7], m=20)
    system = systems(problem, 3)[-1]
    cheap, whole = LargeBlockSeries(system, 5), TaylorSeries(system, 5)
    weights = 0.5 ** np.arange(1, 6)
    for found, exact in zip(cheap.direction(weights), whole.direction(weights), strict=True):
        assert np.linalg.norm(found - exact) <= 1e-4 * np.linalg.norm(exact)
    np.testing.assert_allclose(cheap.gram(6).diagonal(), whole.gram(6).diagonal(), rtol=0.7)
    np.testing.assert_array_equal(LargeBlockSeries(system, 2).gram(3), cheap.gram(3))


@pytest.mark.parametrize("total", [0, 1])
def test_only_a_rank_one_constraint_with_a_zero_right_side_excludes_an_interior(total):
    problem = partitioning()
    split = Workspace(problem).split_constraints
    assert split.excludes_interior(np.append(total, problem.b[1:])) == (total == 0)
