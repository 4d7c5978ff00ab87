from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from fullnt_gui.resources import gallery
from fullnt_gui.text.notation import number
from tests.data import CASES


def labels(view):
    return {mark.label for mark in view.plots[0].plot.marks}


def test_the_picture_follows_the_cursor(user):
    view = user.view("Geometry")
    user.do("End", "Left")
    plot = view.plots[0].plot
    current = next(mark for mark in plot.marks if mark.label == "current y")
    assert [*current.x, *current.y] == list(user.bench.run.iterate_at(1098).point.y)
    assert plot.title.startswith("Dual feasible set, k = 1,098")
    assert {
        "perturbed set",
        "true set (ν = 0)",
        "central path",
        "objective b",
        "iterates",
        "perturbed path",
        "step",
        "centre aimed at",
        "Dikin ellipse",
    } <= labels(view)


def test_for_larger_m_it_is_a_slice_along_the_path_or_chosen_coordinates(user):
    user.do("Ctrl+G", "Return")
    view = user.view("Geometry")
    assert view.plots[0].plot.y_label == "objective bᵀy"
    user.choose(view.slice, "coordinates")
    user.enter(5, view.axes[1])
    plot = view.plots[0].plot
    assert (plot.title[:5], plot.x_label, plot.y_label) == ("Slice", "y_1", "y_5")
    assert "central path" not in labels(view)
    user.enter(1, view.axes[1])
    assert "different" in view.plots[0].plot.notice


def test_a_body_turns_with_the_mouse_and_the_keys(user):
    user.window.sources.open_example(next(e for e in gallery() if e.title == "The elliptope"))
    user.settle()
    view = user.view("Geometry")
    start, plot, canvas = view.camera, view.plots[0], view.plots[0].canvas.viewport()
    assert "Dikin ellipsoid" in labels(view)
    before = plot.plot
    QTest.mousePress(canvas, Qt.MouseButton.LeftButton, pos=QPoint(200, 200))
    QTest.mouseMove(canvas, QPoint(260, 220))
    QTest.mouseRelease(canvas, Qt.MouseButton.LeftButton, pos=QPoint(260, 220))
    user.settle()
    dragged = view.camera
    assert dragged == start.turned(27, -9) and plot.plot is not before and plot.zoom is None
    user.do("Alt+Left")
    assert (view.camera, user.bench.cursor) == (dragged.turned(-6, 0), 0)
    user.do("Ctrl+0")
    assert view.camera == start


def test_the_other_ticked_runs_are_drawn(user):
    user.do("Ctrl+M")
    view = user.view("Geometry")
    user.settle()
    others = {"adaptive", "predictor-corrector", "centering"}
    assert others <= labels(view)
    user.window.runs.list.item(1).setCheckState(Qt.CheckState.Unchecked)
    user.settle()
    assert others - labels(view) == {"predictor-corrector"}


def test_the_canvas_keeps_its_axis_in_view_under_a_long_legend(user):
    canvas = user.view("Geometry").plots[0].canvas
    assert canvas.centralWidget.height() == canvas.height()


def test_one_constraint_has_no_plane(user):
    user.open(CASES / "scalar.dat-s")
    assert "m = 1" in user.view("Geometry").plots[0].plot.notice


def test_a_theta_that_is_tried_in_the_step_tab_is_previewed(user):
    user.do("Right")
    plot = next(plot for plot in user.view("Step").plots if "θ" in plot.plot.x_label)
    user.click(plot.canvas.viewport())
    user.settle()
    view = user.view("Geometry")
    preview = f"preview, θ = {number(user.bench.step_choice.theta, 3)}"
    assert {preview, "set that the step must land in"} <= labels(view)
    user.do("Escape")
    assert preview not in labels(view)


def test_a_button_opens_the_editor_on_the_problem(user):
    user.click(user.view("Geometry").edit)
    assert user.dialog().text.startswith("% First example")
