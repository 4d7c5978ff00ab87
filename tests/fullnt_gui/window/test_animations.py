import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from solver_core.ipm.planning import Settings


@pytest.mark.parametrize(
    ("title", "frames"),
    [
        ("Convergence", 3),
        ("Step", 2),
        ("Geometry", 3),
        ("Model", 3),
        ("Matrices", 3),
        ("Proof", 3),
        ("Compare", 3),
    ],
)
def test_the_tab_in_front_is_animated_as_far_as_it_is_solved(user, tmp_path, title, frames):
    user.bench.apply(Settings("adaptive"))
    user.do("Right", "Right")
    user.view(title)
    user.press("Ctrl+Shift+A")
    user.give_file(tmp_path / "tab")
    with Image.open(tmp_path / "tab.gif") as gif:
        assert gif.n_frames == frames


def test_an_animation_shows_its_progress_and_can_be_cancelled(user, tmp_path):
    user.press("Ctrl+Shift+A")
    assert "Press End to solve" in user.dialog().text()
    user.click_button("OK")
    user.do("End")
    user.press("Ctrl+Shift+A")
    (folder := tmp_path / "course").mkdir()
    (field := user.dialog().findChild(QLineEdit)).setText(str(folder / "run.html"))
    QTest.keyClick(field, Qt.Key.Key_Return)
    user.wait(lambda: (job := user.bench.jobs.visible()) and job.share_done > 0.1)
    assert user.window.job_progress.title.text() == "Drawing run.html"
    cancel = user.window.job_progress.cancel
    assert cancel.width() <= cancel.sizeHint().width()
    user.click(cancel)
    user.settle()
    assert (list(folder.iterdir()), user.dialogs()) == ([], [])
