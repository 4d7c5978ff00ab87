import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QSplitter

from fullnt_gui.resources import gallery
from fullnt_gui.views import VIEWS
from solver_core.ipm.planning import Settings
from tests.user import User


def titles(user):
    return [
        title for view in user.window.tabs.views() for title in VIEWS if VIEWS[title] is type(view)
    ]


def resize(user, *size):
    user.window.resize(*size)
    user.settle()
    assert user.window.size().toTuple() == size


@pytest.mark.parametrize("size", [(900, 550), (683, 354)])  # the second is 1366 × 768 at 200%
def test_a_small_window_crushes_no_plot_and_hides_no_control(user, size):
    resize(user, *size)
    user.bench.apply(Settings("adaptive"))
    user.do("Right", "Right")
    for title in VIEWS:
        view = user.view(title)
        user.settle()
        assert view.width() <= user.window.tabs.width(), title
        assert view.height() >= view.layout().minimumHeightForWidth(view.width()), title
        for plot in view.plots:
            if plot.canvas.isVisible():
                assert min(plot.canvas.view.width(), plot.canvas.view.height()) >= 90, title
    timeline, bar = user.window.timeline, user.window.bars.tool_bar
    timeline.state.setText("a long state " * 20)
    timeline.layout().activate()
    assert timeline.extent.geometry().right() < timeline.state.x()
    assert all(bar.widgetForAction(action).isVisible() for action in bar.actions())


def test_it_opens_on_the_set_beside_three_plots_with_one_cursor(user):
    user.do("Right", "Right")
    geometry, convergence = user.window.tabs.views()
    assert geometry.mapToGlobal(QPoint()).x() < convergence.mapToGlobal(QPoint()).x()
    assert "k = 2" in geometry.plots[0].plot.title
    shown = [plot.plot for plot in convergence.plots if plot.isVisible()]
    assert [(plot.y_label, plot.cursor) for plot in shown] == [("λ(V)", 2), ("δ", 2), ("size", 2)]
    assert convergence.height() <= user.window.tabs.height()
    assert all(plot.isVisible() for plot in user.view("Convergence").plots)


def test_a_theta_that_is_previewed_in_step_is_seen_in_the_geometry_beside_it(user):
    step = user.view("Step")
    user.choose(user.window.tabs.beside, "Geometry")
    user.enter("0.4", step.preview.theta)
    plot = user.window.tabs.view("Geometry").plots[0]
    assert plot.isVisible()
    assert "preview, θ = 0.4" in [mark.label for mark in plot.plot.marks]


def test_the_sidebar_folds_as_the_window_narrows_and_can_be_called_back(user):
    window = user.window
    for width, has_sidebar, count in ((880, True, 1), (1280, True, 2), (683, False, 1)):
        resize(user, width, 550)
        assert (window.settings.isVisible(), len(titles(user))) == (has_sidebar, count)
        explanation = window.problem.note if has_sidebar else window.note
        assert (explanation.isVisible(), explanation.text()) == (True, user.bench.note)
    user.do("End")
    assert window.columns.button.text() == "certified · Result: optimal"
    user.click(window.columns.button)
    assert window.settings.isVisible() and window.numbers.isVisible()
    user.click(window.columns.button)
    resize(user, 1280, 550)
    assert window.settings.isVisible()


def test_the_views_and_a_folded_sidebar_are_remembered_until_a_reset(preferences):
    first = User()
    first.do("Ctrl+[")
    first.view("Proof")
    first.choose(first.window.tabs.beside, "Matrices")
    first.window.tabs.findChild(QSplitter).moveSplitter(500, 1)
    first.leave()
    second = User()
    assert (second.window.settings.isVisible(), titles(second)) == (False, ["Proof", "Matrices"])
    assert second.window.tabs.view().width() == pytest.approx(500, abs=20)
    second.command("reset")
    resize(second, 1280, 720)
    assert (second.window.settings.isVisible(), titles(second)) == (True, ["Proof"])
    second.leave()


@pytest.mark.parametrize("title", ["Geometry", "Matrices", "Proof"])
def test_the_x_label_and_the_legend_stay_in_view_when_another_problem_is_opened(user, title):
    user.view(title)
    user.window.sources.open_example(gallery()[1])
    user.settle()
    for plot in user.view(title).plots:
        label = plot.canvas._axes[0].label
        middle, axes = label.sceneBoundingRect().center(), plot.canvas.view.sceneBoundingRect()
        assert label.toPlainText().strip() == plot.plot.x_label.replace("_", "")
        assert not plot.legend_marks or plot.legend.height() >= plot.fontMetrics().height()
        assert middle.x() == pytest.approx(axes.center().x(), abs=3)
        assert plot.canvas.rect().contains(plot.canvas.mapFromScene(middle))


def test_the_first_screen_has_the_whole_run_with_the_cursor_at_its_start(user):
    user.bench.solve_ahead()
    user.settle()
    residuals = user.window.tabs.view("Convergence").plots[2].plot
    assert (user.bench.run.verdict.status, residuals.cursor) == ("optimal", 0)
    assert residuals.x_range[1] > 1000
    user.bench.apply(Settings("adaptive"))
    assert len(user.bench.listed_runs) == 1  # the user did not ask for the first run
