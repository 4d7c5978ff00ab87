from pathlib import Path

import pytest

from fullnt_gui.resources import gallery
from fullnt_gui.views import VIEWS
from solver_core.api import result_of

OUTCOMES = {
    "ζ too small": ("optimal", "guarantee is void"),
    "θ too large": ("stalled", "θ = 0.7"),
    "An infeasible problem": ("dual_infeasible", "certificate"),
    "No interior point": ("optimal", "has no interior point"),
    "A conflict among six constraints": ("dual_infeasible", "certificate"),
    "A missing interior hides the optimum": ("optimal", "this answer is the reduced problem's"),
    "Double precision gets it wrong": ("stalled", "unverified"),
}
FINDINGS = {
    "An infeasible problem": [("conflict", ["block 1", "block 2"])],
    "No interior point": [("no_interior", ["block 1", "block 2"])],
    "A conflict among six constraints": [("conflict", ["block 1", "block 3", "block 4"])],
    "A missing interior hides the optimum": [("no_interior", ["block 1"])],
    "Double precision gets it wrong": [("no_interior", ["block 4", "block 5, row 1"])],
}


@pytest.mark.parametrize("example", gallery(), ids=lambda example: example.title)
def test_each_example_does_what_its_text_says(example):
    run, (status, words) = example.open().run, OUTCOMES.get(example.title, ("optimal", ""))
    verdict = run.finish()
    assert verdict.status == status
    assert words in " ".join([verdict.message, *run.warnings])
    assert words or not run.warnings
    assert example.view in VIEWS
    assert all(Path(example.picture_file(is_dark)).is_file() for is_dark in (False, True))
    found = [(each.kind, each.parts) for each in result_of(run, 0).findings]
    assert found[:1] == FINDINGS.get(example.title, [])
