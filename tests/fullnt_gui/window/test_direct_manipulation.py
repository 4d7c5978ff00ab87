from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from fullnt_gui.plots.description import Arrow, Series
from fullnt_gui.state.opening import OpenedRun
from fullnt_gui.widgets.objective_arrow import arrow_tip
from solver_core import solve
from solver_core.formats import parse_problem
from solver_core.ipm.planning import Settings
from solver_core.record import Run
from tests.problems import interior_problem

QUICK = Settings("certified", theta=0.2, zeta=5)
DISC = "max 3x + 4y\n[1+x y; y 1-x] >= 0"
LEFT = Qt.MouseButton.LeftButton


def runs(user):
    return [listed.run.settings for listed in user.bench.listed_runs]


@pytest.mark.parametrize("name", ["theta", "zeta"])
def test_a_slider_redraws_the_whole_run_keeps_one_and_is_undone(user, name):
    user.bench.apply(QUICK)
    user.do("Right", "Right")
    first, slider = user.bench.selected, user.window.settings.sliders[name]
    delta = user.window.tabs.view("Convergence").plots[1]
    slider.setSliderDown(True)
    for move in (-4, 3, 5):
        slider.setValue(slider.value() + move)
        user.settle()
        settings = user.bench.run.settings
        result = solve(user.bench.problem, "certified", theta=settings.theta, zeta=settings.zeta)
        assert (
            runs(user) == [QUICK, settings]
            and replace(settings, **{name: getattr(QUICK, name)}) == QUICK
        )
        assert user.bench.cursor == result.iterations
        (curve,) = (mark for mark in delta.plot.marks if isinstance(mark, Series))
        assert curve.y == pytest.approx(result.trace["delta"])
    slider.setSliderDown(False)
    user.settle()
    assert getattr(settings, name) > getattr(QUICK, name)
    assert float(user.window.settings.fields[name].text()) == getattr(settings, name)
    assert runs(user) == [QUICK, settings]
    user.do("Ctrl+Z")
    assert (user.bench.listed_runs, user.bench.cursor) == ([first], 2)


def test_only_the_latest_move_counts_and_each_grasp_is_one_step_to_undo(user):
    start, slider, kept = user.bench.run.settings, user.window.settings.sliders["theta"], []
    for stops in ((70, 75, 80), (95, 90, 85)):
        slider.setSliderDown(True)
        for stop in stops:
            slider.setValue(stop)
        slider.setSliderDown(False)
        user.settle()
        kept.append(user.bench.run.settings)
    assert [settings.theta for settings in runs(user)] == [0.21, 0.25]
    user.do("Ctrl+Z")
    assert runs(user) == kept[:1]
    user.do("Ctrl+Z")
    assert runs(user) == [start] and not user.window.bars.actions["undo"].isEnabled()


def test_the_picture_keeps_up_with_a_slider_that_never_rests(user):
    user.bench.apply(Settings("adaptive"))
    view, slider, drawn = user.view("Geometry"), user.window.settings.sliders["zeta"], set()
    slider.setSliderDown(True)

    def has_followed():
        slider.setValue(60 + (slider.value() + 1) % 20)
        drawn.add(view.drawn)
        return len(drawn) > 3

    user.wait(has_followed)
    assert len(user.bench.listed_runs) == 1


def test_sliders_are_offered_only_where_they_can_answer(user):
    def offered():
        return [name for name, each in user.window.settings.sliders.items() if each.isVisible()]

    assert offered() == ["theta", "zeta"]
    user.bench.apply(Settings("adaptive"))
    assert offered() == ["zeta"]
    user.bench.open(OpenedRun(Run(interior_problem(0, [80], m=2), QUICK)))
    assert offered() == []


def test_the_iterates_follow_the_dragged_objective(user):
    user.bench.open(OpenedRun(Run(parse_problem(DISC), QUICK)))
    user.do("End")
    first, view = user.bench.selected, user.view("Geometry")
    plot = view.plots[0]
    canvas = plot.canvas.viewport()
    QTest.mousePress(canvas, LEFT, pos=arrow_tip(plot, view.drawn, view.camera).toPoint())
    for x, y in ((-1, 0), (0.6, -0.8)):
        QTest.mouseMove(canvas, user.point_of(plot, x / 2, y / 2))
        user.settle()
        assert user.bench.problem.b == pytest.approx([5 * x, 5 * y], abs=0.15)
        assert view.drawn.iterates[-1] == pytest.approx(np.array([x, y]), abs=0.03)
    QTest.mouseRelease(canvas, LEFT, pos=QPoint())
    user.settle()
    assert runs(user) == [QUICK] and len(user.bench.runs.set_aside) == 1
    assert (plot.plot.x_label, plot.plot.y_label) == ("x", "y")
    (exported,) = (mark for mark in view.figure_plots()[0].marks if mark.entry == "objective b")
    assert isinstance(exported, Arrow)
    user.do("Ctrl+Z")
    assert user.bench.listed_runs == [first] and view.drawn.objective.tolist() == [3, 4]


def test_the_objective_of_an_unbounded_set_is_dragged_while_the_frame_moves(user):
    user.bench.open(OpenedRun(Run(parse_problem("max y; [1 x; x 1-y] >= 0"), Settings())))
    user.do("End")
    view = user.view("Geometry")
    plot = view.plots[0]
    canvas, foot = plot.canvas.viewport(), user.point_of(plot, *view.drawn.pivot)
    QTest.mousePress(canvas, LEFT, pos=arrow_tip(plot, view.drawn, view.camera).toPoint())
    for across in (-90, 60):
        QTest.mouseMove(canvas, foot + QPoint(across, -30))
        user.settle()
        assert view.drawn.point[0] == pytest.approx(across / 60, rel=0.1)
    QTest.mouseRelease(canvas, LEFT, pos=foot)


def test_an_edit_keeps_the_settings_and_a_new_problem_does_not(user):
    user.bench.open(OpenedRun(Run(problem := parse_problem(DISC), QUICK)))
    for text, is_kept in ((DISC + "\nx <= 0.5", True), ("min t; t >= 100", False)):
        user.do("Ctrl+N")
        user.dialog().editor.setPlainText(text)
        user.do("Ctrl+Return")
        assert user.bench.problem.origin.typed_text == text
        assert (user.bench.run.settings == QUICK) == is_kept
        if is_kept:
            user.do("Ctrl+Z")
            assert user.bench.problem is problem
