import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from fullnt_gui.widgets.objective_arrow import arrow_tip
from solver_core.formats import parse_problem
from tests.checks import assert_same_data

DISC = "C = eye(2); A1 = diag([1 -1]); A2 = [0 1; 1 0]; b = [3 4] % a disc"
BALL = (
    "C = eye(4); A1 = [0 1 0 0; 1 0 0 0; zeros(2, 4)]; "
    "A2 = [0 0 1 0; zeros(1, 4); 1 0 0 0; zeros(1, 4)]; "
    "A3 = [0 0 0 1; zeros(2, 4); 1 0 0 0]; b = [0 0 2]"
)


def typed(user, text):
    if not user.dialogs():
        user.do("Ctrl+N")
    user.type(text)
    user.settle()
    return user.dialog()


def drag(user, preview, start, *moves):
    canvas, left = preview.plot.canvas.viewport(), Qt.MouseButton.LeftButton
    QTest.mousePress(canvas, left, pos=start)
    for move in moves:
        QTest.mouseMove(canvas, start + move)
        user.settle()
    QTest.mouseRelease(canvas, left, pos=start + moves[-1])
    user.settle()


def test_it_opens_on_the_open_problem_and_keeps_what_was_typed(user):
    user.do("Ctrl+N")
    assert_same_data(parse_problem(user.dialog().text), user.bench.problem)
    typed(user, DISC)
    user.do("Ctrl+Return", "Ctrl+N")
    assert user.dialog().text == DISC
    user.do("Escape", "Ctrl+G", "Return", "Ctrl+N")
    dialog = user.dialog()
    assert_same_data(parse_problem(dialog.text), user.bench.problem)
    user.click(next(b for b in dialog.buttons.buttons() if b.text() == "Last typed text"))
    assert dialog.text == DISC


def test_the_set_is_redrawn_as_one_types_and_stays_while_the_text_is_wrong(user):
    for text, radius in ((DISC, 1), (DISC.replace("eye", "3*eye"), 3), ("C = [", 3)):
        geometry = typed(user, text).preview.slice_geometry
        np.testing.assert_allclose(np.hypot(*geometry.true.T), radius)
        assert geometry.optimum == pytest.approx([0.6 * radius, 0.8 * radius], abs=1e-5)
    assert not user.dialog().preview.is_current


@pytest.mark.parametrize("text", [DISC, BALL], ids=["disc", "ball"])
def test_dragging_the_arrow_rewrites_b_and_the_path_follows(user, text):
    dialog = typed(user, text)
    preview, before = dialog.preview, parse_problem(text).b
    start, foot = (
        arrow_tip(preview.plot, preview.slice_geometry, preview.camera).toPoint(),
        user.point_of(preview.plot, 0, 0),
    )
    move = foot + QPoint(-20, 20) - start
    drag(user, preview, start, move / 2, move)
    b = parse_problem(dialog.text).b
    assert np.linalg.norm(b) == pytest.approx(np.linalg.norm(before), rel=0.01)
    assert np.linalg.norm(b - before) > 0.2 * np.linalg.norm(b)
    assert preview.slice_geometry.optimum == pytest.approx(b / np.linalg.norm(b), abs=1e-4)
    arrow = arrow_tip(preview.plot, preview.slice_geometry, preview.camera).toPoint() - foot
    assert np.arctan2(arrow.y(), arrow.x()) == pytest.approx(0.75 * np.pi, abs=0.15)
    assert dialog.text.partition("b = ")[0] == text.partition("b = ")[0]
    user.do("Ctrl+Z")
    assert dialog.text == text


@pytest.mark.parametrize("text", ["max x; y >= x", "C = [1 1]; A1 = [1 0]; A2 = [0 1]; b = [1 -1]"])
def test_a_set_on_which_the_objective_grows_for_ever_is_not_called_infeasible(user, text):
    typed(user, text)
    user.do("Ctrl+Return", "End")
    assert user.window.result.heading.text() == "Result: unbounded"


def test_the_users_names_are_on_the_axes_and_in_the_model(user):
    plot = typed(user, "max up; [1 side; side 1-up] >= 0; floor: up >= -1").preview.plot.plot
    assert (plot.x_label, plot.y_label) == ("side", "up")
    user.do("Ctrl+Return")
    plot = user.view("Geometry").plots[0].plot
    assert (plot.x_label, plot.y_label) == ("side", "up")
    _, sheet, _ = user.view("Model").sheet_to_export()
    assert list(sheet.columns[0].texts) == ["[1 side; side 1-up] >= 0", "floor"]


def test_dragging_elsewhere_turns_the_body(user):
    dialog = typed(user, BALL)
    camera = dialog.preview.camera
    drag(user, dialog.preview, QPoint(20, 20), QPoint(40, 0))
    assert (dialog.preview.camera, dialog.text) == (camera.turned(18, 0), BALL)


def test_for_one_constraint_the_set_is_an_interval(user):
    plot = typed(user, "C = diag([2 3]); A1 = diag([1 -1]); b = -1").preview.plot.plot
    marks = {mark.label: mark for mark in plot.marks}
    assert [*marks["true set (ν = 0)"].x, *marks["optimum"].x] == pytest.approx([-3, 2, -3])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (DISC.replace("eye", "-eye"), "empty"),
        ("C = [1 1]; A1 = [1 0]; A2 = [0 1]; b = [1 -1]", "may be unbounded"),
        ("C = 1; A1 = 1; A2 = 2; b = [1 1]", "may be unbounded"),
        ("C = ones(3); A1 = [0 1 0; 1 0 0; 0 0 0]; b = 1", "flat"),
        ("C = -1; A1 = 0; b = 1", "empty"),
        ("C = 1; A1 = 1; A2 = 2; A3 = 3; A4 = 4; b = [1 2 3 4]", "m is 4"),
    ],
)
def test_what_is_not_drawn_has_a_reason(user, text, reason):
    preview = typed(user, text).preview
    assert reason in preview.remark.text() + preview.plot.plot.notice


def test_a_picture_that_is_not_of_the_text_says_so(user):
    remark = typed(user, DISC).preview.remark
    typed(user, "C = [")
    user.wait(lambda: "last text that had no error" in remark.text())
    typed(user, DISC)
    assert remark.text().startswith("The path ends")
