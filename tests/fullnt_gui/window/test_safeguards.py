"""Nothing is lost, and nothing long begins, without a word."""

import shutil
import threading

import pytest
from PySide6.QtCore import Qt

from fullnt_gui.state.opening import open_problem
from fullnt_gui.window import exports, recovery
from solver_core import InputError
from solver_core.formats.generators import generate
from tests.user import User


@pytest.fixture
def may_finish(user, monkeypatch, tmp_path):
    """An animation is being exported, and ends when this is set."""
    event = threading.Event()

    def write_animation(path, sequence, caption, report):
        while not event.wait(0.005):
            report(0.5)
        if getattr(event, "fails", False):
            raise InputError("the disk is full")
        return path.write_bytes(b"GIF")

    monkeypatch.setattr(exports, "write_animation", write_animation)
    monkeypatch.setattr(exports, "choose_to_write", lambda *given: given[-1](tmp_path / "a.gif"))
    user.window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
    user.do("Right")
    user.press("Ctrl+Shift+A", "Ctrl+Q")
    assert user.dialog().text() == "a.gif is not written yet."
    yield event
    user.window.deleteLater()


def answer(user, text):
    user.click(next(button for button in user.dialog().buttons() if text in button.text()))


def test_quitting_can_wait_for_an_export(user, may_finish, tmp_path):
    answer(user, "Finish")
    user.frame()
    assert user.window.isVisible()
    may_finish.set()
    user.wait(user.window.isHidden)
    assert (tmp_path / "a.gif").exists()


def test_quitting_now_drops_the_export(user, may_finish, tmp_path):
    answer(user, "Quit now")
    assert (user.window.isHidden(), (tmp_path / "a.gif").exists()) == (True, False)


def test_an_export_that_fails_keeps_the_window_open(user, may_finish):
    answer(user, "Finish")
    may_finish.fails = True
    may_finish.set()
    user.wait(lambda: any("disk is full" in box.text() for box in user.dialogs()))
    assert user.window.isVisible()


def test_the_runs_of_a_killed_window_are_offered_by_the_next(preferences, monkeypatch, tmp_path):
    monkeypatch.setattr(recovery, "SECONDS_BETWEEN_COPIES", 0.0)
    monkeypatch.setattr(recovery, "_SHARE_OF_THE_TIME", 1e9)
    first = User()
    folder = first.window.preferences.recovery_folder
    first.do("Right", "Right")
    assert not list(folder.glob("*.fullnt"))  # one quick run is not worth it
    first.bench.run.name = "mine"
    first.settle()
    second = User()
    assert second.window.recovery.left_behind() == []  # the first window is alive
    (copy,) = folder.glob("*.fullnt")
    shutil.copy(copy, tmp_path / "kept")
    first.leave()
    assert not list(folder.glob("*.fullnt"))

    shutil.copy(tmp_path / "kept", copy)  # as a killed process leaves it
    second.window.recovery.offer(second.window.sources)
    second.click_button("Open them")
    (listed,) = second.bench.listed_runs
    assert (listed.run.name, listed.run.last_k, listed.is_unsaved) == ("mine", 2, True)
    assert not copy.exists() and len(list(folder.glob("*.fullnt"))) == 1
    second.leave()
    assert list(folder.iterdir()) == []


def test_a_long_batch_is_announced_and_can_be_cut_to_its_quick_runs(user, monkeypatch):
    user.view("Convergence")
    user.bench.open(open_problem(generate("maxcut", size=300).problem))
    asked = []
    monkeypatch.setattr(user.bench, "solve_each", asked.append)
    user.press("Ctrl+M")
    assert (",000 iterations" in user.dialog().text(), asked) == (True, [])
    user.click_button("quick ones (2 of 4)")
    assert {settings.method for settings in asked[0]} == {"adaptive", "predictor-corrector"}
