"""A program written against release 1.0.0, from its docs/usage.md. It must never need a change."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.io import loadmat

import fullnt_gui
from fullnt_gui.cli import main
from solver_core import InputError, Iterate, Problem, Result, iterate, load, solve
from tests.data import CASES, ROOT

JSON_KEYS = {
    "status", "message", "method", "iterations", "objective", "primal_objective",
    "dual_objective", "dimacs", "zeta", "restarts", "seconds", "warnings",
}  # fmt: skip
TRACE_COLUMNS = [
    "k", "mu", "nu", "theta", "delta", "gap", "primal_residual", "dual_residual",
    "primal_objective", "dual_objective", "v_min", "v_max", "worst_dimacs", "alpha_primal",
    "alpha_dual", "step_size", "trace_X", "trace_S", "y_norm", "zeta", "kind", "main_iterations",
    "seconds",
]  # fmt: skip
ITERATE_NUMBERS = TRACE_COLUMNS[:10]
BASE = CASES / "base.dat-s"  # its optimum is 6.25, at x = (4, 2.25)


@pytest.fixture
def fullnt(tmp_path, monkeypatch, capsys):
    """Run a command in a folder of its own, and give its exit code and its output."""
    monkeypatch.chdir(tmp_path)

    def run(line, *paths):
        try:
            code = main([*line.split(), *map(str, paths)])
        except SystemExit as end:
            code = end.code
        return code, capsys.readouterr().out

    return run


def test_the_example_commands(fullnt):
    assert fullnt("generate maxcut --size 30 --seed 1 -o cut.dat-s")[0] == 0
    code, output = fullnt("solve cut.dat-s --method predictor-corrector --json --solution cut.npz")
    report = json.loads(output)
    assert (code, report["status"], len(report["dimacs"])) == (0, "optimal", 6)
    assert set(report) >= JSON_KEYS
    with np.load("cut.npz") as solution:
        assert np.diag(solution["X_1"]) == pytest.approx(1, abs=1e-6)
        assert solution["file_x"] == pytest.approx(-solution["y"])
        assert solution["S_1"].shape == (30, 30)

    assert fullnt("generate random --size 4 -o small.dat-s")[0] == 0
    line = "solve small.dat-s --method certified --zeta 100 --trace trace.csv --save run.fullnt"
    assert fullnt(line)[0] == 0
    assert fullnt("export run.fullnt --iteration 200 --solution k200.mat --figure run.pdf")[0] == 0
    with Path("trace.csv").open(newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert list(rows[0])[: len(TRACE_COLUMNS)] == TRACE_COLUMNS
    assert [row["kind"] for row in rows[:2]] == ["0", "1"]
    assert np.trace(loadmat("k200.mat")["X_1"]) == pytest.approx(float(rows[200]["trace_X"]))
    assert json.loads(fullnt("export run.fullnt --json")[1])["iterations"] == len(rows) - 1


@pytest.mark.parametrize(
    "settings",
    [
        "--method certified --kernel log --theta 1/60 --tau 0.3 --zeta 20 --eps 1e-5",
        "--method centering --theta 0.2 --tau 0.1 --stop relative",
        "--method adaptive --tau 0.1 --stop absolute --max-iter 500",
        "--method predictor-corrector --zeta 10",
    ],
)
def test_every_setting(fullnt, settings):
    code, output = fullnt(f"solve --json {settings}", BASE)
    report = json.loads(output)
    assert (code, report["method"]) == (0, settings.split()[1])
    assert (report["objective"], report["dual_objective"]) == pytest.approx((6.25, -6.25), 1e-4)


@pytest.mark.parametrize(
    ("flag", "name"),
    [
        *(("solution", f"s.{suffix}") for suffix in ("npz", "mat", "sol", "csv")),
        *(("figure", f"f.{suffix}") for suffix in ("png", "svg", "pdf")),
    ],
)
def test_every_output(fullnt, tmp_path, flag, name):
    assert fullnt(f"solve --{flag} {name}", BASE)[0] == 0
    assert (tmp_path / name).stat().st_size > 0


@pytest.mark.parametrize(
    "family", ["random", "maxcut", "theta", "eigenvalue", "correlation", "lyapunov", "sos"]
)
@pytest.mark.parametrize("suffix", ["dat-s", "mat", "npz"])
def test_every_family(fullnt, family, suffix):
    assert fullnt(f"generate {family} --size 4 --seed 2 -o p.{suffix}")[0] == 0
    assert fullnt(f"solve p.{suffix}")[0] == 0


def test_exit_codes(fullnt, tmp_path):
    code, output = fullnt("solve --json", CASES / "empty_box.dat-s")
    assert (code, json.loads(output)["objective"]) == (0, None)
    assert fullnt("solve --max-iter 1", BASE)[0] == 1
    assert fullnt("solve --method predictor-corrector --tau 0.1", BASE)[0] == 2
    assert fullnt("solve absent.dat-s")[0] == 2
    assert fullnt("--version")[1].startswith("FullNT ")
    (tmp_path / "triangle").write_text("p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n")
    assert fullnt("solve triangle")[0] == 2
    for graph, value in (("maxcut", 2.25), ("theta", 1)):
        report = json.loads(fullnt(f"solve triangle --json --graph {graph}")[1])
        assert report["objective"] == pytest.approx(value, rel=1e-6)
        assert solve(load("triangle", graph=graph)).objective == pytest.approx(value, rel=1e-6)


def test_solving_does_not_import_qt():
    script = f"from fullnt_gui.cli import main; main(['solve', {str(BASE)!r}]); import sys; "
    script += "sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0


def test_problems_from_arrays():
    C = np.array([[2.0, 1.0], [1.0, 2.0]])
    result = solve(
        Problem.from_arrays(C, [np.eye(2)], [1.0]), method="predictor-corrector", eps=1e-9
    )
    assert result.status == "optimal"
    assert abs(result.objective - 1) < 1e-8
    assert np.allclose(result.X[0], [[0.5, -0.5], [-0.5, 0.5]])

    A = [[sp.eye_array(2), None], [None, np.ones(3)]]
    blocks = Problem.from_arrays([C, np.arange(1.0, 4)], A, [1, 2], name="two")
    assert (blocks.name, blocks.n, blocks.m, tuple(blocks.block_sizes)) == ("two", 5, 2, (2, -3))
    assert (list(blocks.b), list(blocks.warnings)) == ([1, 2], [])
    assert [block.shape for block in solve(blocks).S] == [(2, 2), (3,)]
    with pytest.raises(InputError):
        Problem.from_arrays([[1, 2], [3, 4]], [], [])
    assert issubclass(InputError, ValueError)


def test_results_and_iterates():
    settings = {"kernel": "quadratic", "theta": 0.02, "tau": 0.2, "zeta": 100, "eps": 1e-6}
    settings |= {"stop": "absolute", "max_iter": 5000}
    steps, seen = iterate(load(BASE), method="certified", **settings), []
    with pytest.raises(StopIteration) as end:
        while True:
            seen.append(next(steps))
    result, last = end.value.value, seen[-1]
    assert (isinstance(result, Result), isinstance(last, Iterate)) == (True, True)
    assert all(hasattr(result, key) for key in JSON_KEYS)
    assert set(result.trace) >= set(TRACE_COLUMNS)
    for name in ITERATE_NUMBERS:
        assert [getattr(step, name) for step in seen] == list(result.trace[name])
    assert np.linalg.norm(1 - last.v) == pytest.approx(last.delta)
    for mine, returned in zip(
        [*last.X, last.y, *last.S], [*result.X, result.y, *result.S], strict=True
    ):
        np.testing.assert_array_equal(mine, returned)
    assert result.variables["x"] == pytest.approx([4, 2.25], rel=1e-5)


def test_show_refuses_what_is_no_problem():
    with pytest.raises(InputError):
        fullnt_gui.show(problem="base.dat-s")
