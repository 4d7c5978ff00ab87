import pytest


def test_typing_an_iteration_goes_there_solving_if_need_be(user):
    timeline = user.window.timeline
    for k in (412, 7):
        user.enter(k, timeline.iteration)
        assert (user.bench.cursor, user.bench.run.last_k) == (k, 412)
    assert timeline.extent.text() == "of at most 1,106, if ζ is large enough"
    user.do("Right")
    assert timeline.iteration.value() == 8


def test_scrubbing_moves_every_cursor_at_once(user):
    user.do("End")
    user.click(user.window.timeline.scrubber)
    assert user.bench.cursor == pytest.approx(550, abs=3)
    assert {plot.plot.cursor for plot in user.window.tabs.view("Convergence").plots[:3]} == {
        user.bench.cursor
    }


def test_following_returns_to_the_solver(user):
    user.enter(300, user.window.timeline.iteration)
    user.do("Home")
    user.press("Ctrl+End")
    user.wait(lambda: user.bench.cursor > 300)
    assert user.window.timeline.state.text().startswith("Following the solver")
    assert user.window.timeline.state.text().endswith("left")


def test_a_run_that_has_ended_is_not_called_paused(user):
    user.do("End")
    assert user.window.timeline.state.text() == "At the result"
    user.do("Left")
    assert user.window.timeline.state.text() == "Paused"
