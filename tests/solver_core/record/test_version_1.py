"""Runs that release 1.0.0 saved with thinned checkpoints, and what it computed between them."""

import json

import numpy as np
import pytest

from solver_core import load, solve
from solver_core.record.run_file import load_run
from tests.checks import probe
from tests.data import ROOT

SAVED = ROOT / "tests" / "saved" / "version1"
VERDICTS = json.loads((SAVED / "verdicts.json").read_text(encoding="utf-8"))


def original_iterates(name):
    """Each row holds k and the probe of that iterate."""
    with np.load(SAVED / "iterates.npz") as arrays:
        return arrays[name]


@pytest.mark.parametrize("name", VERDICTS)
def test_the_iterates_are_replayed(name):
    run = load_run(SAVED / f"{name}.fullnt")
    problem, rows = run.problem, original_iterates(name)
    assert set(rows[:, 0]) - set(run.archive.checkpoints.points)
    for row in rows:
        point = run.iterate_at(int(row[0])).point
        originals = np.split(row[1:], [problem.n, problem.n + problem.m])
        for replayed, original in zip(probe(problem, point), originals, strict=True):
            assert np.linalg.norm(replayed - original) <= 1e-6 * np.linalg.norm(original)


@pytest.mark.parametrize("name", VERDICTS)
def test_the_verdict_and_the_warnings_are_the_stored_ones(name):
    run = load_run(SAVED / f"{name}.fullnt")
    assert [run.verdict.status, run.verdict.message, run.verdict.k, list(run.warnings)] == VERDICTS[
        name
    ]


def test_the_variables_of_a_mat_file_survive():
    stored = load_run(SAVED / "sedumi.fullnt").solution_at().file_variables()
    for variables in (stored, solve(load(SAVED / "problem.npz")).variables):
        assert variables["x"] == pytest.approx([-2, 1, -1, -1, 1], abs=1e-5)


def test_a_version_1_run_has_straight_steps():
    run = load_run(SAVED / "restart.fullnt")
    assert (run.settings.order, run.plan.parameters.order) == (1, 1)
    assert np.flatnonzero(run.trace.column("order") != 1).tolist() == run.trace.starts
