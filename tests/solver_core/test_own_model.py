"""Every status, bound and digit must hold for the model as the user gave it."""

import decimal
import itertools
import math
import warnings
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest

from solver_core import Problem, load, solve
from solver_core.cvxpy import FullNT, latest_result
from tests import cvxpy_exact
from tests.data import CASES, ROOT, expected, sdplib_file
from tests.planted import ROUTES, TWISTS, planted_model, planted_tree

EXACT = ROOT / "tests" / "exact"
with_each_method = pytest.mark.parametrize("method", ["adaptive", "predictor-corrector"])


def infeasible_status(problem):
    return f"{problem.origin.side}_infeasible"


def assert_nothing_is_false(problem, result, optimum, tolerance=1e-5):
    """An infeasible problem has the optimum ∞, and all these are minimisations."""
    lower, upper = result.bounds
    if optimum == math.inf:
        assert upper is None and result.status != "optimal"
        assert not result.message.startswith("Unbounded:")
        return
    assert not result.status.is_infeasible
    assert (lower is None or lower <= optimum) and (upper is None or optimum <= upper)
    if result.status == "optimal" and "unverified" not in result.message:
        assert result.objective == pytest.approx(float(optimum), rel=tolerance, abs=tolerance)


def assert_digits_are_right(result, optimum, digits):
    assert result.status == "optimal"
    assert abs(Fraction(result.objective_digits) - optimum) <= abs(optimum) / 10**digits
    lower, upper = result._run.verdict.bounds
    assert (lower is None or lower <= optimum) and (upper is None or optimum <= upper)


@with_each_method
@pytest.mark.parametrize("make", cvxpy_exact.RIGHT)
def test_offsets_and_idle_bounds_get_the_right_answer(make, method):
    model, answer = make()
    result = solve(problem := Problem.from_cvxpy(model), method)
    if answer == "infeasible":
        assert result.status == infeasible_status(problem)
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(answer, rel=1e-5))
        assert_nothing_is_false(problem, result, answer)


