import json

import numpy as np
import pytest

from fullnt_gui.plots.comparison.iteration_bound import bound_remark
from fullnt_gui.plots.convergence import convergence_plots
from fullnt_gui.plots.description import Guide
from fullnt_gui.plots.step.sequence import step_plots
from fullnt_gui.state.variants import PRESETS, KeptVariants, Variant
from fullnt_gui.step.analysis import Phase, StepAnalyser, StepChoice
from fullnt_gui.text.captions import caption
from solver_core.ipm.newton import numerics
from solver_core.ipm.planning import Settings
from solver_core.record import Run
from tests.problems import advanced, case

INVERSE = "(t^2 - 1)/2 + 1/t - 1"


def editor(user):
    user.press("Ctrl+K")
    return user.dialog()


def curve(plot, label):
    return next(mark for mark in plot.marks if mark.label == label)


def test_the_plots_follow_the_typing_and_a_fault_is_named(user):
    dialog, before = editor(user), user.bench.run
    assert "Theorem 4.11 bounds" in dialog.remarks.text()
    user.type(INVERSE)
    own, papers = (curve(dialog.plots[1].plot, name) for name in ("this variant", "the paper's"))
    np.testing.assert_allclose(own.y[49:], (1 / own.x**2 - own.x)[49:], atol=1e-14)
    np.testing.assert_array_equal(papers.y, 1 - papers.x)
    assert "proves nothing" in dialog.remarks.text()
    assert all(plot.legend.height() > 0 for plot in dialog.plots)
    user.type("t^2")
    user.press("Return")
    assert "ψ(1) must be 0" in dialog.error.text() and user.bench.run is before
    user.type("v - 1", dialog.fields["direction"])
    assert "will not move V towards I" in dialog.remarks.text()
    user.enter("2*(1 - v)")
    assert (user.bench.run.settings.kernel, user.bench.run.settings.direction) == (
        None,
        "2*(1 - v)",
    )
    assert user.window.settings.variant.text() == "R = 2·(1 − v)"
    user.click(user.window.settings.variant)
    assert user.dialog().fields["direction"].text() == "2*(1 - v)"


def test_a_named_variant_is_kept_compared_and_forgotten(user):
    dialog = editor(user)
    user.choose(dialog.library, "Aiming at the new μ")
    user.type("1 - v^2", dialog.fields["proximity"])
    user.type("<b>mine, too", dialog.name)
    user.click(dialog.keep)
    user.press("Escape")
    user.settle()
    dialog = editor(user)
    user.choose(dialog.library, "<b>mine, too")
    user.click(dialog.compare)
    user.settle()
    own, papers = (listed.run for listed in user.bench.listed_runs)
    assert (own.name, own.plan.parameters.theta) == ("<b>mine, too", 1 / 4)
    assert papers.plan.takes_papers_steps and papers.last_k > 10 * own.last_k > 0
    assert user.window.tabs.view().ordinates[1].currentData() == "proximity"
    dialog = editor(user)
    user.click(dialog.forget)
    assert dialog.library.findData("<b>mine, too") == -1 and dialog.keep.isEnabled()


def test_theta_can_be_a_formula_in_the_method_panel(user):
    field = user.window.settings.fields["theta"]
    user.enter("1/(4*n)", field)
    assert (user.bench.run.plan.parameters.theta, field.text()) == (1 / 16, "1/(4*n)")
    user.enter("1/n", field)
    user.do("Right")
    assert "δ first passed τ = 0.2 at iteration 1," in user.window.result.headline.text()
    user.enter("n", field)
    assert "for n = 4" in user.window.settings.error.text()


def test_the_largest_theta_is_found_and_used(user):
    user.press("Ctrl+Shift+K")
    dialog = user.dialog()
    user.settle()
    answer = dialog.answer.text().replace("\xa0", " ")
    user.click(dialog.use)
    user.do("End")
    run = user.bench.run
    assert answer.startswith(f"θ = {run.settings.theta},") and f"{run.last_k} iterations" in answer
    assert 0.198 < run.trace.column("delta").max() <= 0.2


def test_closing_the_search_ends_it(user):
    user.enter("1e-6", user.window.settings.fields["tau"])
    user.press("Ctrl+Shift+K")
    user.dialog().reject()
    user.settle()
    assert (user.bench.jobs.is_busy, user.bench.run.settings.theta) == (False, None)


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_solves_a_problem_and_is_known_again(name):
    run = Run(case("base"), PRESETS[name].variant.applied_to(Settings(zeta=10, eps=1e-1)))
    assert run.finish().status == "optimal"
    assert Variant.of(run.settings) == PRESETS[name].variant


@pytest.mark.parametrize("damaged", ["", "[1]", '{"a": 3, "b": {"method": 1}}'])
def test_damaged_preferences_hide_no_variant_that_is_kept_later(damaged):
    texts = [damaged]
    kept = KeptVariants(lambda: texts[-1], texts.append)
    assert kept.keep(" my\tidea ", Variant(theta="1/n")) == "my idea"
    assert kept.all() == {"my idea": Variant(theta="1/n")} and json.loads(texts[-1])


def step_texts(run, k, phase=None):
    with numerics(run.problem):
        analysis = StepAnalyser(run, run.iterate_at(k)).analyse(StepChoice(), k)
    _, spectrum, what_if, pseudocode = step_plots(analysis, StepChoice(phase=phase))
    code = pseudocode.pseudocode
    return " ".join([*sum(code.rows, ()), *code.remarks]), spectrum, what_if


def test_the_tabs_speak_of_the_variant():
    formulas = {"direction": "(1 - theta)/v - v", "proximity": "1 - v^2", "theta": "1/n"}
    run = Run(case("base"), Settings("certified", zeta=10, tau=0.01, **formulas))
    advanced(run, 5)
    proximity = run.trace.column("proximity")
    assert "R = (1 − θ)/v − v, p = 1 − v², θ = 1/n = 0.3333, τ = 0.01" in caption(run)
    assert bound_remark([run]) == "Theorem 4.11 gives no bound for your own direction."
    plot = convergence_plots(run)[1]
    np.testing.assert_array_equal(curve(plot, "‖p(V)‖").y, proximity)
    (passed,) = (mark for mark in plot.marks if isinstance(mark, Guide) and mark.is_vertical)
    assert passed.at == np.argmax(proximity > 0.01) > 0
    text, spectrum, what_if = step_texts(run, 0)
    assert "R = (1 − θ)/V − V" in text and f"‖p(V⁺)‖ = {proximity[1]:.3g} > τ" in text
    assert "(3.13)" not in text and what_if.y_label == "‖p(V⁺)‖"
    assert curve(spectrum, "aim").y[0] == pytest.approx((2 / 3) ** 0.5)


@pytest.mark.parametrize(
    ("direction", "said"), [("0.9 - v", "as your R says"), ("(1 - v)*sqrt(1.101 - v)", "Aim at")]
)
def test_every_tab_shows_a_variant_whose_formulas_leave_their_domains(user, direction, said):
    formulas = {"direction": direction, "proximity": "(1 - v)*sqrt(1.101 - v)"}
    user.bench.apply(Settings("certified", theta=0.3, zeta=5, max_iter=20, **formulas))
    user.do("End")
    run = user.bench.run
    assert said in step_texts(run, 0, Phase.AIM)[0]
    assert "had no finite value" in run.verdict.message
    for title in ("Geometry", "Convergence", "Compare", "Proof", "Step"):
        user.view(title)
        user.do("Right")
    assert user.dialogs() == []
