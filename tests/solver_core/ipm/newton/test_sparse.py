"""The sparse Schur matrix and the sparse check for dependence, against the dense ones."""

import numpy as np
import pytest
import scipy.sparse as sp

from solver_core import InputError, Problem, load, solve
from solver_core.evidence.equations import ScaledEquations
from solver_core.formats.generators import generate
from solver_core.ipm.newton import Homotopy, Workspace, factor_schur
from solver_core.ipm.newton.factor import is_qr_affordable
from solver_core.ipm.newton.scaling import nt_scaling
from solver_core.ipm.newton.schur.sparse_plan import LocalBlock
from solver_core.linalg import (
    SparseCholesky,
    factor_plan,
    row_norms,
    sparse_cholesky,
    sparse_gram,
    sparse_ordering,
)
from solver_core.linalg.dependence import find_dependence
from solver_core.problem import Entries
from solver_core.problem.exact import exact_model_of
from tests.data import VERDICTS


def chain(count):
    return generate("chain", size=count).problem


def mixed_blocks():
    """Scalars, small blocks and middling ones, each with constraints of its own, and one trace."""
    sizes, rng = [-300, *[3] * 150, *[30] * 12], np.random.default_rng(0)
    n = sum(map(abs, sizes))
    index, starts = np.arange(n), np.cumsum(np.abs(sizes))[:-1]
    rows, columns = starts[-12:, None] + np.array(np.triu_indices(30, 1))[:, None]
    entries = [
        Entries.of(rows + 1, rows, columns, 0.02),
        Entries.of(0, index, index, 1.0),
        Entries.of(index[1:] + 1, index[1:], index[1:], rng.uniform(1, 2, n - 1)),
        Entries.of(starts + 1, starts - 1, starts - 1, 0.5),
        Entries.of(starts + 2, starts, starts + 2, 0.3),
        Entries.of(1, index, index, 1.0),
    ]
    return Problem(sizes, Entries.join(entries), rng.uniform(1, 2, n))


def with_dense_blocks(m=900):
    """A chain of scalars, with a scalar and a 3 × 3 block that every constraint meets."""
    rng, row = np.random.default_rng(0), np.arange(1, m + 1)
    entries = [
        Entries.of(0, np.arange(m + 5), np.arange(m + 5), 1.0),
        Entries.of(row, row + 3, row + 3, 1.0),
        Entries.of(row, row + 4, row + 4, -0.5),
        *(Entries.of(row, i, j, rng.normal(size=m) / 50) for i, j in [(0, 0), (1, 2), (3, 3)]),
    ]
    return Problem([3, -m - 2], Entries.join(entries), np.ones(m))


@pytest.mark.parametrize(
    "problem", [chain(150), mixed_blocks(), with_dense_blocks()], ids=["chain", "mixed", "dense"]
)
def test_the_sparse_factor_solves_what_the_dense_one_does(problem, monkeypatch):
    rng, answers, conditions = np.random.default_rng(1), [], []
    X, S = (
        problem.layout.diagonal_matrix(9.0) + rng.random(problem.m) @ problem.flat_A for _ in "XS"
    )
    for is_sparse in (True, False):
        if not is_sparse:
            monkeypatch.setattr(problem, "sparsity", None)
        workspace = Workspace(problem)
        assert (workspace.sparse_schur is not None) == is_sparse
        factor = factor_schur(workspace, nt_scaling(workspace, X, S))
        answers.append(factor.solve(problem.b))
        conditions.append(factor.condition())
    np.testing.assert_allclose(*answers, rtol=1e-7)
    assert 1e-3 < conditions[0] / conditions[1] < 1e3


def test_middling_blocks_are_assembled_one_by_one():
    terms = Workspace(mixed_blocks()).sparse_schur._terms
    assert sum(isinstance(formula, LocalBlock) for formula, *_ in terms) == 12


def test_blocks_that_all_constraints_meet_are_kept_apart():
    problem = with_dense_blocks()
    plan = Workspace(problem).sparse_schur
    assert (problem.sparsity.rank, plan.factor_entries) == (3, 2 * problem.m - 1)


def test_an_update_is_stable_where_the_sparse_part_is_singular():
    rng, ring = np.random.default_rng(0), differences_round_a_ring(50)
    M = sp.block_diag([1e-8 * ring @ ring.T, [[0.0]]], "csr")
    U = 1e4 * rng.normal(size=(3, 51))
    whole, rhs = M.toarray() + U.T @ U, rng.normal(size=3) @ U
    x = sparse_cholesky(M, U, 1e-14).solve(rhs)
    assert np.linalg.norm(whole @ x - rhs) <= 1e-12 * np.linalg.norm(rhs)


