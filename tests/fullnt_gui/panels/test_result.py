import time

import pytest

from fullnt_gui.plots.convergence import convergence_plots
from fullnt_gui.resources import gallery
from fullnt_gui.state.opening import OpenedRun
from fullnt_gui.text.notation import number
from fullnt_gui.text.tables import table_row
from solver_core.explain.findings.search import Search, Trial
from solver_core.ipm.planning import Settings
from solver_core.record import Run
from tests.data import EXAMPLES, FAULTS, ROOT, VERDICTS
from tests.problems import sdplib


def test_a_larger_zeta_is_offered(user):
    user.enter("0.05", user.window.settings.fields["zeta"])
    user.do("End")
    assert "guarantee is void" in user.window.result.warnings.text()
    user.click(user.window.result.try_zeta)
    user.do("End")
    assert (user.bench.run.verdict.status, user.window.result.warnings.isVisible()) == (
        "optimal",
        False,
    )


def test_the_best_iterate_is_one_click_away(user):
    user.choose(user.window.settings.method, "predictor-corrector")
    user.enter("1e-30", user.window.settings.fields["eps"])
    user.do("End", "Home")
    assert user.window.result.export.text() == "Export the best iterate…"
    user.click(user.window.result.go_to_best)
    assert user.bench.cursor == user.bench.run.trace.column("worst_dimacs").argmin()


def test_the_cursor_ends_on_the_iterate_that_is_returned(user):
    user.choose(user.window.settings.method, "predictor-corrector")
    user.enter("1e-30", user.window.settings.fields["eps"])
    user.do("End")
    errors = user.bench.run.trace.column("worst_dimacs")
    assert user.bench.cursor == errors.argmin() < user.bench.run.last_k
    assert user.window.numbers.values["worst_dimacs"].text() == number(errors.min(), 3)
    user.do("Right")
    assert user.bench.cursor == errors.argmin() + 1


def test_a_certificate_stands_beside_its_own_numbers_and_its_conflict(user):
    user.open(EXAMPLES / "disjoint_discs.dat-s")
    user.do("End")
    numbers, result = user.window.numbers, user.window.result
    assert (numbers.heading.text(), result.heading.text()) == (
        "Certificate X",
        "Result: infeasible",
    )
    assert [label.text() for label in numbers.values.values() if label.isVisible()] == ["−1"]
    assert not result.message.isVisible()
    user.click(result.details)
    assert result.message.isVisible()
    assert result.findings[0].text() == "block 1 and block 2 cannot hold together"
    user.click(result.findings[0])
    assert user.bench.selected.findings.marked.kind == "conflict"
    user.do("Left")
    assert numbers.heading.text().startswith("Iteration")
    user.click(result.go_to_best)
    assert numbers.heading.text() == "Certificate X"


def test_a_reduced_answer_is_marked_and_its_problem_can_be_watched(user):
    user.open(FAULTS / "gap.dat-s")
    user.do("End")
    result = user.window.result
    assert (result.objective.text(), "reduced" in result.headline.text()) == ("Objective 0", True)
    assert "Its value is −bᵀy" in result.convention.text()
    assert table_row(1, user.bench.run, "")[6] == 0
    user.click(result.watch_reduced)
    user.settle()
    user.do("End")
    assert (user.bench.problem.name, user.bench.problem.n) == ("gap.dat-s, reduced", 1)
    assert user.bench.run.verdict.solution.objective() == pytest.approx(0, abs=1e-5)


def test_a_search_is_announced_and_can_be_cancelled(user, monkeypatch):
    def endless(search, model, constraints):
        while not search.is_over:
            time.sleep(0.001)
        return Trial(None, None)

    monkeypatch.setattr(Search, "trial", endless)
    user.open(EXAMPLES / "disjoint_discs.dat-s")
    user.press("End")
    user.wait(lambda: "Looking for the cause" in user.window.result.searching.text())
    user.click(user.window.job_progress.cancel)
    user.settle()
    assert "the search ended early" in user.window.result.findings[0].toolTip()
    assert not user.window.result.searching.isVisible()


def test_a_run_goes_past_its_limit_only_when_asked(user):
    user.enter("5", user.window.settings.fields["max_iter"])
    user.do("End", "Right")
    assert (user.bench.cursor, user.window.result.objective.isVisible()) == (5, False)
    user.click(user.window.result.go_on)
    user.wait(lambda: user.bench.cursor > 5)


@pytest.mark.shared_data
def test_a_finding_takes_the_place_of_the_long_message(user):
    user.bench.open(OpenedRun(Run(sdplib("hinf13"), Settings("predictor-corrector")), ""))
    user.do("End")
    result = user.window.result
    assert result.heading.text() == "Result: near optimal"
    assert float(user.window.numbers.values["worst_dimacs"].text().replace("−", "-")) <= 1e-4
    assert result.headline.text().startswith("After iteration")
    assert "no interior point" in result.findings[0].text()
    assert not result.message.isVisible()


@pytest.mark.parametrize(
    ("path", "words", "lines"),
    [
        (EXAMPLES / "three_ellipse.dat-s", "is proved to lie in [", 2),
        (EXAMPLES / "duality_gap.dat-s", "is proved to lie in [0, ", 2),
        (VERDICTS / "redundant_a.mat", "Only one bound is proved", 1),
        (VERDICTS / "hidden_gap_b.dat-s", "The value is unverified", 0),
        (ROOT / "tests/saved/version1/adaptive.fullnt", "was saved without bounds", 0),
    ],
)
def test_the_result_and_the_objectives_show_what_is_proved(user, path, words, lines):
    user.choose(user.window.settings.method, "adaptive")
    user.open(path)
    user.do("End")
    assert words in user.window.result.headline.text()
    marks = convergence_plots(user.bench.run)[-1].marks
    drawn = [mark.y[0] for mark in marks if mark.label.startswith("proved")]
    assert len(drawn) == lines
    bounds = [float(each) for each in user.bench.run.verdict.bounds or () if each is not None]
    in_own_terms = (user.bench.run.problem.origin.objective(at, at) for at in drawn)
    assert sorted(in_own_terms) == pytest.approx(bounds, rel=1e-14)


def test_more_digits_are_offered_and_the_tabs_say_what_they_cannot_show(user):
    example = next(each for each in gallery() if each.file == "repeated_squaring.dat-s")
    user.window.sources.open_example(example)
    user.settle()
    panel = user.window.result
    assert panel.more_digits.isHidden()
    user.do("End")
    user.click(panel.more_digits)
    user.settle()
    assert panel.objective.text().replace("\u200b", "") == "Objective 0.01" + "0" * 30
    assert panel.more_digits.isHidden() and "last digits may decide" in panel.warnings.text()
    assert "cannot follow a run with digits" in user.view("Geometry").plots[0].plot.notice
    user.view("Matrices")
    assert "rounded to doubles" in user.window.tabs.digits_note.text()


def test_the_objective_that_is_shown_lies_in_the_proved_interval(user):
    user.do("End")
    lower, upper = user.bench.run.verdict.bounds
    assert lower <= float(user.window.result.objective.text().split()[1]) <= upper


@pytest.mark.parametrize("settings", [{"theta": 0.9, "zeta": 5}, {"zeta": 0.01}])
def test_digits_are_not_offered_where_the_settings_are_to_blame(user, settings):
    user.bench.apply(Settings("certified", **settings))
    user.do("End")
    assert user.bench.run.verdict.status == "stalled"
    assert user.window.result.more_digits.isHidden()
