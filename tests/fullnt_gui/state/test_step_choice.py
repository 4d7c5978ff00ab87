import pytest

from fullnt_gui.state.opening import OpenedRun
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.step.analysis import Phase, StepChoice
from solver_core.ipm.planning import Settings
from tests.problems import example, finished


@pytest.fixture
def bench():
    bench = Workbench(OpenedRun(finished(example(), "adaptive")))
    yield bench
    bench.close()


def test_a_choice_lasts_while_the_cursor_stays(bench):
    bench.seek(3)
    stamp, choice = bench.stamp(), StepChoice(Phase.AIM, 0.5, 2)
    bench.choose_step(choice)
    assert bench.stamp() != stamp
    bench.tick()
    assert bench.step_choice == choice
    bench.seek(2)
    bench.seek(3)
    assert bench.step_choice == StepChoice()


def test_a_choice_is_not_carried_to_another_run(bench):
    bench.seek(0)
    bench.choose_step(StepChoice(theta=0.5, order=1))
    bench.apply(Settings("centering"))
    assert not bench.step_choice.is_preview


def test_the_step_at_a_cursor_is_the_one_that_led_there(bench):
    assert [StepChoice().origin(bench.run, k) for k in range(4)] == [0, 0, 1, 2]
    assert StepChoice(is_ahead=True).origin(bench.run, 3) == 3