def test_a_dense_column_decides_which_rows_are_dependent():
    """The rows of a ring sum to zero, unless the dense column's entries do not."""
    for column, rank in ((np.ones(900), 900), (np.cos(np.pi * np.arange(900)), 899)):
        A = sp.hstack([differences_round_a_ring(900), column[:, None]], format="csr")
        assert sparse_gram(A, np.inf).dense.shape == (900, 1)
        assert len(find_dependence(A, np.zeros(900), row_norms(A)).kept) == rank

        problem = Problem.from_arrays(np.ones(901), list(A.toarray()), np.zeros(900))
        sigma = ScaledEquations(
            exact_model_of(problem).program, np.ones(900, bool), np.ones(901)
        ).sigma
        true = np.linalg.svd(A.toarray() / 2, compute_uv=False)[-1]  # its rows have norms near 1
        assert true / 1000 <= sigma <= true if rank == 900 else sigma == 0


def test_a_sparse_problem_never_pays_for_a_dense_qr():
    problem = load(VERDICTS / "slow_socp_b.mat")
    assert not is_qr_affordable(Workspace(problem), 1000)
    result = solve(problem, "predictor-corrector")
    assert (result.status, result.objective) == ("optimal", pytest.approx(-62, rel=1e-6))


def test_the_fill_is_counted_without_factoring():
    path = sp.diags_array([-1.0, 2.5, -1.0], offsets=[-1, 0, 1], shape=(60, 60))
    grid = sp.csr_array(sp.kronsum(path, path))
    order, entries, _ = sparse_ordering(grid)
    assert entries == SparseCholesky(grid[order][:, order])._factor.L.nnz < 60**3 / 3


def test_a_hopeless_factor_is_known_from_a_sample(monkeypatch):
    half, ordered = sp.random_array((20_000, 20_000), density=1e-3, rng=0), []
    order = factor_plan._minimum_degree
    monkeypatch.setattr(factor_plan, "_minimum_degree", lambda M: ordered.append(M) or order(M))
    found = sparse_ordering(sp.csr_array(half + half.T + sp.eye_array(20_000)), most_entries=1e7)
    assert found.entries > 1e7
    assert max(M.shape[0] for M in ordered) < 5000


def test_a_weak_pivot_of_a_dense_row_costs_no_digits():
    """The last row is the sum of the others but for a part that M has lost to rounding."""
    m, rng = 900, np.random.default_rng(0)
    A = sp.block_array([[sp.eye_array(m), None], [np.ones((1, m)), [[1.0]]]])
    entries = Entries.of(A.row + 1, A.col, A.col, A.data)
    workspace = Workspace(Problem([-m - 1], entries, np.ones(m + 1)))
    X = np.append(1 + rng.random(m), 1e-14)
    factor = factor_schur(workspace, nt_scaling(workspace, X, np.ones(m + 1)))
    assert factor.solve(np.eye(1, m + 1, m)[0])[-1] == pytest.approx(1e14, rel=1e-6)


def test_a_matrix_that_would_fill_in_stays_dense():
    half = sp.random_array((1500, 1500), density=0.004, rng=0)
    assert sparse_ordering(sp.csr_array(half + half.T + sp.eye_array(1500))) is None
    assert Workspace(generate("theta", size=60, degree=20).problem).sparse_schur is None


def differences_round_a_ring(m):
    return sp.csr_array(sp.eye_array(m) - sp.eye_array(m, k=1) - sp.eye_array(m, k=1 - m))


@pytest.mark.parametrize("is_sparse", [True, False])
def test_dependence_over_a_long_way_and_in_many_places(is_sparse, monkeypatch):
    if not is_sparse:
        monkeypatch.setattr("solver_core.linalg.dependence.sparse_gram", lambda A, most: None)
    ring = differences_round_a_ring(900)
    nearly_parallel = [[1, 0], [1, 1e-7]]
    A, x = sp.block_diag([sp.vstack([ring, 3 * ring[::3]]), nearly_parallel], "csr"), np.arange(902)
    found = find_dependence(A, b := A @ np.cos(x), row_norms(A))
    assert (len(found.kept), found.contradiction) == (899 + 2, None)
    b[7] += 0.01
    y = find_dependence(A, b, row_norms(A)).contradiction
    assert (y @ b, np.abs(y @ A).max()) == pytest.approx((1, 0), abs=1e-8)


@pytest.mark.parametrize("method", ["adaptive", "predictor-corrector"])
def test_a_chain_is_solved(method):
    result = solve(chain(200), method)
    assert result.status == "optimal"
    ends = np.array([(X[0, 1], X[3, 4]) for X in result.X])
    np.testing.assert_allclose(ends[1:, 0], ends[:-1, 1], rtol=0, atol=2e-7)


def test_a_long_chain_is_accepted_and_a_dense_matrix_of_its_order_is_not():
    problem = chain(30_000)
    assert Homotopy.of(Workspace(problem), 1.0).start().delta == 0
    i, j = np.triu_indices(1000)
    with pytest.raises(InputError, match="would need about"):
        Problem([1000], Entries.of(np.arange(len(i)) + 1, i, j, 1.0), np.ones(len(i)))
