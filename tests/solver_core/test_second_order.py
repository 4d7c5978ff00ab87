"""Second-order cones, from the model to the exports."""

import csv
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest
import scipy.sparse as sp
from scipy.io import savemat

from solver_core import InputError, Problem, load, solve
from solver_core.explain.geometry import CentralPaths
from solver_core.formats.writers import write_problem, write_solution
from solver_core.ipm.methods import METHODS
from solver_core.ipm.newton import Workspace
from solver_core.ipm.newton.schur.stack_terms import RootStack
from solver_core.ipm.planning import Settings
from solver_core.linalg import Sparsity
from solver_core.problem.model import Model
from solver_core.record import Run
from solver_core.solving.reduction import named_reduction
from tests import cvxpy_growth
from tests.problems import advanced


@pytest.fixture
def five(tmp_path):
    """min x₀ with x̄ = (3, 4)."""
    data = {"A": np.eye(3)[1:], "b": [3.0, 4.0], "c": np.eye(3)[0], "K": {"q": 3}}
    savemat(tmp_path / "five.mat", data)
    return load(tmp_path / "five.mat")


def mixture(seed):
    rng = np.random.default_rng(seed)
    x, X = cp.Variable(6, name="x"), cp.Variable((3, 3), PSD=True, name="X")
    cost = cp.norm(rng.normal(size=(8, 6)) @ x - 1) + cp.sum_squares(x) + cp.trace(X)
    rules = [x >= -0.1, X[0, 1] == x[0] + 1, cp.norm(x[1:3] - rng.random(2)) <= 0.2]
    return cp.Problem(cp.Minimize(cost + cp.norm(x[2:3] - 1)), rules)


def test_the_trajectory_is_that_of_the_reference(five):
    result = solve(five, "certified", zeta=10)
    assert (five.n, five.block_sizes, result.iterations) == (2, (3,), 566)
    assert result.trace["delta"][[1, 100]] == pytest.approx([0.0233919513, 0.0490220274], rel=1e-8)
    assert result.trace["gap"][[1, 100]] == pytest.approx([199.780316, 7.21610475], rel=1e-8)


def test_a_cone_appears_as_its_arrow_matrix(five):
    (X,) = solve(five).X
    assert pytest.approx(np.array([[5, 3, 4], [3, 5, 0], [4, 0, 5]]), abs=1e-6) == X * 2**0.5


@pytest.mark.parametrize(
    "settings",
    [
        *({"method": method} for method in METHODS),
        {"order": 1},
        {"method": "certified", "direction": "2*(1 - v)", "theta": "1/(4*n)"},
    ],
    ids=str,
)
def test_every_method_solves_a_mixture_of_cones(settings):
    result = solve(Problem.from_cvxpy(model := mixture(0)), **settings)
    assert result.status == "optimal"
    assert result.bounds == pytest.approx([model.solve(cp.CLARABEL)] * 2, rel=1e-6)


def scheduling(scale, folder, jobs=50, machines=50):
    """Minimise the larger of a linear and a quadratic cost, with (t + 1, t − 1, 2Dx) in a cone."""
    rng, n = np.random.default_rng(0), jobs * machines
    costs = (rng.integers(1, 100, (jobs, machines)) * rng.integers(1, 100, (jobs, 1))).ravel()
    costs, once = scale * costs, sp.kron(sp.eye_array(jobs), np.ones((1, machines)))
    rows = [
        [once, None, None, None],
        [-2 * sp.diags_array(np.sqrt(costs)), None, None, sp.eye_array(n)],
        [None, None, sp.csr_array([[1, -1]]), None],
        [sp.csr_array([costs / 2]), sp.csr_array([[1, 0, -1]]), sp.csr_array([[0.25] * 2]), None],
        [sp.csr_array([costs / 2]), sp.csr_array([[0, 1, -1]]), None, None],
    ]
    b, c = np.r_[np.ones(jobs), np.zeros(n), 2, 0, 0], np.eye(1, 2 * n + 5, n + 2)[0]
    data = {"A": sp.block_array(rows).tocsc(), "b": b, "c": c, "K": {"l": n + 3, "q": n + 2}}
    savemat(folder / "scheduling.mat", data)
    return load(folder / "scheduling.mat")


