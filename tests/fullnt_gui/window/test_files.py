import html
import sys

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from fullnt_gui.plots.description import COLUMN_WIDTH
from fullnt_gui.state import opening, run_list
from fullnt_gui.views import VIEWS
from fullnt_gui.window.commands import RECENT
from solver_core import load
from tests.data import CASES
from tests.solver_core.formats.samples import PENTAGON


def test_a_bad_file_names_the_cause_and_leaves_the_run(user):
    user.do("Right")
    run = user.bench.run
    user.open(CASES / "truncated.dat-s")
    assert "truncated.dat-s: line 9" in user.dialog().text()
    assert (user.bench.run, user.bench.cursor) == (run, 1)


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent")  # its newer form needs Qt 6.12
def test_drag_and_drop_and_recent_files(user):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(CASES / "hermitian.mat")])
    how = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(user.window, QDragEnterEvent(QPoint(9, 9), *how))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(9, 9), *how))
    user.settle()
    user.open(CASES / "base.dat-s")
    menu = user.window.bars.menus[RECENT]
    menu.aboutToShow.emit()
    menu.actions()[1].trigger()
    user.settle()
    assert user.bench.problem.name == "hermitian.mat"


def test_a_graph_asks_for_its_problem(user, tmp_path):
    name = "&amp;cycle" if sys.platform == "win32" else "<b>cycle"  # markup that a name may hold
    (tmp_path / name).write_text(PENTAGON, encoding="utf-8")
    user.open(tmp_path / name)
    assert user.dialog().textFormat() == Qt.TextFormat.PlainText
    user.click_button("theta")
    assert (user.bench.problem.m, user.window.problem.heading.text()) == (6, name)
    assert html.escape(name) in user.window.problem.heading.toolTip()


def test_loading_shows_progress_and_can_be_cancelled(user, monkeypatch):
    def endless(path, graph, progress):
        while True:
            progress(0.5)

    monkeypatch.setattr(opening, "read_file", endless)
    user.window.sources.open_file(CASES / "base.dat-s")
    user.wait(user.window.job_progress.isVisible)
    user.click(user.window.job_progress.cancel)
    user.settle()
    assert (user.bench.problem.name, user.dialogs()) == ("First example", [])


def test_exports(user, tmp_path):
    user.do("End", "Left")
    for name, file in (
        ("result", "end.npz"),
        ("iterate", "before"),
        ("trace", "t.csv"),
        ("summary", "s.csv"),
        ("problem", "p.mat"),
    ):
        user.command(name)
        user.give_file(tmp_path / file)
    for file, k in (("end.npz", 1099), ("before.npz", 1098)):
        with np.load(tmp_path / file) as arrays:
            np.testing.assert_array_equal(arrays["y"], user.bench.run.iterate_at(k).point.y)
    assert len((tmp_path / "t.csv").read_text(encoding="utf-8").splitlines()) == 1101
    assert "1,certified,optimal,1099" in (tmp_path / "s.csv").read_text(encoding="utf-8-sig")
    assert load(tmp_path / "p.mat").has_data_of(user.bench.problem)


@pytest.mark.parametrize("title", VIEWS)
def test_each_view_exports_as_a_figure(user, tmp_path, title):
    user.do("Right", "Right")
    count = len(user.view(title).plots)
    user.press("Ctrl+E", "Return")
    user.give_file(tmp_path / "figure.svg")
    assert (tmp_path / "figure.svg").read_text(encoding="utf-8").count('<g id="axes_') >= count


def test_a_saved_run_joins_its_problems_list_and_continues(user, tmp_path):
    user.do("Right", "Right", "Ctrl+S")
    user.give_file(tmp_path / "run.fullnt")
    user.do("Right")
    user.open(tmp_path / "run.fullnt")
    assert (len(user.bench.listed_runs), user.bench.cursor) == (2, 2)
    user.do("End")
    assert (user.bench.run.verdict.status, user.bench.cursor) == ("optimal", 1099)


def test_a_long_unsaved_run_is_not_discarded_unasked(user, tmp_path, monkeypatch):
    monkeypatch.setattr(run_list, "LONG_RUN_SECONDS", 0)
    user.do("Right", "Ctrl+Q")
    user.click_button("Cancel")
    assert user.window.isVisible()
    user.open(CASES / "base.dat-s")
    user.click_button("Save")
    user.give_file(tmp_path / "kept.fullnt")
    assert (user.bench.problem.name, (tmp_path / "kept.fullnt").exists()) == ("base.dat-s", True)
    user.do("Right", "Ctrl+R")
    user.click_button("Discard")
    assert user.bench.run.last_k == 0


def test_a_name_with_a_dot_gets_its_suffix_and_replaces_nothing_unasked(user, tmp_path):
    path = tmp_path / "run_theta0.5.fullnt"
    user.do("Right", "Ctrl+S")
    user.give_file(tmp_path / "run_theta0.5")
    assert path.read_bytes().startswith(b"PK")
    path.write_bytes(b"old")
    user.do("Ctrl+S")
    user.give_file(tmp_path / "run_theta0.5")
    assert path.read_bytes() == b"old"
    user.click_button("Replace")
    user.settle()
    assert path.read_bytes().startswith(b"PK")


def test_the_figure_dialog_previews_and_remembers_its_choices(user, tmp_path):
    user.view("Convergence")
    user.do("Right", "Ctrl+E")
    dialog = user.dialog()
    wide = dialog.preview.pixmap().size()
    user.choose(dialog.inches, COLUMN_WIDTH)
    narrow = dialog.preview.pixmap().size()
    assert narrow.height() / narrow.width() > 2 * wide.height() / wide.width()
    dialog.has_caption.click()
    user.press("Return")
    user.give_file(tmp_path / "first.pdf")
    user.do("Ctrl+E")
    dialog = user.dialog()
    assert (dialog.inches.currentData(), dialog.has_caption.isChecked()) == (COLUMN_WIDTH, False)
    user.press("Return")
    user.give_file(tmp_path / "second")
    assert (tmp_path / "second.pdf").exists()


def test_a_small_matrix_and_the_compared_runs_export_for_a_paper(user, tmp_path):
    user.do("Right")
    user.view("Matrices")
    for command, file in (("model table", "X.csv"), ("model table", "X.tex"), ("summary", "r.md")):
        user.command(command)
        user.give_file(tmp_path / file)
    X = np.loadtxt(tmp_path / "X.csv", delimiter=",", skiprows=1, encoding="utf-8")
    np.testing.assert_array_equal(X.ravel(), user.bench.run.iterate_at(1).point.X)
    assert f"{X[0, 0]:.6g} & " in (tmp_path / "X.tex").read_text(encoding="utf-8")
    assert "| 1 | certified | paused | 1 |" in (tmp_path / "r.md").read_text(encoding="utf-8")
