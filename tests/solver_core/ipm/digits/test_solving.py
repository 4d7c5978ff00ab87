import csv
import pickle
from decimal import Context, Decimal
from fractions import Fraction

import numpy as np
import pytest

from solver_core import InputError, Problem, iterate, load, solve
from solver_core.formats.generators import GRAPH_PROBLEMS, generate
from solver_core.ipm.planning import Settings
from solver_core.problem import Graph
from solver_core.record import Run, load_run, save_run
from tests.data import ROOT
from tests.problems import sdplib

ROOT_OF_5 = Fraction(Context(120).sqrt(5))
SQUARING = ROOT / "assets" / "examples" / "repeated_squaring.dat-s"  # its optimum is −1/100


def pentagon():
    u, v = np.array([0, 1, 2, 3, 0]), np.array([1, 2, 3, 4, 4])
    return GRAPH_PROBLEMS["theta"](Graph(5, u, v, np.ones(5)), "pentagon")


def error(result, optimum):
    assert result.status == "optimal"
    return abs(Fraction(result.objective_digits) - Fraction(optimum))


@pytest.mark.parametrize("digits", [1, 8, 50, 60, 100])
def test_the_lovasz_number_of_the_pentagon(digits):
    result = solve(pentagon(), digits=digits)
    assert error(result, ROOT_OF_5) <= Fraction(1, 2 * 10**digits)
    assert len(Decimal(result.objective_digits).as_tuple().digits) == digits + 1
    assert result.bounds[0] < ROOT_OF_5 < result.bounds[1]
    _, lower, upper = result._run.verdict.digits
    assert Fraction(lower) < ROOT_OF_5 < Fraction(upper) < Fraction(lower) + Fraction(1, 10**digits)
    assert f"[{lower}, {upper}]" in result.message and not result.warnings
    assert max(map(abs, result.dimacs)) <= 10.0**-digits


@pytest.mark.shared_data
@pytest.mark.parametrize(
    ("name", "digits", "optimum", "last_place"),
    [
        ("control1", 30, "17.7846267175234047565093694694", 1e-28),
        ("hinf1", 15, "0", 1e-15),
        ("hinf4", 15, "271.497725853742", 1e-12),
        ("hinf7", 15, "154.904701719720", 1e-12),
        ("hinf9", 15, "236.249258252919", 1e-12),
        ("hinf13", 15, "0", 1e-15),
    ],
)
def test_the_true_optima_of_sdplib(name, digits, optimum, last_place):
    result = solve(sdplib(name), digits=digits)
    assert error(result, optimum) <= last_place and result.iterations < 50
    is_huge = any("last digits may decide" in warning for warning in result.warnings)
    assert is_huge == (None in result.bounds) == (name not in ("control1", "hinf9"))


def test_more_digits_are_offered_where_doubles_fail_and_find_the_value():
    plain = solve(load(SQUARING), "predictor-corrector")
    assert plain.objective_digits is None and abs(plain.objective + 0.01) > 0.01
    precise = solve(load(SQUARING), digits=plain._run.suggested_digits)
    assert error(precise, "-0.01") < 1e-30 and precise._run.suggested_digits is None
    assert solve(pentagon())._run.suggested_digits is None


@pytest.mark.parametrize(
    ("file", "status"),
    [
        ("cases/inconsistent.dat-s", "primal_infeasible"),
        ("cases/empty_box.dat-s", "dual_infeasible"),
        ("faults/gap.dat-s", "stalled"),
    ],
)
def test_digits_are_given_only_of_an_optimum(file, status):
    result = solve(load(ROOT / "tests" / file), digits=20)
    assert (result.status, result.objective_digits) == (status, None)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"digits": 0}, "from 1 to 100"),
        ({"digits": 101}, "from 1 to 100"),
        ({"digits": 2.5}, "whole number"),
        ({"digits": 20, "eps": 1e-9}, "sets ε"),
        ({"digits": 20, "stop": "absolute"}, "sets ε"),
        ({"digits": 20, "method": "certified"}, "only adaptive"),
    ],
)
def test_bad_settings_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        solve(pentagon(), **settings)


def test_a_large_problem_is_refused_before_any_step():
    with pytest.raises(InputError, match="the limit is 1,500,000"):
        iterate(generate("maxcut", size=150).problem, digits=20)


def test_the_iterates_stream_to_beyond_double_precision():
    steps = list(iterate(pentagon(), digits=40))
    assert [step.k for step in steps] == list(range(len(steps)))
    assert max(step.delta for step in steps) <= 0.2 and 0 < steps[-1].gap < 1e-40
    assert np.trace(steps[-1].X[0]) == pytest.approx(1, abs=1e-14)


