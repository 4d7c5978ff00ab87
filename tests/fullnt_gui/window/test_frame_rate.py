import threading
from time import sleep

import pytest

from fullnt_gui.state.player import Player
from fullnt_gui.window.frame_rate import FrameRate


def redraws_a_second(rate):
    return 1000 / [rate.next_interval() for _ in range(10)][-1]


def test_frames_come_fast_unless_the_solver_runs_flat_out(user, monkeypatch):
    rate, bench, may_step = FrameRate(user.bench), user.bench, threading.Event()
    bench.set_speed(1)
    bench.steer(Player.play)
    assert redraws_a_second(rate) > 60

    advance = bench.run.advance
    monkeypatch.setattr(bench.run, "advance", lambda: may_step.wait() and advance())
    bench.set_speed(100)
    user.wait(lambda: bench.selected.driver.is_busy)
    behind = redraws_a_second(rate)
    may_step.set()
    assert behind < 20
    user.do("Space")
    assert 20 < redraws_a_second(rate) < 30


def test_the_panels_catch_up_when_a_run_pauses_by_itself(user):
    user.bench.set_speed(5000)
    user.do("Space")
    assert user.window.numbers.heading.text() == f"Iteration {user.bench.run.last_k:,}"


@pytest.mark.parametrize("title", ["Step", "Matrices"])
def test_each_frame_shows_one_iterate_though_its_pictures_are_slow(user, monkeypatch, title):
    window, find = user.window, user.bench.run.iterate_at
    monkeypatch.setattr(user.bench.run, "iterate_at", lambda *given: sleep(0.03) or find(*given))
    window.tabs.show_view("Geometry", beside=title)
    user.do("Right")
    geometry, other = window.tabs.views()
    seen = set()

    def has_shown_several():
        k = window.timeline.scrubber.value()
        assert window.numbers.heading.text() == f"Iteration {k}"
        assert f"k = {k}," in geometry.plots[0].plot.title
        heading = other.title.text() if title == "Step" else other.plots[0].plot.title
        assert heading.endswith(f" {k}")
        seen.add(k)
        return len(seen) > 4

    user.press("Space")
    user.wait(has_shown_several)


def test_a_view_is_laid_out_again_when_play_ends(user):
    view = user.view("Step")
    user.press("Space")
    user.wait(lambda: not view.layout().isEnabled())
    user.do("Space")
    assert view.layout().isEnabled()
    assert view.title.width() >= view.title.sizeHint().width()
