from types import SimpleNamespace

import numpy as np
import pytest

from fullnt_gui.plots.proof import relation_words
from solver_core.explain.theory import TraceRows
from solver_core.explain.theory.inequalities import INEQUALITIES, LEMMA_4_10
from solver_core.ipm.planning import Settings


def states(view):
    return [view.table.cell(line, 1).text()[2:] for line in range(len(INEQUALITIES))]


def test_under_the_papers_settings_all_hold(user):
    view = user.view("Proof")
    user.do("End")
    assert set(states(view)) == {"holds"}
    for line, inequality in enumerate(INEQUALITIES):
        user.click(
            view.table.viewport(), view.table.visualItemRect(view.table.cell(line, 0)).center()
        )
        assert view.plots[0].plot.title == f"{inequality.name}: {inequality.gist}"
        assert view.table.cell(line, 0).text() == view.plots[0].plot.title
    assert view.guarantee.isHidden()


def test_one_click_goes_to_the_first_iteration_that_broke_it(user):
    user.enter("0.05", user.window.settings.fields["zeta"])
    view, line = user.view("Proof"), INEQUALITIES.index(LEMMA_4_10)
    user.do("End")
    assert (states(view)[line], states(view)[-1]) == ("broken: go to k = 3", "not applicable")
    user.click(view.table.viewport(), view.table.visualItemRect(view.table.cell(line, 1)).center())
    assert user.bench.cursor == 3
    actual, relation, bound = view.table.cell(line, 2).text().removesuffix(": broken").split()
    assert (relation, float(actual) > float(bound)) == (">", True)
    user.do("Left")
    actual, relation, bound = view.table.cell(line, 2).text().split()
    assert (relation, float(actual) <= float(bound)) == ("≤", True)


@pytest.mark.parametrize(
    ("settings", "claim"),
    [
        ({}, "the bound of Theorem 4.11 holds, if"),
        ({"tau": 0.5}, "Nothing is guaranteed for τ = 0.5"),
        ({"zeta": 0.05}, "Theorem 4.11 does not apply"),
    ],
)
def test_adaptive_is_called_our_own_and_promised_no_more_than_holds(user, settings, claim):
    user.bench.apply(Settings("adaptive", **settings))
    view = user.view("Proof")
    user.do("End")
    assert "FullNT's own extension" in view.guarantee.text()
    assert claim in view.guarantee.text()
    assert ("holds" in view.guarantee.text()) == (not settings)


def test_a_number_is_never_said_to_exceed_itself(user):
    run = user.bench.run
    start = TraceRows(run.trace, run.plan, run.problem.n, slice(0, 1))
    sides = np.array([[30 + 4e-15], [30]])
    at_the_bound = SimpleNamespace(sides=lambda rows: sides, is_lower_bound=False)
    assert relation_words(at_the_bound, start) == "30 ≈ 30"
