"""The numbers of the Model tab are those that CVXPY gives for the same solution."""

import cvxpy as cp
import numpy as np
import pytest

from solver_core import Problem, load, solve
from solver_core.cvxpy import FullNT
from solver_core.formats.writers import write_problem
from solver_core.problem.model import Model

pytestmark = pytest.mark.filterwarnings("ignore:The problem includes expressions that")


def solved(problem):
    problem.solve(solver=FullNT("predictor-corrector"))
    point = problem.solver_stats.extra_stats._point
    return Model(point.problem), point


def random_model(rng, is_complex):
    """Return a model with each kind of constraint, in a random order and with random sizes."""
    n, batch = rng.integers(2, 4), [(3,), (2, 3), (1,)][rng.integers(3)]
    x, T = cp.Variable(6), cp.Variable((2, 3, 2))

    def affine(*shape, unit=1):
        slopes = rng.normal(size=(np.prod(shape, dtype=int), 6))
        return cp.reshape((slopes + (unit - 1) * rng.normal(size=slopes.shape)) @ x, shape, "C")

    P, K = affine(n, n), affine(n, n)
    constraints = [
        affine(*batch, n, n) + 0.1 * np.eye(n) >> 0,
        cp.bmat([[P + P.T, K.T - K], [K - K.T, P + P.T]]) << 0.3 * np.eye(2 * n),
        x[0] * np.eye(2) >> -0.1 * np.eye(2),
        affine(2, 3) <= 1,
        affine(2, 3, 2) == T,
        T >= -1,
        affine() == 0.01,
        cp.norm(x) <= 0.3,
    ]
    objective = affine() + cp.sum(T) / 9
    if is_complex:
        W, w = cp.Variable((2, 3), complex=True), cp.Variable(complex=True)
        constraints += [affine(n, n, unit=1j) + 0.2 * np.eye(n) >> 0, affine(2, 3, unit=1j) == W]
        constraints += [w == affine(unit=1j)]
        objective += cp.real((1 + 2j) * (cp.sum(W) + w)) / 9
    order = rng.permutation(len(constraints))
    return cp.Problem(cp.Minimize(objective), [constraints[number] for number in order])


@pytest.mark.parametrize("seed", range(6))
def test_multipliers_and_slacks_are_those_of_cvxpy(seed, tmp_path):
    problem = random_model(np.random.default_rng(seed), is_complex=seed % 2)
    model, point = solved(problem)
    reading, ranks = model.read(point), model.ranks(point)
    for number, constraint in enumerate(problem.constraints):
        dual, value = constraint.dual_value, constraint.expr.value
        multiplier = model.multiplier_value(number, point)
        assert multiplier.shape == (constraint.shape or (1,))
        if multiplier.ndim < 4:  # with any solver, CVXPY 1.9 misorders a batch that has two axes
            np.testing.assert_allclose(multiplier, dual, atol=1e-9)
        assert abs(reading.multipliers[number]) == pytest.approx(np.linalg.norm(np.ravel(dual)))
        if isinstance(constraint, cp.constraints.PSD):
            value = (value + value.conj().mT) / 2
            eigenvalues = np.linalg.eigvalsh(value)
            assert reading.slacks[number] == pytest.approx(eigenvalues.min(), abs=1e-9)
            assert abs(np.vdot(multiplier, value)) < 1e-7
            assert model.constraints.sizes[number] == eigenvalues.size
            assert ranks[number] == (eigenvalues > 1e-5).sum()
        elif isinstance(constraint, cp.constraints.Inequality):
            value = -value
            assert reading.slacks[number] <= value.min() + 1e-9
            is_bound = model.constraints.has_bounded_slack[number]
            assert is_bound or reading.slacks[number] == pytest.approx(value.min(), abs=1e-9)
        if constraint.expr.is_affine():
            shown = model.constraint_matrix(number, point).values
            np.testing.assert_allclose(shown, value, atol=1e-9)

    write_problem(tmp_path / "model.npz", model.problem)
    stored = Model(load(tmp_path / "model.npz")).program.constraints
    np.testing.assert_array_equal(stored.shapes, model.program.constraints.shapes)


def test_a_matrix_in_mixed_units_keeps_its_rank():
    one, K = np.eye(6), 2e5 * (2 * np.eye(6) - np.eye(6, k=1) - np.eye(6, k=-1))
    A = np.block([[0 * one, one], [-K / 1e-3, -500 * one]])
    B, C, zero = 1e3 * np.eye(12)[:, -1:], 1e6 * np.eye(12)[:1], np.zeros((1, 1))
    P, gamma = cp.Variable((12, 12), symmetric=True), cp.Variable((1, 1))
    M = cp.bmat([[A.T @ P + P @ A, P @ B, C.T], [B.T @ P, -gamma, zero], [C, zero, -gamma]])
    model, point = solved(cp.Problem(cp.Minimize(gamma[0, 0]), [P >> 0, M << 0]))
    assert np.linalg.cond(P.value) > 1e7
    assert model.ranks(point)[0] == 12 and model.ranks(point)[1] < 14


@pytest.mark.parametrize("method", ["adaptive", "predictor-corrector"])
@pytest.mark.parametrize(
    ("rows", "matrix", "trace", "cost"),
    [(1, 1, 1, 1), (1, 1e6, 1, 1), (1, 1, 1e6, 1e-6), (1, 1, 1, 1e4), (100, 1, 1, 1)],
)
@pytest.mark.parametrize("is_rotated", [False, True])
def test_a_true_zero_counts_as_zero_in_any_units(method, rows, matrix, trace, cost, is_rotated):
    """The solution is the projection on two eigenvectors, with its rows scaled."""
    Q = np.linalg.qr(np.random.default_rng(0).normal(size=(4, 4)))[0] if is_rotated else np.eye(4)
    X, D = cp.Variable((4, 4), symmetric=True), np.diag([rows, 1 / rows, rows, 1 / rows])
    objective = cp.Minimize(cost * cp.trace(Q @ np.diag([-2, -1, 1, 2]) @ Q.T @ X))
    problem = cp.Problem(objective, [matrix * (D @ X @ D) >> 0, X << trace * np.eye(4)])
    point = solve(Problem.from_cvxpy(problem), method)._point
    assert Model(point.problem).ranks(point)[:2].tolist() == [2, 2]


@pytest.mark.parametrize(
    "equation",
    [
        lambda x, z: 1j * x[0, 1] == 2j,
        lambda x, z: 1j * x == np.array([[1j, 2j], [3j, 4j]]),
        lambda x, z: 1j * (x + x.T) == 2j,
        lambda x, z: cp.Zero(1j * x[0] - 2j),
        lambda x, z: 1j * cp.imag(z) == 0,
        lambda x, z: cp.imag(z) == 1,
        lambda x, z: z - cp.conj(z) == 2j,
    ],
)
def test_an_imaginary_equation_has_the_multiplier_of_cvxpy(equation):
    x, z = cp.Variable((2, 2)), cp.Variable(complex=True)
    rules = [cp.real(z) == 1, equation(x, z), x >= -1, cp.abs(z) <= 3]
    problem = cp.Problem(cp.Minimize(cp.sum(x) + cp.imag(z)), rules)
    model, point = solved(problem)
    assert np.abs(rules[1].dual_value).min() > 0.1
    for number, rule in enumerate(rules):
        multiplier = model.multiplier_value(number, point)
        np.testing.assert_allclose(multiplier, rule.dual_value, atol=1e-9)
    assert problem.solver_stats.extra_stats.findings == []
