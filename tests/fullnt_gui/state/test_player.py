"""The cursor, under a clock that the test turns."""

import math

import pytest

from fullnt_gui.resources import gallery
from fullnt_gui.state.opening import open_problem, watchable_speed
from fullnt_gui.state.player import CONDITIONS, Player, PlayState, Until
from solver_core.formats.generators.families import generate
from tests.problems import advanced


@pytest.fixture
def run():
    return gallery()[0].open().run


def turn(player, run, seconds, frames=1):
    for _ in range(frames):
        player.tick(seconds)
        while run.verdict is None and player.demand()(run.last_k):
            advanced(run, run.last_k + 1)
    player.tick(0)


@pytest.mark.parametrize("speed", [1, 20, 200])
def test_the_speed_is_kept_and_the_solver_does_not_run_ahead(run, speed):
    player = Player(run, speed)
    player.play()
    turn(player, run, 1 / 32, 96)
    assert (player.cursor, run.last_k, player.state) == (3 * speed, 3 * speed, PlayState.FOLLOWING)


def test_the_first_example_takes_about_ten_seconds(run):
    speed = watchable_speed(run)
    run.finish()
    assert 7 < run.last_k / speed < 14


def test_playing_through_the_record_and_then_following(run):
    advanced(run, 50)
    player = Player(run, 100)
    player.seek(10)
    player.play()
    turn(player, run, 0.125)
    assert (player.cursor, run.last_k, player.state) == (22, 50, PlayState.PLAYING)
    turn(player, run, 0.125, 4)
    assert (player.cursor > 50, player.state) == (True, PlayState.FOLLOWING)


def test_steps_add_up(run):
    player = Player(run, math.inf)
    for _ in range(5):
        player.step()
    turn(player, run, 1)
    assert (player.cursor, run.last_k, player.state) == (5, 5, PlayState.PAUSED)


def test_a_condition_that_is_never_met_ends_with_the_run(run):
    player = Player(run, 1)
    player.run_until(Until(CONDITIONS["delta above"], 0.5))
    turn(player, run, 0)
    assert (player.cursor, player.is_playing) == (run.last_k, False)


def test_adaptive_is_preselected_where_the_papers_method_takes_long():
    small, large = (open_problem(generate("maxcut", size=size).problem) for size in (4, 400))
    assert (small.run.settings.method, small.note) == ("certified", "")
    assert large.run.settings.method == "adaptive"
    assert "would take about" in large.note


def test_the_users_method_is_kept_even_where_it_takes_long():
    opened = open_problem(generate("maxcut", size=400).problem, method="certified")
    assert opened.run.settings.method == "certified"
    assert opened.note.startswith("Your choice, certified, would take about")