@pytest.mark.parametrize("method", ["adaptive", "predictor-corrector"])
def test_a_badly_scaled_scheduling_problem_has_the_optimum_of_its_twin(method, tmp_path):
    twin = solve(scheduling(1e-3, tmp_path), method).objective / 1e-3
    for scale in (1, 1e3, 1e5):
        result = solve(scheduling(scale, tmp_path), method)
        assert result.status == "optimal"
        assert result.bounds == pytest.approx([scale * twin] * 2, rel=1e-5)


def test_the_papers_method_takes_few_steps_for_a_long_norm():
    x, a = cp.Variable(200), np.random.default_rng(0).normal(size=200)
    problem = Problem.from_cvxpy(cp.Problem(cp.Minimize(cp.norm(x)), [a @ x == 1]))
    result = solve(problem, "certified")
    assert result.iterations < 3000 and result.objective == pytest.approx((a @ a) ** -0.5, abs=1e-5)


def test_the_digits_are_proved_where_the_first_entry_of_a_norm_is_dense():
    x = cp.Variable(40)
    cost = cp.norm(cp.hstack([cp.sum(x) - 41, x]))
    result = solve(Problem.from_cvxpy(cp.Problem(cp.Minimize(cost))), digits=30)
    assert None not in result.bounds
    assert abs(Fraction(result.objective_digits) ** 2 - 41) < Fraction(1, 10**28)


def test_the_digits_of_a_norm_are_right():
    x = cp.Variable(7)
    model = cp.Problem(cp.Minimize(cp.norm(x - 0.1) + cp.sum_squares(x)), [cp.sum(x) == 0])
    result = solve(Problem.from_cvxpy(model), digits=40)
    assert None not in result.bounds
    assert abs(Fraction(result.objective_digits) ** 2 - Fraction(7, 100)) < Fraction(1, 10**40)


@pytest.mark.parametrize(
    "make", [cvxpy_growth.long_norm, cvxpy_growth.factor_portfolio, cvxpy_growth.total_variation]
)
def test_long_cones_and_many_short_ones_keep_the_schur_matrix_sparse(make):
    problem = Problem.from_cvxpy(make(1600))
    assert len(problem.layout.stacks) <= 3
    assert Workspace(problem).sparse_schur.factor_entries < 40 * problem.m


@pytest.mark.parametrize("suffix", [".dat-s", ".mat", ".npz"])
def test_an_exported_problem_has_the_same_optimum(suffix, tmp_path):
    result = solve(problem := Problem.from_cvxpy(mixture(1)))
    write_problem(path := tmp_path / f"model{suffix}", problem)
    again = solve(exported := load(path))
    assert again.dual_objective == pytest.approx(result.dual_objective, rel=1e-6)
    assert exported.layout.is_semidefinite == (suffix == ".dat-s")


def test_a_csdp_solution_fits_the_exported_problem(tmp_path):
    result = solve(problem := Problem.from_cvxpy(mixture(2)))
    write_problem(tmp_path / "model.dat-s", problem)
    write_solution(tmp_path / "model.sol", result._point)
    exported, entries = (
        load(tmp_path / "model.dat-s"),
        np.loadtxt(tmp_path / "model.sol", skiprows=1),
    )
    layout, (matrix, block, i, j) = exported.layout, entries[:, :4].T.astype(int) - 1
    rows, columns = layout.starts[block] + i, layout.starts[block] + j
    S, X = (
        layout.scatter(*(p[matrix == k] for p in (entries[:, 4], rows, columns))) for k in (0, 1)
    )
    assert result._point._replace(problem=exported, X=X, S=S).dimacs_errors().worst < 1e-6


