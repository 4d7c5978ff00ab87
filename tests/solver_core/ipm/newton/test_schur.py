"""Each formula for M against the plain one, M_ij = A_i•(P A_j P)."""

import numpy as np
import pytest
import scipy.sparse as sp

from solver_core import Problem
from solver_core.cones import SmallBlocks
from solver_core.cones.layout import Stack
from solver_core.ipm.newton.factor import assemble_schur, factor_by_qr
from solver_core.ipm.newton.scaling import nt_scaling
from solver_core.ipm.newton.schur.block_terms import (
    HeavyConstraints,
    LightConstraints,
    LocalConstraints,
    RankOneConstraints,
)
from solver_core.ipm.newton.schur.plan import block_formulas
from solver_core.ipm.newton.schur.stack_terms import DenseStack, KroneckerStack
from solver_core.ipm.newton.workspace import Workspace
from tests.checks import whole
from tests.problems import definite, interior_problem, symmetric
from tests.transcription import dense


def assert_is_schur(M, A, P):
    plain = A.reshape(len(A), -1) @ (P @ A @ P).reshape(len(A), -1).T
    np.testing.assert_allclose(np.tril(M), np.tril(plain), atol=1e-11 * np.abs(plain).max())


def flat(A):
    return sp.csr_array(A.reshape(len(A), -1))


def summed(formulas, operand, m):
    M = np.zeros((m, m))
    for formula in formulas:
        formula.add(M, operand)
    return M


@pytest.mark.parametrize("size", [1, 4])
def test_the_formulas_for_a_stack(size):
    rng, shape = np.random.default_rng(0), (6, size, size)
    A = np.array([[symmetric(rng, size, 0.4) for _ in range(6)] for _ in range(9)])
    G, stack = rng.standard_normal(shape), Stack(SmallBlocks(), shape, None, None, None)
    assert_is_schur(summed([DenseStack(flat(A), stack)], G, 9), A, G @ G.mT)
    assert_is_schur(summed([KroneckerStack(flat(A), stack)], G @ G.mT, 9), A, G @ G.mT)


@pytest.mark.parametrize(
    ("size", "m", "density"), [(12, 20, 0.05), (40, 300, 0.002), (100, 30, 0.3)]
)
@pytest.mark.parametrize("heavy_share", [0, 0.4, 1])
def test_any_split_into_light_and_heavy(size, m, density, heavy_share):
    rng = np.random.default_rng(0)
    A, P = np.array([symmetric(rng, size, density) for _ in range(m)]), definite(rng, size)
    is_used, is_heavy = A.any(axis=(1, 2)), rng.random(m) < max(heavy_share, density > 0.1)
    light, heavy = np.flatnonzero(is_used & ~is_heavy), np.flatnonzero(is_used & is_heavy)
    formulas = [HeavyConstraints(flat(A), size, heavy, light)] if len(heavy) else []
    formulas += [LightConstraints(flat(A), size, light)] if len(light) else []
    assert_is_schur(summed(formulas, P, m), A, P)


def test_constraints_that_fill_small_squares_get_their_own_formula_in_new_runs():
    rng, size, m = np.random.default_rng(0), 200, 130
    A, P = np.zeros((m, size, size)), definite(rng, size)
    for matrix in (A[i] for i in range(m) if i % 9):
        rows = rng.choice(size, rng.integers(4, 8), replace=False)
        matrix[np.ix_(rows, rows)] = symmetric(rng, len(rows))
    formulas = block_formulas(flat(A), size, with_local=True)
    assert list(map(type, formulas)) == [LocalConstraints]
    assert_is_schur(summed(formulas, P, m), A, P)
    assert LocalConstraints not in map(type, block_formulas(flat(A), size))


def test_the_cost_rule_sorts_constraints_by_their_shape():
    rng, size = np.random.default_rng(0), 120
    a = rng.standard_normal(size)
    A = np.array(
        [*map(np.diag, np.eye(size)), -np.outer(a, a), symmetric(rng, size), np.ones((size, size))]
    )
    A, P = rng.permutation(A), definite(rng, size)
    formulas = block_formulas(flat(A), size)
    assert set(map(type, formulas)) == {RankOneConstraints, HeavyConstraints, LightConstraints}
    assert_is_schur(summed(formulas, P, len(A)), A, P)


@pytest.mark.parametrize(
    ("sizes", "m", "density"),
    [([3, -2], 4, 1), ([8] * 6 + [-9], 70, 0.05), ([100, 30, 30], 40, 0.01)],
)
def test_the_planned_matrix_and_its_factor_by_qr(sizes, m, density):
    problem, rng = interior_problem(0, sizes, m, density), np.random.default_rng(1)
    layout, workspace = problem.layout, Workspace(problem)
    X, S = (layout.diagonal_matrix(30.0) + problem.flat_matrix(i) for i in rng.integers(1, m, 2))
    scaling = nt_scaling(workspace, X, S)
    P = whole(layout.blocks(layout.join(scaling.schur_operands())))
    np.testing.assert_allclose(P @ whole(layout.blocks(S)) @ P, whole(layout.blocks(X)), atol=1e-9)
    assert_is_schur(assemble_schur(workspace, scaling), dense(problem)[1], P)
    L = factor_by_qr(workspace, scaling).L
    assert_is_schur(L @ L.T, dense(problem)[1], P)


def test_one_entry_constraints_on_the_diagonal():
    rng, size = np.random.default_rng(0), 300
    A, P = (
        sp.csr_array((rng.uniform(1, 2, size), (np.arange(size), np.arange(size) * (size + 1)))),
        definite(rng, size),
    )
    M = summed(block_formulas(A, size), P, size)
    np.testing.assert_allclose(np.tril(M), np.tril(np.outer(A.data, A.data) * P**2), atol=1e-12)


def test_dependent_constraints_are_left_out():
    eye, swap = np.eye(2), np.eye(2)[::-1]
    dependence = Workspace(
        Problem.from_arrays(eye, [eye, swap, eye - 3 * swap, 0 * eye], [2, 0, 2, 0])
    ).dependence
    assert (len(dependence.kept), dependence.contradiction) == (2, None)
