"""A release saves thinned runs of ill-posed problems, and today's arithmetic replays them.

What is stored opens exactly. Any other iterate is close to the release's, or is reported.
"""

import io
import os
import shutil
import subprocess
import sys
import zipfile

import numpy as np
import pytest
import scipy.sparse as sp

from solver_core import Problem
from solver_core.formats.writers import write_problem
from solver_core.problem import Entries
from solver_core.record import load_run
from tests.data import CASES, FAULTS, ROOT, sdplib_file

RELEASES = {"1.0.0": "eb348d3", "1.1.0": "362b3fd"}
ROUNDING = 1e-2  # a whole point may differ by more than the sizes that its row holds
ILL_POSED = [CASES / "unattained.dat-s"] + [
    FAULTS / f"{name}.dat-s" for name in ("gap", "moments_3", "moments_5_mixed", "never_sos_3")
]


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    """The folder of a release's source, from the project's history."""
    command = ["git", "archive", "--format=zip", RELEASES[request.param], "solver_core"]
    archive = shutil.which("git") and subprocess.run(command, cwd=ROOT, capture_output=True)
    if not archive or archive.returncode:
        pytest.skip("this needs git, and a clone with the project's history")
    folder = tmp_path_factory.mktemp("release")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
    return folder


def assert_replayed_or_reported(release, folder, problems):
    script = ROOT / "tests" / "saved" / "save_thinned.py"
    environment = os.environ | {"PYTHONPATH": str(release)}
    subprocess.run([sys.executable, script, folder, *problems], env=environment, check=True)
    saved = sorted(folder.glob("*.fullnt"))
    assert len(saved) == 2 * len(problems)
    for path in saved:
        run = load_run(path)
        assert len(run.archive.checkpoints.points) <= 2
        for k, original in enumerate(np.load(path.with_suffix(".npy"))):
            point = run.iterate_at(k).point
            found = np.concatenate([point.X, point.y, point.S])
            if k in run.saved_ends:
                assert np.array_equal(found, original), (path, k)
            elif k not in run.deviations:
                miss = np.linalg.norm(found - original) / np.linalg.norm(original)
                assert miss <= ROUNDING, (path, k)


def test_ill_posed_problems(release, tmp_path):
    assert_replayed_or_reported(release, tmp_path, ILL_POSED)


def test_a_large_block_without_an_interior(release, tmp_path):
    """It bisects a random graph with 100 vertices, so that 11ᵀ•X = 0 and diag X = 1."""
    weights = np.triu(np.random.default_rng(0).random((100, 100)) < 0.05, 1)
    constraints = [np.ones((100, 100)), *map(np.diag, np.eye(100))]
    problem = Problem.from_arrays(-1.0 * (weights + weights.T), constraints, [0] + [1] * 100)
    write_problem(tmp_path / "bisection.dat-s", problem)
    assert_replayed_or_reported(release, tmp_path, [tmp_path / "bisection.dat-s"])


@pytest.mark.shared_data
def test_sdplib(release, tmp_path):
    problems = [sdplib_file(name) for name in ("hinf1", "hinf4", "hinf7", "hinf13", "qap5")]
    assert_replayed_or_reported(release, tmp_path, problems)


@pytest.mark.parametrize("release", ["1.1.0"], indirect=True)
def test_sparse_problems_with_a_dense_column_or_a_dense_row(release, tmp_path):
    """Unlike that release, this one keeps the column apart and deflates the row's weak pivot."""
    m, rng = 520, np.random.default_rng(0)
    band = sp.diags_array([1.0, -1.0, 0.5], offsets=range(3), shape=(m, m + 2))
    with_column = sp.hstack([band, np.ones((m, 1))])
    with_row = sp.block_array([[band, None], [np.ones((1, m)) @ band, [[1e-6]]]])
    for name, A in (("column", with_column.tocoo()), ("row", with_row.tocoo())):
        index = np.arange(m + 3)
        entries = [Entries.of(0, index, index, rng.random(m + 3) + 1)]
        entries.append(Entries.of(A.row + 1, A.col, A.col, A.data))
        problem = Problem([-m - 3], Entries.join(entries), A @ rng.random(m + 3))
        write_problem(tmp_path / f"{name}.dat-s", problem)
    assert_replayed_or_reported(release, tmp_path, sorted(tmp_path.glob("*.dat-s")))
