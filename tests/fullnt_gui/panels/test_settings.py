from fullnt_gui.panels.problem import describe_blocks
from solver_core.cones import Cone, ConeKind
from solver_core.ipm.planning import Settings
from tests.data import CASES
from tests.user import User


def test_a_changed_setting_starts_a_new_run_and_keeps_the_last(user):
    user.do("Right")
    first = user.bench.run
    user.enter("1/20", user.window.settings.fields["theta"])
    assert user.bench.run.settings.theta == 0.05
    assert user.bench.runs.chosen_settings() == [[], ["θ = 0.05"]]
    user.enter("0.1", user.window.settings.fields["theta"])
    assert len(user.bench.listed_runs) == 2  # the run that never took a step gave way
    runs = user.window.runs.list
    user.click(runs.viewport(), runs.visualItemRect(runs.item(0)).center())
    assert (user.bench.run, user.bench.cursor, user.window.settings.fields["theta"].text()) == (
        first,
        1,
        "",
    )


def test_space_after_typing_plays_with_the_new_value(user):
    user.type("0.3", user.window.settings.fields["theta"])
    user.press("Space")
    assert (user.bench.run.settings.theta, user.bench.is_running) == (0.3, True)


def test_a_bad_setting_names_the_cause_and_leaves_the_run(user):
    run = user.bench.run
    user.enter("2", user.window.settings.fields["theta"])
    assert "between 0 and 1" in user.window.settings.error.text()
    assert user.bench.run is run


def test_a_rejected_text_is_marked_until_it_is_mended_or_withdrawn(user):
    panel = user.window.settings

    def marked():
        return {name: field.text() for name, field in panel.fields.items() if field.styleSheet()}

    user.enter("2", panel.fields["theta"])
    user.enter("x", panel.fields["eps"])
    assert marked() == {"theta": "2", "eps": "x"}
    assert [line[:14] for line in panel.error.text().splitlines()] == [
        "θ was not appl",
        "ε was not appl",
    ]
    user.click(panel.fields["eps"])
    user.do("Escape")
    assert (marked(), panel.fields["eps"].text()) == ({"theta": "2"}, "")
    user.enter("0.2", panel.fields["theta"])
    assert (marked(), panel.error.isVisible()) == ({}, False)


def test_only_settings_in_use_are_shown_and_the_rarer_ones_when_unfolded_or_set(user):
    panel = user.window.settings

    def shown():
        return [name for name, field in panel.fields.items() if field.isVisible()]

    assert shown() == ["theta", "zeta"]
    user.choose(panel.method, "predictor-corrector")
    user.click(panel.more)
    assert shown() == ["zeta", "eps", "stop", "max_iter"]
    user.enter("1e-4", panel.fields["eps"])
    user.click(panel.more)
    assert shown() == ["zeta", "eps"]


def test_blocks_in_words():
    cones = list(map(Cone.of_block, [10, 10, -3]))
    assert describe_blocks([Cone(ConeKind.ROTATED, 9)]) == "1 block of size 9 (second-order)"
    assert describe_blocks(cones) == "3 blocks: 2 of size 10, 1 of size 3 (diagonal)"


def test_the_chosen_method_lasts_through_opening_and_restarting_until_a_reset(user):
    user.choose(user.window.settings.method, "predictor-corrector")
    user.open(CASES / "base.dat-s")
    assert user.bench.run.settings.method == "predictor-corrector"
    later = User()
    later.open(CASES / "scalar.dat-s")
    assert later.bench.run.settings.method == "predictor-corrector"
    later.leave()
    user.command("reset")
    user.open(CASES / "scalar.dat-s")
    assert user.bench.run.settings.method == "certified"


def test_a_choice_that_the_other_settings_forbid_is_refused_in_the_panel(user):
    user.bench.apply(Settings(digits=20))
    user.settle()
    user.choose(user.window.settings.fields["stop"], "absolute")
    assert "was not applied: digits sets ε" in user.window.settings.error.text()
    assert user.bench.run.plan.stop == "relative"
