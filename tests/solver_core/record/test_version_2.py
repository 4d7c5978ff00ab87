"""Files of format version 2 with thinned checkpoints, and what was computed between them."""

import json

import numpy as np
import pytest

from solver_core import load, solve
from solver_core.api import result_of
from solver_core.record import load_run, load_runs
from tests.checks import assert_sample_is_replayed, described
from tests.data import ROOT

SAVED = ROOT / "tests" / "saved" / "version2"
EXPECTED = json.loads((SAVED / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_the_names_and_the_verdicts_are_the_stored_ones(name):
    assert list(map(described, load_runs(SAVED / f"{name}.fullnt"))) == EXPECTED[name]


@pytest.mark.parametrize("name", EXPECTED)
def test_the_iterates_are_replayed(name):
    """The ill-posed sample has none late in its run, where rounding decides the damped steps."""
    # This version stored no denominators, and those of a large block are now fitted to sketches.
    tolerance = 1e-2 if name == "large_block" else 1e-6
    assert_sample_is_replayed(SAVED, name, tolerance)


def test_the_samples_have_curved_steps_and_a_large_block():
    for run in (load_run(SAVED / "several.fullnt", 1), load_run(SAVED / "large_block.fullnt")):
        assert run.trace.column("order").max() >= 4
    assert run.main.workspace.rough_type is np.float32


def test_a_paused_run_goes_on_to_the_answer_of_the_others():
    paused, solved = (load_run(SAVED / "several.fullnt", number) for number in (7, 1))
    assert paused.verdict is None
    objective = paused.finish().solution.objective()
    assert objective == pytest.approx(solved.verdict.solution.objective(), abs=2e-6)


def test_a_reduced_answer_is_kept():
    result = result_of(load_run(SAVED / "reduced.fullnt"), 0)
    assert (result.status, result.reduced) == ("optimal", True)
    assert result.objective == pytest.approx(0, abs=1e-6)
    assert "no_interior" in [finding.kind for finding in result.findings]


def test_a_conflict_is_named_by_its_cvxpy_labels():
    (finding,) = result_of(load_run(SAVED / "conflict.fullnt"), 0).findings
    assert (finding.kind, set(finding.parts)) == ("conflict", {"semidefinite", "unit", "too close"})


def test_a_problem_from_cvxpy_keeps_its_objective_and_its_variables():
    """Maximise 2·R[0, 1] + 1 over correlation matrices with R[0, 1] ≤ 1/2."""
    result = solve(load(SAVED / "problem.npz"))
    assert result.objective == pytest.approx(2, abs=5e-7)
    np.testing.assert_allclose(result.variables["R"], [[1, 0.5], [0.5, 1]], rtol=0, atol=5e-7)
