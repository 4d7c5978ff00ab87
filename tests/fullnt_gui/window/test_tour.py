"""The tour is walked as a newcomer would walk it, and what each card claims is checked."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from fullnt_gui.resources import tour_cards
from fullnt_gui.step.analysis import Phase
from fullnt_gui.widgets.objective_arrow import arrow_tip
from tests.user import User


def drag(user, plot, start, end):
    canvas, left = plot.canvas.viewport(), Qt.MouseButton.LeftButton
    QTest.mousePress(canvas, left, pos=start)
    QTest.mouseMove(canvas, end)
    QTest.mouseRelease(canvas, left, pos=end)
    user.settle()


def slide(user, name, share):
    slider = user.window.settings.sliders[name]
    slider.setSliderDown(True)
    slider.setValue(round(share * slider.maximum()))
    slider.setSliderDown(False)
    user.settle()


def drag_the_arrow(user, view):
    before, tip = view.drawn, arrow_tip(view.plots[0], view.drawn, view.camera).toPoint()
    drag(user, view.plots[0], tip, tip + QPoint(-200, 60))
    after = view.drawn
    assert after.objective[0] < 0 < before.objective[0]
    heights = after.true @ after.objective
    assert after.point @ after.objective == pytest.approx(heights.max(), rel=1e-2)
    assert after.central_path[0] == pytest.approx(before.central_path[0], abs=0.05)
    assert after.central_path[-1] == pytest.approx(after.point, abs=1e-3)


def play(user, view):
    width = np.ptp(view.drawn.perturbed[:, 0])
    user.press("Space")
    user.wait(lambda: user.bench.cursor > 3)
    user.do("Space")
    first, row = user.bench.run.trace.row(0), user.bench.run.trace.row(user.bench.cursor)
    assert np.ptp(view.drawn.perturbed[:, 0]) < width
    assert row.dual_residual == pytest.approx(row.nu * first.dual_residual)


def watch_the_scaling(user, view):
    before = np.linalg.cond(view.analysis.own.D)
    user.bench.seek(200)
    user.settle()
    assert view.plots[2].plot.title.startswith("The NT scaling")
    assert np.linalg.cond(view.analysis.own.D) > 10 * before > 20
    assert view.analysis.own.v == pytest.approx(1, abs=0.1)


def leave_the_centre(user, view):
    drawn = view.drawn
    off_the_path = np.linalg.norm(drawn.perturbed_path - drawn.point, axis=1).min()
    assert off_the_path < np.linalg.norm(drawn.centre - drawn.point) / 3
    user.do("Home", "Right", "Right")
    delta = user.bench.run.trace.column("delta")
    assert user.bench.cursor == 2 and 0 == delta[0] < delta[1] < delta[2] < delta.max() < 0.2


def walk_through_the_step(user, view):
    user.do(*["Shift+Right"] * 3)
    step = view.analysis.own
    assert user.bench.step_choice.phase is Phase.SHRINK
    assert max(step.solved.D_X_norm, step.solved.D_S_norm) < (1 - step.delta) / 4
    assert step.landing.delta_stepped == pytest.approx(step.delta / 2, rel=0.1)
    assert step.landing.delta == pytest.approx(step.delta, rel=0.1)


def preview_a_larger_theta(user, view):
    plot, step = view.plots[2], view.analysis.own
    assert step.delta == pytest.approx(step.theta * np.sqrt(len(step.v)), rel=0.1)
    drag(user, plot, user.point_of(plot, -3), user.point_of(plot, 0))
    assert view.analysis.displayed.landing.delta > 0.2
    assert user.window.tabs.view("Geometry").drawn.preview is not None
    drag(user, plot, user.point_of(plot, 0), user.point_of(plot, 3))
    assert [found.matrix for found in view.analysis.displayed.exits] == ["S"]


def break_it(user, view):
    slide(user, "theta", 1)
    assert "stalled" in user.window.result.heading.text()
    user.do("Ctrl+Z")
    assert "optimal" in user.window.result.heading.text()


def take_a_curved_step(user, view):
    user.do("Right", "Right")
    run = user.bench.run
    assert len(view.drawn.step) > 2 and run.trace.column("theta")[1:4].min() > 0.9
    assert run.trace.column("theta")[2:4].min() > run.trace.column("theta")[1]
    assert run.last_k < 8 and run.trace.column("delta").max() <= 0.2


def break_the_lemma(user, view):
    def broken():
        cells = [view.table.item(row, 1).text() for row in range(view.table.rowCount())]
        return [view.table.item(i, 0).text() for i, text in enumerate(cells) if "broken" in text]

    assert broken() == [] and user.bench.run.last_k > 1000
    slide(user, "zeta", 1 / 6)
    assert user.bench.run.plan.zeta == 0.1 and any("Lemma 4.10" in name for name in broken())
    slide(user, "zeta", 0)
    assert (user.bench.run.last_k, user.bench.run.verdict.status) == (0, "stalled")


def type_a_problem(user, view):
    user.do("Ctrl+N")
    user.dialog().editor.setPlainText(tour_cards()[-1].to_try.split("\n\n")[1])
    user.do("Ctrl+Return")
    assert user.bench.problem.origin.variables_in_y() == {0: ("x", 1), 1: ("y", 1)}


TRIES = (
    drag_the_arrow, drag_the_arrow, play, watch_the_scaling, leave_the_centre,
    walk_through_the_step, preview_a_larger_theta, break_it, take_a_curved_step, break_the_lemma,
    type_a_problem,
)  # fmt: skip


def test_each_card_sets_up_the_window_and_can_be_tried(user):
    tour, tabs = user.window.tour, user.window.tabs
    geometry, pairs, entries = tabs.view("Geometry").plots[0], dict(tabs.pairs), set()
    user.do("Shift+F1")
    for card, try_it in zip(tour_cards(), TRIES, strict=True):
        assert tour.isVisible() and tour.title.text().endswith(card.title)
        assert list(tabs.views()) == [tabs.view(name) for name in (card.view, card.beside) if name]
        assert user.bench.run.settings == card.settings
        entries |= {mark.entry for mark in geometry.plot.marks}
        try_it(user, tabs.view())
        user.click(tour.next)
        user.settle()
        assert user.dialogs() == []
    assert entries >= {entry for card in tour_cards() for entry in card.hidden}
    assert tour.isHidden() and (tabs.pairs, geometry.omitted) == (pairs, frozenset())


def test_the_tour_is_offered_once_and_fits_a_narrow_window(user):
    tour = user.window.tour
    user.window.resize(683, 354)
    tour.offer_once()
    user.click(tour.next)
    user.settle()
    assert tour.number == 0 and tour.isVisible() and user.window.width() == 683
    user.click(tour.close_button)
    assert user.window.columns.lacks_room
    later = User()
    later.window.tour.offer_once()
    assert later.window.tour.isHidden()
    later.leave()


def test_the_tour_asks_before_it_discards_the_users_runs(user):
    user.do("Right")
    user.bench.run.rename("mine")
    user.press("Shift+F1")
    user.click_button("Cancel")
    assert user.bench.run.name == "mine" and user.window.tour.isHidden()
