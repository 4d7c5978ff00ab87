import json

import numpy as np
import pytest

from fullnt_gui.cli import main
from solver_core import InputError
from solver_core.ipm.planning import Settings
from solver_core.record import Run, SavedRun, load_run, load_runs, save_runs
from tests.data import ROOT
from tests.problems import advanced, example, finished


@pytest.fixture(scope="module")
def saved():
    problem = example()
    paused = Run(problem, Settings("centering", tau=0.1))
    advanced(paused, 5)
    runs = [finished(problem, "adaptive"), finished(problem, theta=0.9, zeta=5), paused]
    runs[1].rename("  too bold:\n$θ_1$ ")
    return [
        SavedRun(runs[0], 1, is_compared=False, is_selected=False),
        SavedRun(runs[1], 2, is_selected=True),
        SavedRun(runs[2], 5, is_selected=False),
    ]


@pytest.fixture
def path(tmp_path, saved):
    save_runs(tmp_path / "runs.fullnt", saved)
    return tmp_path / "runs.fullnt"


def test_the_runs_come_back_with_their_names_numbers_ticks_and_selection(path, saved):
    loaded = load_runs(path)
    assert [each[1:] for each in loaded] == [each[1:] for each in saved]
    assert [each.run.name for each in loaded] == ["", "too bold: $θ_1$", ""]
    assert len({id(each.run.problem) for each in loaded}) == 1
    for (run, *_), (original, *_) in zip(loaded, saved, strict=True):
        assert run.settings == original.settings
        assert (
            len({each.verdict and each.verdict._replace(solution=None) for each in (run, original)})
            == 1
        )
        np.testing.assert_array_equal(run.trace.table(), original.trace.table())
        np.testing.assert_array_equal(run.solution_at().X, original.solution_at().X)


def test_a_version_1_file_is_a_list_of_one():
    ((run, *listing),) = load_runs(ROOT / "tests" / "saved" / "version1.fullnt")
    assert (run.name, run.last_k, listing) == ("", 100, [1, True, True])


def test_export_takes_the_selected_run_or_the_one_asked_for(path, capsys, tmp_path):
    def export(*flags):
        return main(["export", str(path), "--json", *flags]), *capsys.readouterr()

    for flags, method in (((), "certified"), (("--run", "5"), "centering")):
        code, out, _ = export(*flags)
        assert (code, json.loads(out)["method"]) == (0, method)
    code, out, error = export("--run", "3")
    assert (code, out) == (2, "")
    assert "no run 3. It holds 1 (adaptive), 2 (too bold: $θ_1$), 5 (centering, tau 0.1)" in error
    export("--save", str(tmp_path / "one.fullnt"))
    assert [each.run.name for each in load_runs(tmp_path / "one.fullnt")] == ["too bold: $θ_1$"]


DAMAGE = {
    "run 5 lacks 'trace'": lambda about, arrays: arrays.pop("run5_trace"),
    "run 1 lacks 'plan'": lambda about, arrays: about["runs"][0].pop("plan"),
    "rows of the trace": lambda about, arrays: arrays.update(run1_trace=arrays["run1_trace"][1:]),
    "do not fit": lambda about, arrays: arrays.update(run2_path=np.zeros((3, 7))),
    "contradicts": lambda about, arrays: about.update(selected=4),
    "contradicts itself": lambda about, arrays: about["runs"][0].update(number=2),
    "list of runs": lambda about, arrays: about.update(runs=[]),
    "a name may have": lambda about, arrays: about["runs"][0].update(name="x" * 1000),
}


def damage(path, cause):
    with np.load(path) as archive:
        arrays = dict(archive)
    about = json.loads(str(arrays["run"]))
    DAMAGE[cause](about, arrays)
    with path.open("wb") as stream:
        np.savez(stream, **arrays | {"run": json.dumps(about)})


@pytest.mark.parametrize("cause", DAMAGE)
def test_damage_is_named(path, cause):
    damage(path, cause)
    with pytest.raises(InputError, match=rf"runs\.fullnt: .*{cause}"):
        load_runs(path)


def test_a_whole_run_can_be_taken_from_beside_a_damaged_one(path):
    damage(path, "run 5 lacks 'trace'")
    assert load_run(path, 1).verdict.status == "optimal"
