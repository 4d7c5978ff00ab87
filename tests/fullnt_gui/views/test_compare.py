import threading

import numpy as np
from PySide6.QtCore import Qt

from fullnt_gui.plots.description import Series
from solver_core.ipm.methods import METHODS
from solver_core.record import Run, load_runs
from tests.data import CASES


def curves(plot):
    return [mark for mark in plot.plot.marks if isinstance(mark, Series)]


def sweep(user, values, method=None, setting=None):
    user.press("Ctrl+Shift+M")
    dialog = user.dialog()
    for box, value in ((dialog.method, method), (dialog.setting, setting)):
        if value:
            user.choose(box, value)
    user.enter(values, dialog.values)


def listed(user):
    runs = user.window.runs.list
    return [runs.item(place).text().replace("\xa0", " ") for place in range(runs.count())]


def test_one_action_runs_all_four_methods_under_one_rule(user):
    user.do("Ctrl+M")
    runs, view = [entry.run for entry in user.bench.listed_runs], user.window.tabs.view()
    assert {run.plan.method_name for run in runs} == set(METHODS)
    assert {(run.plan.stop, run.plan.eps, run.verdict.status) for run in runs} == {
        ("relative", 1e-7, "optimal")
    }
    assert (view.table.rowCount(), user.bench.run.plan.method_name) == (4, "certified")
    for column in ("k", "seconds", "main_iterations"):
        user.choose(view.abscissa, column)
        for mark, run in zip(curves(view.plots[0]), runs, strict=True):
            np.testing.assert_array_equal(mark.x, run.trace.column(column))
    assert sum(run.archive.budget for run in runs) <= user.bench.runs.budget
    assert all(entry.player.is_at_result for entry in user.bench.listed_runs)


def test_a_sweep_keeps_earlier_runs_and_shows_its_own(user):
    user.do("Right", "Ctrl+Shift+M")
    user.enter("0.1, 2")
    assert "between 0 and 1" in user.dialog().error.text()
    user.enter("0.1:0.1:1/5 0.7")
    assert listed(user) == [
        "#1 certified\npaused",
        "#2 certified\nθ = 0.1, optimal",
        "#3 certified\nθ = 0.2, optimal",
        "#4 certified\nθ = 0.7, stalled",
    ]
    view = user.window.tabs.view()
    labels = [mark.label for mark in curves(view.plots[0])]
    assert labels == ["θ = 0.1", "θ = 0.2", "θ = 0.7 (stalled)"]
    assert (view.plots[1].plot.title, view.table.rowCount()) == ("Iterations against θ", 3)
    assert [plot.title for plot in view.animation()(None, None).draw(1)] == ["Worst relative error"]
    user.window.runs.list.setFocus()
    user.do("Space")
    assert (len(curves(view.plots[0])), view.table.rowCount()) == (2, 2)
    user.do("Escape", "Ctrl+Delete")
    assert [entry.number for entry in user.bench.listed_runs] == [1, 3, 4]
    user.command("remove unticked")
    assert [entry.number for entry in user.bench.listed_runs] == [3, 4]


def test_a_sweep_chooses_its_method_and_a_click_on_the_summary_selects_a_run(user):
    sweep(user, "1:3", "adaptive", "order")
    assert [entry.run.plan.parameters.order for entry in user.bench.listed_runs] == [1, 2, 3]
    summary, table = user.window.tabs.view().plots[1], user.window.tabs.view().table
    assert table.horizontalHeaderItem(table.horizontalHeader().logicalIndex(3)).text() == "order"
    user.click(summary.canvas.viewport(), user.point_of(summary, 2.9))
    assert user.bench.run.settings.order == 3
    user.press("Ctrl+Shift+M")
    assert not user.dialog().setting.model().item(0).isEnabled()
    user.press("Escape")
    sweep(user, "0.2 0.3", "centering", "theta")
    assert summary.plot.title == "Iterations against θ"
    assert user.bench.run.plan.method_name == "centering"


def test_the_runs_take_turns_and_the_footer_says_so(user, monkeypatch, tmp_path):
    gate, advance = threading.Event(), Run.advance

    def held(run):
        return advance(run) if run.last_k < 0 or gate.wait(20) else None

    monkeypatch.setattr(Run, "advance", held)
    user.press("Ctrl+M")
    user.wait(lambda: user.bench.listed_runs[0].run.last_k == user.bench.run.last_k == 0)
    user.wait(lambda: [entry.driver.is_busy for entry in user.bench.listed_runs].count(True) == 1)
    assert [entry.status for entry in user.bench.listed_runs] == ["running", *["waiting"] * 3]
    assert user.window.timeline.state.text() == "Solving #1, 4 runs to go"
    user.press("Space")
    gate.set()
    user.settle()
    assert user.window.timeline.state.text() == "Paused"
    assert [entry.status for entry in user.bench.listed_runs] == ["paused", *["ready"] * 3]
    user.press("Ctrl+S")
    user.give_file(tmp_path / "paused.fullnt")
    assert [saved.run.last_k for saved in load_runs(tmp_path / "paused.fullnt")] == [1, 0, 0, 0]


def test_a_name_stays_text_and_outlasts_a_restart(user):
    user.do("Right", "F2")
    user.enter("x" * 61)
    assert "60 characters" in user.dialog().error.text()
    user.enter("<b>my_run")
    view = user.view("Compare")
    assert listed(user) == ["#1 <b>my_run\npaused"]
    assert any("&lt;b&gt;my_run (unfinished)" in html for html in view.legend._texts)
    user.do("Ctrl+R")
    assert (user.bench.run.name, user.bench.run.last_k) == ("<b>my_run", 0)


def test_all_runs_are_asked_about_saved_in_one_file_and_come_back_as_they_were(user, tmp_path):
    sweep(user, "0.2:0.1:0.5")
    user.do("Ctrl+Down", "F2")
    user.enter("second")
    user.window.runs.list.item(3).setCheckState(Qt.CheckState.Unchecked)
    before, ticks = listed(user), [entry.is_compared for entry in user.bench.listed_runs]
    user.open(CASES / "base.dat-s")
    assert user.dialog().text().startswith("4 runs of First example took")
    user.click_button("Cancel")
    assert listed(user) == before
    user.open(CASES / "base.dat-s")
    user.click_button("Save")
    user.give_file(tmp_path / "all.fullnt")
    assert (user.bench.problem.name, len(user.bench.listed_runs)) == ("base.dat-s", 1)
    for _ in range(2):  # the second time adds no copies
        user.open(tmp_path / "all.fullnt")
        assert (listed(user), user.bench.run.name, user.dialogs()) == (before, "second", [])
    assert [entry.is_compared for entry in user.bench.listed_runs] == ticks
    assert user.window.tabs.view().plots[1].plot.title == "Iterations against θ"
    user.press("F2")
    user.enter("renamed")
    user.press("Ctrl+Q")
    assert user.dialog().text().startswith("“renamed” of First example")
