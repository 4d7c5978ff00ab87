import numpy as np
import pytest

cp = pytest.importorskip("cvxpy")
from solver_core import Problem, solve  # noqa: E402
from solver_core.cvxpy import FullNT  # noqa: E402
from tests import cvxpy_verdicts as models  # noqa: E402
from tests.system import clarabel_or_skip  # noqa: E402

MODELS = [
    models.gramian,
    models.tiny_rows,
    models.large_square,
    models.both_sides_infeasible,
    models.imaginary_beside_large,
    models.real_block_beside_complex,
    models.frank_wolfe,
]
pytestmark = pytest.mark.parametrize("method", ["adaptive", "predictor-corrector"])


@pytest.mark.parametrize("make", MODELS)
def test_the_verdict_is_true(make, method):
    model, expected = make()
    model.solve(solver=FullNT(method))
    if isinstance(expected, str):
        assert model.status == expected
    else:
        assert (model.status, model.value) == (cp.OPTIMAL, pytest.approx(expected, rel=2e-6))


@pytest.mark.parametrize("seed", range(20))
def test_units_do_not_change_the_answer(seed, method):
    status = (cp.OPTIMAL, cp.OPTIMAL, cp.OPTIMAL, cp.INFEASIBLE, cp.UNBOUNDED)[seed % 5]
    plain, _ = models.in_random_units(seed, 0, status)
    model, factor = models.in_random_units(seed, 10 if seed % 4 else 3, status)
    plain.solve(solver=clarabel_or_skip())
    model.solve(solver=FullNT(method))
    assert model.status == plain.status == status
    assert model.value / factor == pytest.approx(plain.value, rel=1e-5, abs=1e-5)
    for bound in filter(None, model.solver_stats.extra_stats.bounds):
        assert bound / factor == pytest.approx(plain.value, rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_redundant_equations_change_nothing(seed, method):
    """Each equation is a rounded mixture of a few, whose elimination takes many rounds."""
    rng = np.random.default_rng(seed)
    basis = rng.normal(size=(20, 30)) * (rng.random((20, 30)) < 0.3)
    mixing = rng.normal(size=(60, 20)) * 10.0 ** rng.uniform(-2, 2, (60, 1))
    x, inside, cost = cp.Variable(30), rng.random(30), rng.normal(size=30)
    plain, model = (
        cp.Problem(cp.Minimize(cost @ x), [A @ x == A @ inside, cp.norm(x) <= 10])
        for A in (basis, mixing @ basis)
    )
    assert model.solve(solver=FullNT(method)) == pytest.approx(
        plain.solve(clarabel_or_skip()), rel=1e-6
    )
    assert model.status == cp.OPTIMAL


def test_a_ray_of_damaged_data_is_no_certificate(method):
    """The standard form is given another right-hand side, as a faulty conversion would."""
    x = cp.Variable(nonneg=True)
    problem = Problem.from_cvxpy(cp.Problem(cp.Minimize(x), [x <= 1]))
    other = Problem.from_cvxpy(cp.Problem(cp.Minimize(x), [x <= -1]))
    assert solve(other, method).status.is_infeasible
    other.origin = problem.origin
    assert not solve(other, method).status.is_infeasible


@pytest.mark.parametrize("size", [1e-9, 1e-3, 1e3, 1e9])
def test_squares_and_their_kin_have_all_their_digits_at_any_size(size, method):
    x = cp.Variable()
    for objective, rules, value in [
        (cp.Maximize(x - size * cp.square(x)), [], 0.25 / size),
        (cp.Minimize(cp.square(x - size)), [x <= 0], size**2),
        (cp.Minimize(cp.inv_pos(x)), [x <= size], 1 / size),
    ]:
        assert cp.Problem(objective, rules).solve(FullNT(method)) / value == pytest.approx(1, 1e-5)


def test_a_constant_that_the_conversion_adds_costs_no_digits(method):
    """Eliminating x shifts the objective by the loose bound."""
    x = cp.Variable()
    model = cp.Problem(cp.Minimize(x), [x >= -3000, cp.bmat([[x, 1], [1, x]]) >> 0])
    assert model.solve(FullNT(method)) == pytest.approx(1, rel=3e-6)