def test_a_csv_solution_has_all_the_digits(tmp_path):
    problem = Problem.from_arrays([[0.3, 0.1], [0.1, 0.3]], [3 * np.eye(2)], [1.0])
    result = pickle.loads(pickle.dumps(solve(problem, digits=40)))
    result._run.write_solution(tmp_path / "s.csv")
    with (tmp_path / "s.csv").open(encoding="utf-8") as stream:
        found = {tuple(row[:4]): Fraction(row[4]) for row in list(csv.reader(stream))[1:]}
    assert abs(found["y", "1", "1", "1"] - Fraction(1, 15)) < 1e-40
    assert abs(found["X", "1", "1", "1"] + found["X", "1", "2", "2"] - Fraction(1, 3)) < 1e-40


@pytest.mark.parametrize("file", ["base.dat-s", "hermitian.mat", "free_variable.mat"])
def test_the_csv_has_the_same_entries_as_in_double_precision(file, tmp_path):
    tables = []
    for digits in (None, 25):
        run = Run(load(ROOT / "tests" / "cases" / file), Settings(digits=digits))
        run.finish()
        run.write_solution(tmp_path / "s.csv")
        lines = (tmp_path / "s.csv").read_text(encoding="utf-8").splitlines()[1:]
        tables.append({line.rpartition(",")[0]: float(line.rpartition(",")[2]) for line in lines})
    assert any(key.startswith("file_") for key in tables[0])
    assert tables[1] == pytest.approx(tables[0], abs=1e-3)


@pytest.mark.parametrize("saved_at", [0, 5, 20, 1000])
def test_a_saved_run_goes_on_and_replays_exactly(saved_at, tmp_path):
    whole, part = (Run(load(SQUARING), Settings(digits=20)) for _ in range(2))
    verdict = whole.finish()
    part.finish(lambda: part.last_k < saved_at)
    save_run(tmp_path / "run.fullnt", part)
    opened = load_run(tmp_path / "run.fullnt")
    assert opened.verdict.message == part.verdict.message
    opened.reopen()
    assert opened.finish().digits == verdict.digits and opened.warnings == whole.warnings
    for k in (whole.last_k - 1, 3, whole.trace.starts[1] + 2):
        assert np.array_equal(opened.iterate_at(k).point.y, whole.iterate_at(k).point.y)
    k = whole.trace.starts[1] + 3
    assert np.array_equal(
        opened.main.record.precise_at(k).rounded.point.X, whole.iterate_at(k).point.X
    )
    for name, run in (("whole.csv", whole), ("opened.csv", opened)):
        run.write_solution(tmp_path / name)
    assert (tmp_path / "whole.csv").read_bytes() == (tmp_path / "opened.csv").read_bytes()


def test_cvxpy_gets_the_digits():
    cp = pytest.importorskip("cvxpy")
    from solver_core.cvxpy import FullNT

    X = cp.Variable((5, 5), PSD=True)
    edges = [X[i, (i + 1) % 5] == 0 for i in range(5)]
    problem = cp.Problem(cp.Maximize(cp.sum(X)), [cp.trace(X) == 1, *edges])
    assert problem.solve(solver=FullNT(digits=50)) == pytest.approx(5**0.5, abs=1e-14)
    assert error(problem.solver_stats.extra_stats, ROOT_OF_5) < 1e-50


def test_a_saved_optimum_needs_no_replay(tmp_path, monkeypatch):
    run = Run(load(ROOT / "tests" / "cases" / "two_diagonal_blocks.dat-s"), Settings(digits=30))
    run.finish()
    run.write_solution(tmp_path / "before.csv")
    save_run(tmp_path / "run.fullnt", run)
    monkeypatch.delattr("solver_core.solving.precise_record.PreciseRecord.precise_at")
    save_run(tmp_path / "again.fullnt", load_run(tmp_path / "run.fullnt"))
    opened = load_run(tmp_path / "again.fullnt")
    opened.write_solution(tmp_path / "after.csv")
    assert (tmp_path / "before.csv").read_bytes() == (tmp_path / "after.csv").read_bytes()
    assert np.array_equal(opened.iterate_at(2).point.y, run.iterate_at(2).point.y)


@pytest.mark.parametrize("seed", range(8))
def test_the_digits_and_bounds_of_a_planted_integer_optimum(seed):
    rng, n = np.random.default_rng(seed), 4
    U = np.tril(rng.integers(-2, 3, (n, n)), -1) + np.eye(n)
    V = np.rint(np.linalg.inv(U))
    X, S = U[:, :2] @ U[:, :2].T, V[2:].T @ V[2:]  # XS = 0
    A = [B + B.T for B in rng.integers(-3, 4, (seed % 4 + 2, n, n))]
    y, b = rng.integers(-3, 4, len(A)), [np.sum(B * X) for B in A]
    result = solve(Problem.from_arrays(S + np.tensordot(y, A, 1), A, b), digits=25)
    optimum, (_, lower, upper) = int(y @ b), result._run.verdict.digits
    assert error(result, optimum) <= 1e-25 * max(1, abs(optimum))
    assert lower or upper
    assert Fraction(lower or optimum) <= optimum <= Fraction(upper or optimum)
