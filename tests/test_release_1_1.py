"""A program written against release 1.1.0, from its docs/usage.md. It must never need a change.

It has what that release added to 1.0.0.
"""

import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import fullnt_gui
from solver_core import InputError, Problem, iterate, load, solve
from tests.data import CASES, FAULTS, ROOT
from tests.test_release_1_0 import BASE, JSON_KEYS, TRACE_COLUMNS, fullnt  # noqa: F401

SEVERAL_RUNS = ROOT / "tests" / "saved" / "version2" / "several.fullnt"


@pytest.fixture
def command(request):
    return request.getfixturevalue("fullnt")


@pytest.fixture
def cp():
    return pytest.importorskip("cvxpy")


@pytest.fixture
def FullNT(cp):
    from solver_core.cvxpy import FullNT

    return FullNT


def test_the_order(command):
    assert command("solve --order 1 --trace trace.csv", BASE)[0] == 0
    header = Path("trace.csv").read_text(encoding="utf-8").splitlines()[0].split(",")
    assert header[: len(TRACE_COLUMNS) + 1] == [*TRACE_COLUMNS, "order"]
    assert solve(load(BASE), order=4).trace["order"].max() == 4
    assert next(iterate(load(BASE), "adaptive", order=16)).k == 0
    assert command("solve --order 17", BASE)[0] == 2
    with pytest.raises(InputError):
        solve(load(BASE), "certified", order=2)


@pytest.mark.parametrize("view", ["convergence", "step", "geometry", "geometry-3d", "matrices"])
def test_every_view(command, view):
    assert command("generate random --size 4 -o small.dat-s")[0] == 0
    assert command(f"solve small.dat-s --view {view} --figure figure.png")[0] == 0
    assert Path("figure.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("suffix", "start"), [("gif", b"GIF8"), ("html", b"<!doctype html")])
def test_animations(command, suffix, start):
    assert command(f"solve --eps 1e-2 --view step --animation steps.{suffix}", BASE)[0] == 0
    assert Path(f"steps.{suffix}").read_bytes().lower().startswith(start.lower())


def test_one_of_several_runs(command):
    code, output = command("export --run 1 --json", SEVERAL_RUNS)
    assert (code, json.loads(output)["status"]) == (0, "optimal")
    assert command("export --run 99 --json", SEVERAL_RUNS)[0] == 2


def test_the_chain_family(command):
    assert command("generate chain --size 3 -o chain.npz")[0] == 0
    assert list(load("chain.npz").block_sizes) == [5, 5, 5]


def test_findings(command):
    healthy = json.loads(command("solve --json", BASE)[1])
    assert set(healthy) >= JSON_KEYS | {"reduced", "findings"}
    assert (healthy["reduced"], healthy["findings"]) == (False, [])

    (in_json,) = json.loads(command("solve --json", CASES / "empty_box.dat-s")[1])["findings"]
    (finding,) = solve(load(CASES / "empty_box.dat-s")).findings
    assert (finding.kind, str(finding)) == ("conflict", finding.message)
    assert [in_json[key] for key in ("kind", "message", "parts")] == [
        finding.kind,
        finding.message,
        list(finding.parts),
    ]


def test_a_reduced_answer():
    result = solve(load(FAULTS / "gap.dat-s"))
    assert (result.status, result.reduced) == ("optimal", True)
    assert "no_interior" in [finding.kind for finding in result.findings]


def test_the_plot_of_a_result():
    assert isinstance(fullnt_gui.plot(solve(load(BASE))), Figure)


def test_the_cvxpy_example(cp, FullNT):
    X = cp.Variable((2, 2), PSD=True, name="X")
    unit_trace = (cp.trace(X) == 1).set_label("unit trace")
    problem = cp.Problem(cp.Maximize(X[0, 1]), [unit_trace])

    problem.solve(solver=FullNT(method="adaptive", eps=1e-8))
    assert (problem.value, unit_trace.dual_value) == pytest.approx((0.5, 0.5), abs=1e-6)
    assert problem.solver_stats.extra_stats.findings == []

    result = solve(Problem.from_cvxpy(problem))
    assert result.objective == pytest.approx(0.5, abs=1e-6)
    np.testing.assert_allclose(result.variables["X"], 0.5, atol=1e-5)


def test_the_statuses_in_cvxpy(cp, FullNT, capsys):
    x = cp.Variable(name="x")
    low, high = (x >= 1).set_label("low"), (x <= 0).set_label("high")

    def solved(constraints, solver, **options):
        problem = cp.Problem(cp.Minimize(x), constraints)
        problem.solve(solver=solver, **options)
        return problem

    assert solved([low], FullNT("predictor-corrector")).status == "optimal"
    assert solved([high], FullNT()).status == "unbounded"
    with pytest.warns(UserWarning):
        assert solved([low, x <= 2, x <= 3], FullNT(max_iter=0)).status == "user_limit"
    conflict = solved([low, high], FullNT(), verbose=True)
    assert (conflict.status, low.dual_value > 0) == ("infeasible", True)
    (finding,) = conflict.solver_stats.extra_stats.findings
    assert set(finding.parts) == {"low", "high"}
    assert "low" in capsys.readouterr().out
    with pytest.raises(cp.SolverError):
        solved([cp.exp(x) <= 1], FullNT())
