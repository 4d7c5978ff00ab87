import re

import pytest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLineEdit,
    QSlider,
)

from fullnt_gui.views import VIEWS
from fullnt_gui.widgets.controls import is_dark
from solver_core.record.run import Run
from tests.monkey import Monkey
from tests.user import User


def test_no_key_is_used_twice(user):
    keys = [
        key.toString() for action in user.window.bars.actions.values() for key in action.shortcuts()
    ]
    assert len(keys) == len(set(keys))
    assert "" not in keys
    for menu in user.window.bars.menus.values():
        letters = re.findall("&(.)", "".join(action.text() for action in menu.actions()).lower())
        assert len(letters) == len(set(letters))


@pytest.mark.parametrize("title", VIEWS)
def test_every_control_has_a_name_and_is_reached_by_tab(user, title):
    view, window, reached = user.view(title), user.window, set()
    for _ in range(45):
        user.press("Tab")
        reached.add(window.focusWidget())
    kinds = (QAbstractItemView, QAbstractSpinBox, QComboBox, QSlider)
    controls = [
        widget
        for kind in kinds
        for widget in window.findChildren(kind)
        if not widget.inherits("QHeaderView")
    ]
    controls += [*window.settings.findChildren(QLineEdit), *view.findChildren(QAbstractButton)]
    controls = [
        widget
        for widget in controls
        if widget.isVisible() and widget.isEnabled() and not widget.inherits("QTableCornerButton")
    ]
    assert [
        widget for widget in controls if not widget.accessibleName() or widget not in reached
    ] == []
    assert window.minimumSizeHint().width() <= 1280
    assert window.minimumSizeHint().height() <= 680


def test_a_control_reached_by_tab_keeps_its_keys_until_escape(user):
    user.window.bars.speed.slider.setFocus()
    user.do("Right")
    assert (user.bench.player.speed, user.bench.cursor) == (200, 0)
    user.do("Escape", "Right")
    assert (user.bench.player.speed, user.bench.cursor) == (200, 1)


def test_the_keys_still_play_after_a_field_and_a_dialog(user):
    for field in (user.window.timeline.iteration, user.window.settings.fields["zeta"]):
        user.enter(7, field)
        before = user.bench.cursor
        user.do("F1", "Escape", "Right")
        assert user.bench.cursor == before + 1


def test_the_scheme_and_the_layout_are_remembered_and_can_be_reset(preferences):
    first = User(size=(780, 600))
    first.command("dark")
    assert is_dark(first.window.tabs.view().plots[0])
    first.leave()
    second = User(size=None)
    assert (is_dark(second.window), second.window.height()) == (True, 600)
    second.command("reset")
    second.command("light")
    assert (is_dark(second.window), second.window.height() == 600) == (False, False)
    second.leave()


@pytest.mark.parametrize(
    ("name", "words"), [("guide", "central path"), ("shortcuts", "Ctrl+O"), ("about", "Zangiabadi")]
)
def test_help(user, name, words):
    user.command(name)
    assert words in user.dialog().page.toPlainText()


def test_an_unexpected_exception_is_shown_and_the_run_survives(user, monkeypatch):
    user.do("Right")
    with monkeypatch.context() as patch:
        patch.setattr(Run, "advance", lambda run: 1 / 0)
        user.press("End")
        user.click(user.dialog().copy)
        user.do("Escape")
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    user.do("End")
    assert (user.bench.run.verdict.status, user.bench.cursor) == ("optimal", 1099)


@pytest.mark.parametrize("seed", range(2))
def test_random_actions_raise_nothing_and_leak_no_thread(preferences, tmp_path, seed):
    monkey = Monkey(seed, tmp_path)
    for _ in range(200):
        monkey.act()
    monkey.user.leave()
