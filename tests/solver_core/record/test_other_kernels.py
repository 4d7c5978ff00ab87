"""No iterate is refused where another BLAS kernel rounds otherwise than the run's did."""

import os
import platform
import subprocess
import sys

import pytest

from solver_core.ipm.planning import Settings
from solver_core.record import Run, save_run
from tests.data import ROOT
from tests.problems import advanced, sdplib

pytestmark = [
    pytest.mark.parametrize("kernel", ["Haswell", "Sandybridge", "Nehalem"]),
    pytest.mark.skipif(
        platform.machine() not in ("x86_64", "AMD64"), reason="these are kernels for x86"
    ),
]


def assert_all_is_replayed(kernel, paths):
    command = [sys.executable, "-m", "tests.saved.replay_all", *paths]
    subprocess.run(command, cwd=ROOT, env=os.environ | {"OPENBLAS_CORETYPE": kernel}, check=True)


def test_every_sample(kernel):
    assert_all_is_replayed(kernel, sorted((ROOT / "tests" / "saved").rglob("*.fullnt")))


@pytest.mark.shared_data
def test_finished_and_unfinished_runs_of_an_ill_posed_problem(kernel, tmp_path):
    choices = Settings(), Settings("predictor-corrector"), Settings(digits=15)
    for number, settings in enumerate(choices):
        whole, part = (Run(sdplib("hinf1"), settings, budget=0) for _ in range(2))
        whole.finish()
        advanced(part, whole.last_k - 4)
        save_run(tmp_path / f"whole{number}.fullnt", whole)
        save_run(tmp_path / f"part{number}.fullnt", part)
    assert_all_is_replayed(kernel, sorted(tmp_path.iterdir()))