def test_a_csv_solution_holds_the_arrow_matrices(tmp_path):
    result = solve(Problem.from_cvxpy(mixture(3)))
    write_solution(tmp_path / "model.csv", result._point)
    blocks = [np.zeros((len(block),) * 2) for block in result.X]
    for row in csv.DictReader((tmp_path / "model.csv").read_text(encoding="utf-8").splitlines()):
        if row["variable"] == "X":
            blocks[int(row["block"]) - 1][int(row["row"]) - 1, int(row["column"]) - 1] = row[
                "value"
            ]
    for written, block in zip(blocks, result.X, strict=True):
        assert (written == (block if block.ndim == 2 else np.diag(block))).all()


def test_a_cone_that_is_forced_onto_a_ray_is_reduced_and_keeps_its_neighbour():
    x, y = cp.Variable(3, name="x"), cp.Variable(3, name="y")
    rules = [cp.SOC(x[0], x[1:]), x[0] == x[1], cp.SOC(y[0], y[1:]), y[1] == 3 + x[2], y[2] == 4]
    problem = Problem.from_cvxpy(cp.Problem(cp.Minimize(y[0] + x[0]), rules))
    assert solve(problem).bounds == pytest.approx([5, 5], rel=1e-6)
    reduced = named_reduction(problem, lambda: None)
    result = solve(reduced)
    assert not reduced.layout.is_semidefinite and reduced.n == 3
    assert result.bounds == pytest.approx([5, 5], rel=1e-6)
    assert Model(reduced).read(result._point).residuals.max() < 1e-6


def test_a_conflict_between_balls_is_found():
    x = cp.Variable(50, name="x")
    rules = [cp.norm(x) <= 1, cp.norm(x - 1) <= 1, cp.norm(x) <= 99]
    result = solve(Problem.from_cvxpy(cp.Problem(cp.Minimize(x[0]), rules)))
    assert sorted(result.findings[0].parts) == ["constraints[0]", "constraints[1]"]
    assert result.findings[0].repairs["constraints[0]"] == pytest.approx(50**0.5 - 2, rel=1e-4)


def test_an_archive_with_an_entry_outside_a_cone_is_refused(five, tmp_path):
    write_problem(path := tmp_path / "five.npz", five)
    arrays = dict(np.load(path))
    arrays["indices"][1:, 0] = 1, 2
    np.savez(path, **arrays)
    with pytest.raises(InputError, match="that a second-order cone does not have"):
        load(path)


@pytest.mark.parametrize("m", [40, 400])
def test_the_formula_for_a_root_gives_the_gram_matrix_with_dense_and_sparse_columns(m):
    rng = np.random.default_rng(m)
    A = sp.csr_array(rng.normal(size=(m, 60)) * (rng.random((m, 60)) < np.linspace(0, 1, 60) ** 9))
    T, M, is_apart = sp.eye_array(60, format="csr"), np.zeros((m, m)), np.arange(60) % 20 == 19
    RootStack(A, np.zeros(60, bool)).add(M, T)
    share, apart = RootStack(A, is_apart).split(T)
    expected = (A @ A.T).toarray()
    assert np.allclose(np.tril(M), np.tril(expected)) and apart.shape == (m, 3)
    assert np.allclose(share + apart @ apart.T, expected)


def test_a_side_with_a_full_schur_matrix_is_rejected_without_listing_it(monkeypatch):
    """On (D), a dense t meets every entry of the cone."""
    pattern, x = Sparsity.pattern, cp.Variable(15000)

    def small_pattern(sparsity):
        assert sparsity.entries < 1e7
        return pattern(sparsity)

    monkeypatch.setattr(Sparsity, "pattern", small_pattern)
    rules = [cp.SOC(1 - cp.sum(x) / 1000, x), x >= -1]
    assert Problem.from_cvxpy(cp.Problem(cp.Maximize(x[0]), rules)).origin.side == "primal"


def test_the_centres_of_the_pictures_are_those_that_the_method_follows():
    run = Run(Problem.from_cvxpy(mixture(4)), Settings("centering", tau=1e-6))
    advanced(run, 40)
    iterate = run.iterate_at(int(np.flatnonzero(run.trace.column("delta") < 1e-6)[-1]))
    centre = CentralPaths(run.problem).perturbed_centre(iterate, iterate.mu, lambda: None)
    assert iterate.k > 20 and centre == pytest.approx(iterate.point.y, rel=1e-4, abs=1e-4)
