from functools import partial

import numpy as np
import pytest
import scipy.linalg

from solver_core.algebra import LargeBlocks, lapack
from solver_core.planning import Settings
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
