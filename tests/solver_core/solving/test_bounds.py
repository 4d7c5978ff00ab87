import math
from fractions import Fraction

import numpy as np
import pytest

from solver_core import Problem, load, solve
from solver_core.evidence import Bounds
from solver_core.explain.verdict.bounds_in_words import bounds_in_words
from solver_core.formats.generators import generate
from solver_core.ipm.methods import METHODS
from tests.data import CASES, FAULTS
from tests.ill_posed import KINDS, ill_posed, is_right
from tests.problems import case, interior_problem, sdplib

LONG_STEPS = ["adaptive", "predictor-corrector"]
WITH_INTERIOR = [
    "arch0", "arch4", "control1", "control2", "control3", "control5", "hinf9", "maxG11", "mcp100",
    "mcp124-1", "mcp250-2", "mcp500-2", "theta1", "theta2", "theta3", "theta4", "truss1", "truss2",
    "truss4", "truss5", "truss7", "truss8",
]  # fmt: skip


def planted_in_integers(seed):
    """Return a problem with a known optimum, all of whose numbers are exact in doubles."""
    rng = np.random.default_rng(seed)
    n, m = rng.integers(2, 7), rng.integers(1, 6)
    rank, order = rng.integers(1, n), np.arange(n)
    X, S = (np.diag(rng.integers(1, 5, n) * part) for part in (order < rank, order >= rank))
    A = rng.integers(-3, 4, (m, n, n))
    A = A + A.mT
    C = S + np.tensordot(rng.integers(-3, 4, m), A, 1)
    b, optimum = np.tensordot(A, X), int(np.vdot(C, X))
    basis = (np.eye(n) + np.triu(rng.integers(-1, 2, (n, n)), 1)) * 2.0 ** rng.integers(-6, 7, n)
    return Problem.from_arrays(basis.T @ C @ basis, basis.T @ A @ basis, b), optimum


def assert_holds(bounds, value):
    lower, upper = bounds
    assert lower is None or lower <= value
    assert upper is None or upper >= value


@pytest.mark.parametrize("method", LONG_STEPS)
def test_the_exact_optimum_is_never_outside_the_bounds(method):
    intervals = 0
    for seed in range(40):
        problem, optimum = planted_in_integers(seed)
        bounds = solve(problem, method, eps=10.0 ** -(6 + seed % 9)).bounds
        assert_holds([x if x is None else Fraction(x) for x in bounds], optimum)
        intervals += None not in bounds
    assert intervals >= 20  # the others have no interior


@pytest.mark.parametrize("rotates", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_a_hidden_face_or_gap_never_gives_a_wrong_bound(kind, rotates):
    """A bound holds for both optimal values. The planted ones are exact only to about 10⁻⁹."""
    checked = 0
    for seed in range(100, 112):
        problem, planted, side = ill_posed(seed, kind, rotates=rotates)
        result = solve(problem, LONG_STEPS[seed % 2])
        lower, upper = result.bounds
        for value in (planted.primal, planted.dual):
            if value is not None:
                slack = 1e-9 * (1 + abs(value)) if math.isfinite(value) else 0
                assert_holds([lower, None], value + slack)
                assert_holds([None, upper], value - slack)
                checked += 1
        assert kind != "gap" or result.bounds == [None, None]
        assert is_right(result, planted, side) or "unverified" in result.message
    assert checked >= 12


@pytest.mark.parametrize("method", METHODS)
def test_every_method_proves_the_optimum_in_the_files_convention(method):
    result = solve(case("base"), method)
    lower, upper = result.bounds
    assert 6.25 - 1e-5 < lower <= 6.25 <= upper < 6.25 + 1e-5
    assert "The optimum is proved to lie in [6.24999" in result.message
    assert "converted" not in result.message


def test_a_run_that_is_cut_short_has_bounds_too():
    result = solve(case("base"), "certified", zeta=10, max_iter=400)
    lower, upper = result.bounds
    assert result.status == "iteration_limit"
    assert lower < 6.25 < upper < lower + 1


def test_one_bound_or_none_is_said_plainly():
    one, none = (solve(ill_posed(0, kind)[0]) for kind in ("face", "gap"))
    assert one.bounds.count(None) == 1 and "Only one bound is proved" in one.message
    assert none.bounds == [None, None] and "The value is unverified" in none.message
    assert solve(case("empty_box")).bounds == [None, None]


@pytest.mark.parametrize("path", [CASES / "unattained.dat-s", FAULTS / "gap.dat-s"])
def test_an_exact_reduction_proves_the_bounds_where_there_is_no_interior(path):
    result = solve(load(path))
    lower, upper = result.bounds
    assert -1e-6 < lower <= 0 <= upper < 1e-6 and "unverified" not in result.message


def test_the_words_round_outwards():
    assert "[0.3333333, 0.6666667]" in bounds_in_words(Bounds(Fraction(1, 3), Fraction(2, 3)), True)
    assert "[-0.6666667, -0.3333333]" in bounds_in_words(
        Bounds(Fraction(-2, 3), Fraction(-1, 3)), True
    )
    assert "at least 0.09999999" in bounds_in_words(Bounds(Fraction(0.1 - 1e-12), None), True)


@pytest.mark.parametrize("seed", range(4))
def test_dependent_equations_leave_the_upper_bound(seed):
    problem, _ = generate("maxcut", seed, size=6)
    C, (n, b) = problem.layout.blocks(problem.flat_C)[0], (problem.n, list(problem.b))
    repeated = Problem.from_arrays(C, [*map(np.diag, np.eye(n)), np.eye(n)], [*b, sum(b)])
    assert None not in solve(repeated).bounds
    assert None not in solve(interior_problem(seed, [3, -2])).bounds


@pytest.mark.shared_data
@pytest.mark.parametrize("method", LONG_STEPS)
@pytest.mark.parametrize("name", WITH_INTERIOR)
def test_sdplib_problems_with_an_interior_get_both_bounds(name, method):
    result = solve(sdplib(name), method)
    lower, upper = result.bounds
    assert 0 <= upper - lower <= 1e-4 * abs(result.objective)


@pytest.mark.shared_data
@pytest.mark.parametrize("method", LONG_STEPS)
@pytest.mark.parametrize(
    ("name", "optimum"),
    [("hinf1", 0), ("hinf13", 0), ("hinf4", 271.497725853741), ("hinf7", 154.904701719720)],
)
def test_a_wrong_value_of_hinf_is_only_an_upper_bound(name, optimum, method):
    result = solve(sdplib(name), method)
    assert result.bounds[0] is None and result.bounds[1] >= optimum
    assert "unverified" in result.message


@pytest.mark.shared_data
def test_an_early_y_proves_a_bound_where_only_the_last_points_are_kept(monkeypatch):
    monkeypatch.setattr("solver_core.solving.bound_search._KEPT_BYTES", 0)
    result = solve(sdplib("gpp250-2"), "predictor-corrector")
    lower, upper = result.bounds
    assert lower is None and 0 <= upper - result.objective < 1e-2
