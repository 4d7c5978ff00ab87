import numpy as np

from solver_core.methods.table import METHODS


def test_one_action_runs_all_four_methods_under_one_rule(user):
    user.do("Ctrl+M")
    runs, view = [entry.run for entry in user.bench.entries], user.window.tabs.view()
    assert {run.plan.method_name for run in runs} == set(METHODS)
    assert {(run.plan.stop, run.plan.eps, run.verdict.status) for run in runs} == {
        ("relative", 1e-7, "optimal")
    }
    assert view.table.rowCount() == 4
    for column in ("k", "seconds", "main_iterations"):
        user.choose(view.abscissa, column)
        for mark, run in zip(view.plots[0].plot.marks, runs, strict=True):
            np.testing.assert_array_equal(mark.x, run.trace.column(column))
    assert sum(run.budget for run in runs) <= user.bench.budget


def test_a_sweep_keeps_earlier_runs_and_overlays_its_own(user):
    user.do("Right", "Ctrl+Shift+M")
    user.enter("0.1, 2")
    assert "between 0 and 1" in user.dialog().error.text()
    user.enter("0.1, 1/5 0.7")
    assert [entry.status for entry in user.bench.entries] == [
        "paused",
        "optimal",
        "optimal",
        "stalled",
    ]
    view, runs = user.window.tabs.view(), user.window.runs.list
    assert [mark.label[-7:] for mark in view.plots[0].plot.marks] == [
        "θ = 0.1",
        "θ = 0.2",
        "θ = 0.7",
    ]
    runs.setFocus()
    user.do("Space")
    assert len(view.plots[0].plot.marks) == 2
    user.do("Escape", "Ctrl+Delete")
    assert [entry.number for entry in user.bench.entries] == [1, 3, 4]