@with_each_method
@pytest.mark.parametrize("make", cvxpy_exact.HONEST)
def test_a_model_at_the_edge_of_double_precision_gets_nothing_false(make, method):
    model, answer = make()
    result = solve(problem := Problem.from_cvxpy(model), method)
    assert_nothing_is_false(problem, result, math.inf if answer == "infeasible" else answer)
    if result.status == "optimal":
        assert result.objective == pytest.approx(answer, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("make", cvxpy_exact.DIGITS)
def test_the_digits_are_those_of_the_model(make):
    model, optimum = make()
    assert_digits_are_right(solve(Problem.from_cvxpy(model), digits=30), optimum, 30)


@pytest.mark.parametrize("settings", [{}, {"method": "predictor-corrector"}, {"digits": 20}])
def test_a_model_without_an_interior_is_not_called_infeasible(settings):
    model, optimum = cvxpy_exact.passivity()
    result = solve(Problem.from_cvxpy(model), **settings)
    assert not result.status.is_infeasible
    assert result.objective == pytest.approx(optimum, rel=1e-3)


@with_each_method
@pytest.mark.parametrize("row", expected(EXACT), ids=lambda row: f"{row['file']} {row['options']}")
def test_a_file_is_taken_exactly_as_written(row, method):
    words, optimum = row["options"].split(), Fraction(row["optimum"])
    options = dict(itertools.pairwise(words))
    problem = load(EXACT / row["file"], graph=options.get("--graph"))
    assert_nothing_is_false(problem, solve(problem, method), optimum)
    if method == "adaptive" and (digits := int(options.get("--digits", 0))):
        assert_digits_are_right(solve(problem, digits=digits), optimum, digits)


@with_each_method
def test_a_repair_is_offered_only_if_it_works(method):
    model, repairs = cvxpy_exact.far_disc_repairs()
    result = solve(Problem.from_cvxpy(model), method)
    (conflict,) = (each for each in result.findings if each.kind == "conflict")
    for name, amount in conflict.repairs.items():
        assert amount == pytest.approx(repairs[name], rel=1e-2)


@with_each_method
@pytest.mark.parametrize("twist", TWISTS)
@pytest.mark.parametrize("route", ROUTES)
def test_no_route_makes_a_planted_answer_false(route, twist, method, tmp_path):
    for seed in (100, 101):
        planted = planted_model(seed, twist)
        result = solve(problem := route(planted, tmp_path), method)
        assert_nothing_is_false(problem, result, planted.optimum)
        if twist == "plain":
            assert result.status == "optimal" and None not in result.bounds


@pytest.mark.parametrize("seed", range(4))
def test_a_graphs_weights_are_exact(seed, tmp_path):
    problem, optimum = planted_tree(seed, tmp_path)
    assert_digits_are_right(solve(problem, digits=30), optimum, 30)


def moment_relaxation(seed, n=5):
    """Minimise a quartic over ±1 vectors that sum to 1. Each equation is repeated many times."""
    rng = np.random.default_rng(seed)
    basis = [
        each for d in range(3) for each in itertools.combinations_with_replacement(range(n), d)
    ]
    monomials = sorted({tuple(sorted(a + b)) for a in basis for b in basis}, key=len)
    y = cp.Variable(len(monomials))

    def row(*terms):
        values = np.zeros(len(monomials))
        for factor, monomial in terms:
            values[monomials.index(tuple(sorted(monomial)))] += factor
        return values

    moments = np.array([row((1, a + b)) for a in basis for b in basis])
    squares = [row((1, (*a, i, i)), (-1, a)) for a in basis for i in range(n)]
    sums = [
        row((-1, a + b), *((1, (*a, *b, i)) for i in range(n)))
        for a in basis
        for b in basis[: n + 1]
    ]
    costs = rng.integers(-5, 6, len(monomials))
    rules = [y[0] == 1, np.array(squares + sums) @ y == 0]
    rules.append(cp.reshape(moments @ y, (len(basis), len(basis)), order="C") >> 0)
    points = [x for x in itertools.product((-1, 1), repeat=n) if sum(x) == 1]
    least = min(costs @ [math.prod(x[i] for i in each) for each in monomials] for x in points)
    return cp.Problem(cp.Minimize(costs @ y), rules), least


@with_each_method
@pytest.mark.parametrize("seed", range(2))
def test_a_moment_relaxation_with_dependent_equations_is_not_called_unbounded(seed, method):
    model, least = moment_relaxation(seed)
    result = solve(problem := Problem.from_cvxpy(model), method)
    assert result.status.has_objective
    assert_nothing_is_false(problem, result, least)  # with five variables it is tight


@with_each_method
@pytest.mark.parametrize("make", [cvxpy_exact.passivity, *cvxpy_exact.RIGHT, *cvxpy_exact.HONEST])
def test_the_message_and_the_warning_agree_on_what_is_unverified(make, method):
    model, _ = make()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            model.solve(FullNT(method))
        except cp.SolverError:
            return
    is_warned = any("unverified" in str(each.message) for each in caught)
    assert is_warned == ("unverified" in latest_result(model).message)


@pytest.mark.parametrize("digits", [None, 25])
@pytest.mark.parametrize("name", ["base.dat-s", "empty_box.dat-s"])
def test_the_callers_decimal_context_changes_no_text(name, digits):
    def texts():
        result = solve(load(CASES / name), digits=digits)
        return result.message, result.objective_digits, list(map(str, result.findings))

    usual = texts()
    hostile = decimal.Context(prec=2, rounding=decimal.ROUND_UP, Emax=5, traps=[decimal.Inexact])
    with decimal.localcontext(hostile):
        assert texts() == usual


@with_each_method
@pytest.mark.parametrize("scaled", ["C", "A", "b", "Ab", "CAb"])
def test_tiny_data_gets_no_false_bound(scaled, method):
    """The least eigenvalue of C is 1."""
    C, A, b = (2.0**-600 if name in scaled else 1.0 for name in "CAb")
    problem = Problem.from_arrays(C * np.array([[2.0, 1], [1, 2]]), [A * np.eye(2)], [b])
    lower, upper = solve(problem, method).bounds
    optimum = Fraction(C) * Fraction(b) / Fraction(A)
    slack = optimum / 10**15  # the data stands for its shortest decimals
    assert lower is None or lower <= optimum + slack
    assert upper is None or upper >= optimum - slack


@with_each_method
def test_a_proof_that_runs_out_of_memory_leaves_the_answer_without_bounds(method, monkeypatch):
    def fail(*arguments):
        raise MemoryError

    monkeypatch.setattr("solver_core.evidence.prover.Prover.witness", fail)
    result = solve(load(CASES / "base.dat-s"), method)
    assert (result.status, tuple(result.bounds)) == ("optimal", (None, None))
    assert "unverified" in result.message


@pytest.mark.shared_data
@pytest.mark.parametrize("name", ["hinf1", "hinf4", "hinf7"])
def test_a_run_whose_errors_are_within_the_tolerance_soon_ends(name):
    result = solve(load(sdplib_file(name)), digits=15, zeta=1e20)
    assert (result.trace["worst_dimacs"] <= 1e-15).sum() <= 50
