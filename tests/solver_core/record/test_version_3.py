"""Files of format version 3, with each thing that it adds."""

import json

import numpy as np
import pytest

from solver_core import load, solve
from solver_core.api import result_of
from solver_core.ipm.methods import curved_step
from solver_core.record import load_run, load_runs
from tests.checks import assert_sample_is_replayed, described
from tests.data import ROOT

SAVED = ROOT / "tests" / "saved" / "version3"
EXPECTED = json.loads((SAVED / "expected.json").read_text(encoding="utf-8"))
CONVERTED = {"dense_columns": 11.3168255, "small_units": -98.096153}  # with their optima


def result(name):
    return result_of(load_run(SAVED / f"{name}.fullnt"), 0)


@pytest.mark.parametrize("name", [name for name in EXPECTED if name not in CONVERTED])
def test_the_verdicts_and_their_bounds_are_the_stored_ones(name):
    assert list(map(described, load_runs(SAVED / f"{name}.fullnt"))) == EXPECTED[name]


@pytest.mark.parametrize("name", CONVERTED)
def test_the_bounds_of_a_converted_model_are_proved_again(name):
    (found,), (stored,) = map(described, load_runs(SAVED / f"{name}.fullnt")), EXPECTED[name]
    message, _, _ = stored["verdict"][1].partition("The optimum is proved")
    assert found["verdict"][1].startswith(message) and "conversion" not in found["verdict"][1]
    assert found | {"verdict": found["verdict"][::2]} == stored | {
        "verdict": stored["verdict"][::2]
    }
    assert result(name).bounds == pytest.approx([CONVERTED[name]] * 2, rel=1e-6)


@pytest.mark.parametrize("name", EXPECTED)
def test_the_iterates_are_replayed(name):
    assert_sample_is_replayed(SAVED, name, 1e-3 if name in ("large_block", "digits") else 1e-6)


def test_a_replay_takes_the_recorded_denominators_and_not_its_own_fit(monkeypatch):
    monkeypatch.setattr(curved_step, "_denominator", lambda gram: (np.eye(len(gram))[0], 1.0))
    assert_sample_is_replayed(SAVED, "adaptive", 1e-6)


def test_the_digits_and_the_formulas_are_kept():
    precise, (lower, upper) = result("digits").objective_digits, result("adaptive").bounds
    assert lower < float(precise) < upper and len(precise) > 30
    settings = load_run(SAVED / "variant.fullnt").settings
    assert (settings.direction, settings.proximity) == ("2*(1 - v)", "1 - v^2")


def test_an_equilibrated_model_with_a_chain_keeps_its_own_units():
    problem = load(SAVED / "problem.npz")
    assert problem.origin.conversion.v.chain is not None and problem.equilibration is not None
    for each in (solve(problem), result("small_units")):
        assert each.variables["x"][:2] == pytest.approx([5, 3.95], rel=1e-4)
        assert each.variables["u"][0] == pytest.approx(-1e-6, rel=1e-4)


def test_cones_that_were_split_keep_their_blocks_and_get_their_digits():
    """The model is min ‖x − 0.1‖ + ‖x‖² with Σx = 0 and x ≥ −1, in 40 variables."""
    problem = load(SAVED / "split_cones.npz")
    assert problem.block_sizes == (-40, *[10] * 10)
    assert solve(problem).bounds == pytest.approx([0.4**0.5] * 2)
    assert solve(problem, digits=20).objective_digits == "0.632455532033675866400"
