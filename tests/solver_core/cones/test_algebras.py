"""One suite of identities, on every kind of cone. None of them needs a matrix."""

import numpy as np
import pytest
import scipy.sparse as sp

from solver_core.cones import Cone, ConeKind, LargeBlocks, Layout
from solver_core.errors import LeftCone

KINDS = {
    "nonnegative": [-30],
    "small matrices": [5] * 6,
    "large matrices": [100] * 2,
    "short second-order": [Cone(ConeKind.ROTATED, 2)] * 3,
    "many second-order": [Cone(ConeKind.ROTATED, 3)] * 7,
    "long second-order": [Cone(ConeKind.ROTATED, 40)] * 2,
}


class Sample:
    def __init__(self, name):
        order = sum(Cone.of_block(block).size for block in KINDS[name])
        rows, columns = np.triu_indices(order)
        is_near = rows // 100 == columns // 100
        self.layout = Layout(KINDS[name], rows[is_near], columns[is_near])
        (self.stack,) = self.layout.stacks
        self.algebra = self.stack.algebra
        if name == "large matrices":
            self.algebra = LargeBlocks([None] * 2, [None] * 2)
        self._rng = np.random.default_rng(0)
        self.identity = self.diagonal(1.0)
        self.X, self.S = (self.algebra.gram(self.any()) + self.identity for _ in range(2))
        self.G, self.sigma = self.algebra.nt_factor(self.X, self.S)

    def any(self):
        half = self._rng.normal(size=self.stack.shape)
        return half + self.algebra.transposed(half)

    def diagonal(self, values):
        return self.stack.of(self.layout.diagonal_matrix(np.ravel(values)))

    def jordan(self, A, B):
        return (self.algebra.product(A, B) + self.algebra.product(B, A)) / 2


@pytest.fixture(params=KINDS, scope="module")
def cone(request):
    return Sample(request.param)


def close(actual, expected):
    return np.allclose(actual, expected, rtol=0, atol=1e-9 * np.abs(expected).max())


def test_the_inner_product_is_the_trace_of_the_product(cone):
    A, B = cone.any(), cone.any()
    assert np.vdot(A, B) == pytest.approx(cone.algebra.eigenvalues(cone.jordan(A, B)).sum())
    assert close(cone.jordan(A, cone.identity), A)


def test_functions_act_on_the_eigenvalues(cone):
    algebra, X = cone.algebra, cone.X
    root = algebra.function(np.sqrt, X)
    assert close(algebra.eigenvalues(root) ** 2, algebra.eigenvalues(X))
    assert close(algebra.gram(root), X)
    assert close(algebra.function(np.reciprocal, X), algebra.inverse(X))


def test_the_quadratic_map_follows_from_the_product(cone):
    F, Z, jordan = cone.any(), cone.any(), cone.jordan
    assert close(
        cone.algebra.quadratic(F, Z), 2 * jordan(F, jordan(F, Z)) - jordan(jordan(F, F), Z)
    )


def test_cholesky_factors_exist_just_inside_the_cone(cone):
    algebra = cone.algebra
    assert close(algebra.gram(algebra.cholesky(cone.X)), cone.X)
    outside = cone.X - 1.001 * algebra.eigenvalues(cone.X).min() * cone.identity
    with pytest.raises(np.linalg.LinAlgError):
        algebra.cholesky(outside)
    for pair in ((outside, cone.S), (cone.S, outside)):
        with pytest.raises((LeftCone, np.linalg.LinAlgError)):
            algebra.nt_factor(*pair)


def test_the_nt_scaling_takes_both_points_to_one_diagonal(cone):
    algebra, G, V = cone.algebra, cone.G, cone.diagonal(cone.sigma)
    assert close(algebra.scale(G, cone.S), V) and close(algebra.unscale(G, V), cone.X)
    root = algebra.function(np.sqrt, cone.X)
    assert close(cone.sigma**2, algebra.eigenvalues(algebra.quadratic(root, cone.S)))


def test_scaling_and_unscaling_are_adjoint_and_make_the_nt_point(cone):
    algebra, G, R, Z = cone.algebra, cone.G, cone.any(), cone.any()
    assert np.vdot(algebra.scale(G, Z), R) == pytest.approx(np.vdot(Z, algebra.unscale(G, R)))
    P, F = algebra.unscale(G, cone.identity), algebra.factor_as_blocks(G)
    assert close(algebra.gram(F), P)
    assert close(algebra.newton_image(G, R, Z), algebra.unscale(G, R) - algebra.quadratic(P, Z))
    assert close(algebra.newton_image(G, cone.sigma, None), cone.X)
    assert close(algebra.eigenvalues(algebra.congruence(F, cone.S)), cone.sigma)


def test_the_distance_from_the_centre_needs_no_eigenvalues(cone):
    squares = ((cone.sigma**2 - 3) ** 2).sum(axis=1)
    assert close(cone.algebra.square_distances(cone.X, cone.S, 3.0), squares)


def test_the_convolution_is_a_sum_of_products(cone):
    T = np.array([cone.any() for _ in range(3)])
    assert close(cone.algebra.convolution(T), sum(map(cone.jordan, T, T[::-1])))


def test_the_step_length_comes_from_the_ends_of_a_spectrum(cone):
    D, w = cone.any(), cone.sigma**-0.5
    values = cone.algebra.eigenvalues(cone.algebra.quadratic(cone.diagonal(w), D))
    ends = cone.algebra.spectrum_ends(D, w, needs_top=True)
    assert ends == pytest.approx((values.min(), values.max()), rel=0.02)


def test_the_schur_terms_give_the_gram_matrix_of_the_scaled_constraints(cone):
    algebra, rows = cone.algebra, np.array([cone.any() for _ in range(4)])
    scaled = np.array([algebra.scale(cone.G, row).ravel() for row in rows])
    factors = [algebra.scaled_rows(cone.G, rows)]
    A = sp.csr_array(rows.reshape(4, -1))
    if algebra.has_sparse_root:
        factors.append((A @ algebra.schur_operand(cone.G)).toarray())
    assert all(close(F @ F.T, scaled @ scaled.T) for F in factors)
    meets, ranks = algebra.schur_pattern(A, cone.stack.shape)
    assert meets.shape[1] == len(ranks) == algebra.schur_terms(cone.stack.shape)
    assert ranks.sum() == factors[0].shape[1]


def test_a_pencil_is_definite_where_its_blocks_are(cone):
    blocks = np.array([cone.X, cone.any(), cone.any()])
    pencil = cone.algebra.pencil(blocks)
    for u in np.random.default_rng(1).normal(size=(20, 2)) * np.geomspace(0.01, 30, 20)[:, None]:
        own, matrices = (np.tensordot([1, *u], each, 1) for each in (blocks, pencil))
        is_inside = cone.algebra.eigenvalues(own)[:, 0] > 0
        assert ((np.linalg.eigvalsh(matrices)[:, 0] > 0) == is_inside).all()


def test_each_position_has_one_pair_of_indices(cone):
    positions = np.arange(cone.layout.length)
    indices = cone.layout.indices(positions)
    assert cone.layout.is_stored(*indices).all()
    assert (cone.layout.positions(*indices) == positions).all()
