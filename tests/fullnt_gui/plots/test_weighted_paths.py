"""The pictures of a run whose objective has a logarithm."""

import pytest

from fullnt_gui.plots.geometry.run_geometry import RunGeometry
from fullnt_gui.plots.geometry.slice_geometry import GeometryChoices
from fullnt_gui.plots.proof import guarantee_words
from solver_core import solve
from solver_core.explain.theory import CheckResult, State
from solver_core.formats import parse_problem
from solver_core.ipm.newton import numerics
from solver_core.progress import never_cancelled


@pytest.fixture(scope="module")
def run():
    text = "maximize logdet([1+x y; y 1-x]) + x + 2*log(y + 2)\nx <= 0.9"
    return solve(parse_problem(text), order=1)._run


def test_the_central_path_ends_at_an_optimum_inside_the_set(run):
    with numerics(run.problem):
        geometry = RunGeometry(run).at(run.last_k, GeometryChoices(can_drag=True), never_cancelled)
    assert geometry.central_path[-1] == pytest.approx(run.verdict.solution.y, abs=1e-3)
    assert geometry.pivot is None


def test_the_eigenvalues_that_are_drawn_lie_in_their_band(run):
    spectra, _ = run.archive.spectra.view()
    assert abs(spectra - 1).max() <= run.plan.parameters.tau


def test_the_proof_tab_guarantees_nothing(run):
    assert "only measured" in guarantee_words(run, CheckResult(State.NOT_APPLICABLE))
