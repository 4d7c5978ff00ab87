import json

import numpy as np
import pytest

from solver_core import InputError, load
from solver_core.ipm import Row
from solver_core.ipm.methods import METHODS
from solver_core.ipm.planning.settings import Settings
from solver_core.record import SavedRun, save_runs
from solver_core.record.run import Run
from solver_core.record.run_file import VERSION, load_run, save_run
from tests.data import CASES, ROOT
from tests.problems import advanced, example, finished

VERSION_1 = ROOT / "tests" / "saved" / "version1.fullnt"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.fullnt"


@pytest.mark.parametrize("method", METHODS)
def test_an_unfinished_run_continues_to_the_same_end(path, method):
    run = Run(load(CASES / "hermitian.mat"), Settings(method))
    advanced(run, 3)
    assert save_run(path, run) == 3
    reopened = load_run(path)
    ends = run.finish(), reopened.finish()
    for name in set(Row._fields) - {"seconds"}:
        np.testing.assert_array_equal(reopened.trace.column(name), run.trace.column(name))
    np.testing.assert_array_equal(reopened.archive.spectra.view()[0], run.archive.spectra.view()[0])
    np.testing.assert_array_equal(*(end.solution.file_variables()["x"] for end in ends))


@pytest.mark.parametrize(
    ("name", "zeta"), [("first", 0.05), ("first", 0.01), ("disjoint_discs", 5)]
)
def test_a_verdict_and_its_warnings_are_kept(path, name, zeta):
    save_run(path, run := finished(example(name), zeta=zeta))
    reopened = load_run(path)
    assert (
        reopened.verdict._replace(solution=None),
        reopened.warnings,
        reopened.suggested_zeta,
    ) == (
        run.verdict._replace(solution=None),
        run.warnings,
        run.suggested_zeta,
    )
    np.testing.assert_array_equal(reopened.solution_at().X, run.solution_at().X)


def test_a_version_1_file_opens_whole():
    run = load_run(VERSION_1)
    assert (run.problem.name, run.settings.zeta, run.last_k) == ("base.dat-s", 10, 100)
    assert run.trace.row(100).delta == pytest.approx(0.0395471304, rel=1e-7)
    assert run.iterate_at(2).gap == pytest.approx(296.505463, rel=1e-7)
    run.reopen()
    assert run.finish().solution.file_variables()["x"] == pytest.approx([4, 2.25], rel=1e-5)
    assert run.last_k == 871


def test_a_newer_version_is_refused_by_name(path):
    with np.load(VERSION_1, allow_pickle=False) as arrays, path.open("wb") as stream:
        np.savez(stream, **dict(arrays) | {"run": json.dumps({"version": VERSION + 1})})
    with pytest.raises(InputError, match="needs a newer FullNT"):
        load_run(path)


def test_a_file_cut_short_is_refused(path):
    path.write_bytes(VERSION_1.read_bytes()[:5000])
    with pytest.raises(InputError, match=r"run\.fullnt: the archive is damaged"):
        load_run(path)


def test_a_last_iterate_that_rounding_puts_outside_the_cone_still_opens(tmp_path):
    run = finished(example(), "adaptive")
    main, size = run.main, run.problem.n
    X = np.ones((size, size)) - 1e-15 * np.eye(size)
    main.last_point = main.last_point._replace(X=X.ravel())
    save_run(tmp_path / "run.fullnt", run)
    reopened = load_run(tmp_path / "run.fullnt")
    np.testing.assert_array_equal(reopened.iterate_at(run.last_k).point.X, X.ravel())


def test_runs_that_one_file_cannot_hold_are_refused_before_it_is_written(tmp_path):
    first, other = (finished(example(name), "adaptive") for name in ("first", "elliptope"))
    for second in (SavedRun(other, 2), SavedRun(first, 1)):
        with pytest.raises(InputError, match="runs of one problem"):
            save_runs(tmp_path / "runs.fullnt", [SavedRun(first, 1), second])
    assert not list(tmp_path.iterdir())
