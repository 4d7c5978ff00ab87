"""The tuned formulas for matrices, against the plain ones."""

import numpy as np
import pytest
import scipy.sparse as sp

from solver_core import Problem
from solver_core.cones import LARGE, LargeBlocks, Scalars, SmallBlocks
from solver_core.errors import LeftCone
from solver_core.ipm.newton.workspace import Workspace
from tests.problems import definite, symmetric

KINDS = {
    "scalars": (Scalars(), 5, 1),
    "small": (SmallBlocks(), 3, 4),
    "large": (LargeBlocks([None] * 2, [None] * 2), 2, 150),
}


@pytest.fixture(params=KINDS)
def stack(request):
    kind, count, size = KINDS[request.param]
    rng = np.random.default_rng(0)
    return kind, *(
        np.array([make(rng, size) for _ in range(count)])
        for make in (definite, definite, symmetric, symmetric)
    )


def close(actual, expected):
    return np.allclose(actual, expected, rtol=0, atol=1e-11 * np.abs(expected).max())


def test_the_nt_factor_makes_both_matrices_one_diagonal(stack):
    kind, X, S, _, _ = stack
    G, sigma = kind.nt_factor(X, S)
    assert close(G.mT @ S @ G, sigma[:, None, :] * np.eye(X.shape[1]))
    assert close(G * sigma[:, None, :] @ G.mT, X)


def test_products_equal_the_plain_formulas(stack):
    kind, X, S, R, Z = stack
    G, sigma = kind.nt_factor(X, S)
    P = G @ G.mT
    assert close(kind.gram(G), P)
    assert close(kind.product(R, Z), R @ Z)
    assert close(kind.scale(G, Z), G.mT @ Z @ G)
    assert close(kind.unscale(G, R), G @ R @ G.mT)
    assert close(kind.newton_image(G, R, Z), G @ R @ G.mT - P @ Z @ P)
    assert close(kind.newton_image(G, sigma, Z), X - P @ Z @ P)
    assert close(kind.newton_image(G, sigma, None), X)


def test_the_ends_of_a_spectrum(stack):
    kind, X, _, R, _ = stack
    w = np.einsum("kii->ki", X)
    values = np.linalg.eigvalsh(R * w[:, :, None] * w[:, None, :])
    assert kind.spectrum_ends(R, w, needs_top=True) == pytest.approx(
        (values.min(), values.max()), rel=0.02
    )


def test_the_ends_of_a_narrow_spectrum(stack):
    kind, _, _, R, _ = stack
    ends = kind.spectrum_ends(1e-6 * R - np.eye(R.shape[1]), np.ones(R.shape[:2]), needs_top=True)
    assert ends == pytest.approx((-1, -1), abs=1e-3)


def test_an_indefinite_matrix_is_noticed(stack):
    kind, X, S, _, _ = stack
    for pair in ((-X, S), (X, -S), (-X, -S)):
        with pytest.raises((LeftCone, np.linalg.LinAlgError)):
            kind.nt_factor(*pair)


def test_sparse_products_equal_dense_ones():
    n, rng = LARGE + 40, np.random.default_rng(0)
    C = sp.diags_array([np.ones(n - 1)] * 2, offsets=[-1, 1]).toarray()
    A = [symmetric(rng, n, 0.001) for _ in range(3)]
    (kind,) = Workspace(Problem.from_arrays(C, A, np.ones(3))).algebras
    G, R, Z = rng.standard_normal((1, n, n)), symmetric(rng, n)[None], (C + np.eye(n) - A[0])[None]
    assert close(kind.scale(G, Z), G.mT @ Z @ G)
    image, plain = kind.newton_image(G, R, Z), SmallBlocks().newton_image(G, R, Z)
    assert close(np.tensordot(A, image[0]), np.tensordot(A, plain[0]))


def test_diagonal_matrices_are_scaled_like_any_others(stack):
    kind, X, S, _, _ = stack
    X, S = (matrix * np.eye(X.shape[1]) for matrix in (X, S))
    G, sigma = kind.nt_factor(X, S)
    assert close(sigma, SmallBlocks().nt_factor(X, S)[1])
    assert close(G.mT @ S @ G, sigma[:, None, :] * np.eye(X.shape[1]))
    assert close(G * sigma[:, None, :] @ G.mT, X)
    with pytest.raises((LeftCone, np.linalg.LinAlgError)):
        kind.nt_factor(-X, -S)


def test_products_with_the_diagonal_alone_equal_dense_ones():
    n, rng = 3 * LARGE, np.random.default_rng(0)
    C = sp.diags_array([np.ones(n - 1)] * 2, offsets=[-1, 1])
    A = [sp.diags_array(unit) for unit in np.eye(n)]
    (kind,) = Workspace(Problem.from_arrays(C, A, np.ones(n))).algebras
    G, R, Z = rng.standard_normal((1, n, n)), symmetric(rng, n)[None], np.diag(rng.random(n))[None]
    assert close(kind.scale(G, Z), G.mT @ Z @ G)
    image, plain = kind.newton_image(G, R, Z), SmallBlocks().newton_image(G, R, Z)
    assert close(image[0].diagonal(), plain[0].diagonal())
