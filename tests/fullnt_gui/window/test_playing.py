import numpy as np
import pytest

from fullnt_gui.state.player import PlayState
from solver_core.record.run import Run
from tests.data import CASES, sdplib_file
from tests.user import User


def test_it_opens_on_a_small_example_ready_to_play(user):
    assert (user.bench.problem.m, user.bench.problem.n, user.bench.run.last_k) == (2, 4, 0)
    assert user.window.numbers.heading.text() == "Iteration 0, the start"


def test_one_step_is_one_iteration(user):
    user.do("Right", "Right", "Right", "Left")
    assert (user.bench.cursor, user.bench.run.last_k) == (2, 3)
    assert float(user.window.numbers.values["gap"].text()) == pytest.approx(
        user.bench.run.trace.row(2).gap, rel=1e-4
    )
    user.do("Home")
    assert user.bench.cursor == 0


def test_space_plays_and_pauses_and_no_iteration_is_missing(user):
    user.press("Space")
    user.wait(lambda: user.bench.cursor >= 10)
    assert user.window.bars.actions["play"].iconText() == "Pause"
    user.press("Space")
    paused_at = user.bench.cursor
    user.settle()
    assert (user.bench.cursor, user.bench.player.state) == (paused_at, PlayState.PAUSED)
    user.do("End")
    alone = Run(user.bench.problem, user.bench.run.settings)
    alone.finish()
    np.testing.assert_array_equal(user.bench.run.trace.column("gap"), alone.trace.column("gap"))


@pytest.mark.shared_data
def test_truss1_plays_to_its_optimum(user):
    user.open(sdplib_file("truss1"))
    user.do(*["Ctrl+Right"] * 4, "Space")
    assert user.bench.run.plan.method_name == "certified"
    assert user.window.result.objective.text().startswith("Objective −8.999996")


def test_stop_go_on_and_restart(user):
    user.do("Right", "Right", "Ctrl+.")
    assert user.window.result.heading.text() == "Result: stopped"
    user.do("Right")
    assert (user.bench.run.last_k, user.bench.run.verdict) == (3, None)
    user.do("Ctrl+R")
    assert (user.bench.run.last_k, len(user.bench.listed_runs)) == (0, 1)


def test_run_until_stops_at_the_first_iterate_that_meets_it(user):
    for condition, value, column in (("delta above", 0.03, "delta"), ("gap", 0.5, "gap")):
        user.press("Ctrl+U")
        user.dialog().condition.setCurrentIndex(user.dialog().condition.findData(condition))
        user.enter(value)
        before, last = user.bench.run.trace.column(column)[-2:]
        assert min(before, last) < value < max(before, last)
        assert user.bench.cursor == user.bench.run.last_k


def test_the_tool_bar_does_what_the_keys_do(user):
    bars = user.window.bars
    for name, cursor in (("step", 1), ("end", 1099), ("back", 1098)):
        user.click(bars.tool_bar.widgetForAction(bars.actions[name]))
        user.settle()
        assert user.bench.cursor == cursor


def test_opening_and_closing_in_mid_run(preferences):
    user = User()
    for _ in range(2):
        user.enter("1e-9", user.window.settings.fields["theta"])
        user.press("End")
        user.wait(lambda: user.bench.cursor > 5)
        old = user.bench.run
        if old.problem.n == 4:
            user.window.sources.open_file(CASES / "base.dat-s")
            user.wait(lambda: user.bench.problem.n == 3)
    user.leave()
    assert old.verdict is None
