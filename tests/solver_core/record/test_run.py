from unittest.mock import Mock

import numpy as np
import pytest

from solver_core import InputError
from solver_core.errors import Cancelled
from solver_core.ipm.methods import METHODS, curved_step, predictor_corrector
from solver_core.ipm.planning.settings import Settings
from solver_core.record.run import Run
from tests.problems import advanced, example, finished, interior_problem


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("sizes", [[3, -2], [100, 5, 5]])
def test_a_replayed_iterate_equals_the_original(method, sizes):
    run = Run(interior_problem(0, sizes), Settings(method), budget=30_000)
    originals = advanced(run, 40)
    assert len(run.archive.checkpoints.points) < len(originals)
    for original in originals[::3]:
        replayed = run.iterate_at(original.k).point
        for name in "XyS":
            np.testing.assert_array_equal(getattr(replayed, name), getattr(original.point, name))


def test_the_record_keeps_every_row_and_stays_within_its_budget():
    run = finished(interior_problem(0, [12]), budget=2_000_000, max_iter=3000)
    np.testing.assert_array_equal(run.trace.column("k"), np.arange(3001))
    assert run.archive.nbytes <= 2_000_000
    spectra, stride = run.archive.spectra.view()
    assert stride > 1
    np.testing.assert_array_equal(spectra[:, 0], run.trace.column("v_min")[::stride])
    before = run.iterate_at(1234).point.X
    run.set_budget(1_400_000)
    assert run.archive.nbytes <= 1_400_000
    np.testing.assert_array_equal(run.iterate_at(1234).point.X, before)


def test_a_replay_can_be_cancelled_and_needs_a_recorded_iteration():
    run = finished(example(), budget=0, max_iter=50)
    with pytest.raises(Cancelled):
        run.iterate_at(1, Mock(side_effect=Cancelled))
    with pytest.raises(InputError, match="has 0 to 50"):
        run.iterate_at(51)


def test_a_stopped_run_goes_on_as_if_it_had_not_been():
    run = Run(example(), Settings())
    assert run.finish(lambda: run.last_k < 5).status == "stopped"
    run.reopen()
    assert run.finish().status == "optimal"
    np.testing.assert_array_equal(
        run.trace.column("gap"), finished(example(), "adaptive").trace.column("gap")
    )


@pytest.mark.parametrize(
    ("method", "module", "name", "value"),
    [
        ("adaptive", curved_step, "_AIM", 0.5),
        ("predictor-corrector", predictor_corrector, "_BACKTRACKING", (0.5,)),
    ],
)
def test_tuning_a_search_alters_no_replay(method, module, name, value, monkeypatch):
    run = Run(example(), Settings(method), budget=0)
    original = advanced(run, 4)[3]
    monkeypatch.setattr(module, name, value)
    assert advanced(Run(example(), Settings(method)), 3)[3].gap != original.gap
    np.testing.assert_array_equal(run.iterate_at(3).point.X, original.point.X)
