"""The warning about recomputed iterates, in its wording, in `fullnt export` and in the window."""

import pytest

from fullnt_gui.cli import main
from fullnt_gui.text.recomputed import recomputed_warning
from solver_core.record import Deviation, FailedStep, save_run
from tests.problems import example, finished

WARNING = "Iteration 2 was recomputed and differs from the trace"


def saved_with_another_step(folder, **settings):
    """Save a run without checkpoints, whose second step cannot come out as its row has it."""
    run = finished(example(), "adaptive", budget=0, **settings)
    run.trace.column("theta")[2] *= 0.99
    save_run(folder / "run.fullnt", run)
    return folder / "run.fullnt"


def test_the_wording():
    close = Deviation(2, "mu", 1.00002, 1.0, 2e-5, None)
    far = Deviation(3, "delta", 0.5, 0.2, 0.25, FailedStep(3, "M is singular", is_skipped=True))
    stored = far._replace(k=4, share=0.1, failed=None, is_stored=True)
    assert recomputed_warning({}, 2) == ""
    assert recomputed_warning({2: close, 3: far, 4: stored}, 2) == (
        f"{WARNING}: μ is 1.00002 instead of 1, a relative difference of 2e−5. "
        "2 other iterations were recomputed and differ from the trace. "
        "Of those, iteration 3 differs most: "
        "δ is 0.5 instead of 0.2, a relative difference of 1.5."
    )
    assert recomputed_warning({3: far}).endswith("failed, since M is singular. It was left out.")
    assert "stored exactly" in recomputed_warning({4: stored}, 4)


@pytest.mark.parametrize(
    ("settings", "options", "name"),
    [
        ({}, "--iteration 2 --solution", "k.npz"),
        ({"digits": 20}, "--iteration 2 --solution", "k.csv"),
        ({}, "--iteration 2 --view matrices --figure", "k.svg"),
        ({}, "--view matrices --animation", "all.html"),
    ],
)
def test_an_export_is_written_with_a_warning(settings, options, name, tmp_path, capsys):
    saved = saved_with_another_step(tmp_path, **settings)
    assert main(["export", str(saved), *options.split(), str(tmp_path / name)]) == 0
    out, err = capsys.readouterr()
    assert "recomputed" in err and "a relative difference of" in err and "recomputed" not in out
    assert (tmp_path / name).stat().st_size > 0


def test_an_export_of_a_faithful_iterate_has_no_warning(tmp_path, capsys):
    saved, path = saved_with_another_step(tmp_path), tmp_path / "k.npz"
    assert main(["export", str(saved), "--iteration", "1", "--solution", str(path)]) == 0
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("tab", ["Step", "Matrices", "Geometry", "Model"])
def test_the_window_warns_beside_any_tab_that_shows_the_iterate(user, tab, tmp_path):
    assert not user.window.recomputed.isVisible()
    user.open(saved_with_another_step(tmp_path))
    user.view(tab)
    user.bench.seek(3 if tab == "Step" else 2)  # that tab draws the step from the iterate before
    user.settle()
    assert user.window.recomputed.isVisible() and WARNING in user.window.recomputed.text()
    assert user.dialogs() == []


def test_the_window_warns_when_the_iterate_is_exported(user, tmp_path):
    user.open(saved_with_another_step(tmp_path))
    user.bench.seek(2)
    user.command("iterate")
    user.give_file(tmp_path / "k.npz")
    assert (tmp_path / "k.npz").exists() and WARNING in user.dialog().text()
