import pytest

from fullnt_gui.resources import gallery
from fullnt_gui.views import VIEWS
from solver_core.planning import Settings
from tests.user import User


def shown_panels(user):
    return [panel.isVisible() for panel in (user.window.settings, user.window.result)]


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


def test_the_panels_fold_as_the_window_narrows_and_can_be_called_back(user):
    for width, shown in ((900, [False, True]), (1280, [True, True]), (683, [False, False])):
        resize(user, width, 550)
        assert shown_panels(user) == shown
    user.do("End")
    left, right = user.window.columns.buttons
    assert (left.text(), right.text()) == ("Method: certified", "Result: optimal")
    user.click(left)
    assert shown_panels(user) == [True, False]
    user.click(right)
    assert shown_panels(user) == [False, True]
    user.click(right)
    resize(user, 1280, 550)
    assert shown_panels(user) == [True, True]


def test_a_panel_that_was_folded_stays_so_until_a_reset(preferences):
    first = User()
    first.do("Ctrl+]")
    first.leave()
    second = User()
    assert shown_panels(second) == [True, False]
    second.command("reset")
    resize(second, 1280, 720)
    assert shown_panels(second) == [True, True]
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
        assert not plot.legend_marks or plot._legend.height() >= plot.fontMetrics().height()
        assert middle.x() == pytest.approx(axes.center().x(), abs=3)
        assert plot.canvas.rect().contains(plot.canvas.mapFromScene(middle))
