import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Dots, Line, Plot, Series
from fullnt_gui.plots.display_list import DisplayListBuilder
from solver_core.ipm.planning import Settings


def test_a_click_on_a_plot_moves_the_cursor(user):
    user.do("End")
    plot = user.view("Convergence").plots[2]
    user.click(plot.canvas.viewport(), user.point_of(plot, 300))
    assert user.bench.cursor == pytest.approx(300, abs=5)


def test_the_values_under_the_pointer(user):
    user.do("Right", "Right")
    plot = user.view("Convergence").plots[1]
    QTest.mouseMove(plot.canvas.viewport(), user.point_of(plot, 2))
    assert plot.readout.isVisible()
    assert f"δ(V): {user.bench.run.trace.row(2).delta:.7g}" in plot.readout.text()


def test_a_zoom_is_shared_and_survives_live_updates(user):
    user.enter(90, user.window.timeline.iteration)
    plots = user.view("Convergence").plots
    at, viewport = user.point_of(plots[0], 50), plots[0].canvas.viewport()
    wheel = (
        QPoint(),
        QPoint(0, 480),
        Qt.MouseButton.NoButton,
        Qt.KeyboardModifier.NoModifier,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(
        viewport, QWheelEvent(QPointF(at), QPointF(viewport.mapToGlobal(at)), *wheel)
    )
    zoomed = plots[0].canvas.view.viewRange()[0]
    assert 10 < zoomed[0] < zoomed[1] < 90
    user.do("End")
    assert all(plot.canvas.view.viewRange()[0] == pytest.approx(zoomed) for plot in plots)
    user.do("Ctrl+0")
    assert plots[3].canvas.view.viewRange()[0][1] > 1099


@pytest.mark.parametrize("method", ["adaptive", "predictor-corrector"])
def test_only_delta_is_drawn_against_tau(user, method):
    user.bench.apply(Settings(method))
    user.do("End")
    marks = user.view("Convergence").plots[1].plot.marks
    (delta,) = (mark for mark in marks if isinstance(mark, Series))
    assert delta.y.tolist() == user.bench.run.trace.column("delta").tolist()


def test_every_curve_shows_its_start(user):
    for plot in user.view("Convergence").plots[2:]:
        marks = DisplayListBuilder().build(plot.plot, plot.plot.x_range, 100).marks
        curves = [mark.ink for mark in plot.plot.marks if isinstance(mark, Series)]
        assert [mark.ink for mark in marks if isinstance(mark, Dots)] == curves


def test_a_curve_has_a_gap_where_it_has_no_value(user):
    live, k = user.view("Convergence").plots[0], np.arange(5.0)

    def between_1_and_3(values):
        line = Line("", Ink.BAD, k, np.array(values), width=4)
        live.show_plot(Plot("", "k", "y", (line,), x_range=(0, 4), y_range=(0, 2)))
        user.settle()
        image = live.canvas.viewport().grab().toImage()
        return image.pixelColor(user.point_of(live, 1.7, 1)).name()

    assert between_1_and_3([1, 1, 1, 1, 1.0]) == Ink.BAD.colour(False).lower()
    assert between_1_and_3([1, 1, np.nan, 1, 1]) != Ink.BAD.colour(False).lower()


def test_the_label_of_the_x_axis_is_whole(user):
    live = user.view("Convergence").plots[0]
    live.show_plot(Plot("", "k (log gyp)", "y"))
    user.settle()
    image = live.canvas.viewport().grab().toImage()
    foot = {image.pixel(x, image.height() - 1) for x in range(image.width())}
    assert len(foot) == 1
