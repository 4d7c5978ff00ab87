from fullnt_gui.state.run_list import ListedRun, grouped_by_problem
from solver_core.ipm.planning import Settings
from solver_core.record import Run
from tests.problems import example


def test_a_derived_problem_with_the_same_data_is_saved_apart():
    listed = [ListedRun(Run(example(), Settings()), number, 1.0) for number in (1, 2, 1)]
    assert grouped_by_problem(listed) == [listed[:2], listed[2:]]
