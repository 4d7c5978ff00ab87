import re
from itertools import islice

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from fullnt_gui.plots.description import Dots
from fullnt_gui.plots.figure.page import write_figure
from fullnt_gui.state.opening import OpenedRun
from fullnt_gui.step.analysis import Phase
from fullnt_gui.widgets.live_plot import readout
from solver_core.ipm.methods import METHODS
from solver_core.ipm.planning import Settings
from solver_core.record import Run
from tests.problems import example, interior_problem
from tests.transcription import dense, paper_iterates, paper_step, variance


def numbers(view):
    """Those of each line of the pseudocode, as the labels show them."""
    texts = [re.sub(r"<[^>]*>", "", line[2].text()).replace("−", "-") for line in view.table.cells]
    return [[float(x) for x in re.findall(r"= (-?\d[\d.e-]*)", text)] for text in texts]


def sentence(view):
    return view.sentence.text().replace("\xa0", " ")


def stages(view):
    """The spectra of this step, without the ranges of the earlier iterates."""
    marks = view.figure_plots()[1].marks
    return [mark.y for mark in marks if isinstance(mark, Dots) and mark.opacity == 1]


def start(user, *arguments, **settings):
    user.bench.apply(Settings(*arguments, **settings))
    user.settle()
    return user.view("Step")


def test_the_tab_shows_the_papers_numbers_for_the_step_that_led_here(user):
    view, data, theta = user.view("Step"), dense(example()), 1 / 60
    assert view.title.text() == "The step to come, from k = 0"
    user.do("Right", "Right", "Right")
    assert view.title.text() == "The step from k = 2 to 3"
    (X, y, S, delta), (*_, next_delta) = islice(paper_iterates(*data, 5), 2, 4)
    nu = (1 - theta) ** 2
    X_new, _, S_new, D_X, D_S = paper_step(*data, 5, X, y, S, nu, theta)
    points = (X, S, 25 * nu), (X_new, S_new, 25 * nu), (X_new, S_new, 25 * nu * (1 - theta))
    spectra = [np.linalg.eigvalsh(variance(*point)[1]) for point in points]
    expected = [
        [delta],
        [theta, nu * (1 - theta)],
        [np.linalg.norm(D_X), np.linalg.norm(D_S)],
        [np.linalg.norm(1 - spectra[1])],
        [25 * nu * (1 - theta), next_delta],
    ]
    assert numbers(view) == [pytest.approx(line, 5e-3) for line in expected]
    assert np.array(stages(view)) == pytest.approx(np.array(spectra))


@pytest.mark.parametrize("method", METHODS)
def test_each_press_of_right_shows_another_step_and_acts_it_out(user, method):
    view, seen = start(user, method), []
    for k in range(1, 4):
        view.motion.stop()
        user.press("Right")
        user.wait(lambda: view.motion.state() == view.motion.State.Running)
        user.settle()
        row = user.bench.run.trace.row(k)
        assert numbers(view)[4] == pytest.approx([row.mu, row.delta], 5e-3)
        seen.append(sentence(view))
    assert len(set(seen)) == 3
    assert ("FullNT's own" in view.figure_plots()[-1].pseudocode.source) == (method == "adaptive")
    if method == "adaptive":
        assert len(view.analysis.curves) == 1 + user.bench.run.plan.parameters.order


def test_the_phases_are_walked_both_ways_and_the_pictures_follow(user):
    walk, sentences = [], set()
    user.view("Convergence")  # from a tab that shows no step, the key brings Step to the front
    for _ in range(7):
        user.do("Shift+Right")
        view = user.window.tabs.view()
        walk.append((view.analysis.own.k, user.bench.step_choice.phase, len(stages(view))))
        assert [bool(line) for line in numbers(view)] == [line <= walk[-1][1] for line in Phase]
        sentences.add(sentence(view))
    first = [(0, phase, count) for phase, count in zip(Phase, (1, 1, 1, 2, 3), strict=True)]
    assert walk == [*first, (1, Phase.SCALE, 1), (1, Phase.AIM, 1)]
    assert len(sentences) >= 6
    user.do("Shift+Left", "Shift+Left")
    assert (view.analysis.own.k, user.bench.step_choice.phase) == (0, Phase.SHRINK)
    user.click(view.table)
    assert user.bench.step_choice.phase is Phase.SOLVE


def test_the_first_phase_draws_the_scaling_on_the_screen_and_in_a_figure(user, tmp_path):
    problem = interior_problem(1, [2], m=2)
    user.bench.open(OpenedRun(Run(problem, Settings("certified", theta=0.2, zeta=20))))
    user.do("End")
    user.bench.seek(31)
    view = user.view("Step")
    user.do("Shift+Right")
    X, _, S, _ = next(islice(paper_iterates(*dense(problem), 20, theta=0.2), 30, None))
    mu = 400 * 0.8**30
    V = np.diag(np.linalg.eigvalsh(variance(X, S, mu)[1]))
    # Points that are evenly spaced on the circle have moments in proportion to M on its ellipse.
    drawn = [np.cov(mark.x[1:], mark.y[1:]) for mark in view.plots[2].plot.marks[:5]]
    unit = drawn[0][0, 0] / (X[0, 0] / np.sqrt(mu))
    assert drawn[0] == pytest.approx(unit * X / np.sqrt(mu))
    assert drawn[1] == pytest.approx(unit * np.sqrt(mu) * np.linalg.inv(S))
    assert drawn[2] == pytest.approx(drawn[4][0, 0] * V)
    assert drawn[3] == pytest.approx(drawn[4][0, 0] * np.linalg.inv(V))
    assert "PSP = X" in view.formulas.text() and view.formulas.isVisible()
    user.click(view.plots[2].canvas.viewport())
    assert not user.bench.step_choice.is_preview
    write_figure(tmp_path / "scaling.svg", view.figure_plots())
    figure = (tmp_path / "scaling.svg").read_text(encoding="utf-8")
    assert "PSP = X" in figure and "√μ·S⁻¹" in figure
    user.do("Shift+Right")
    assert view.formulas.isHidden() and view.plots[2].plot.x_label == "θ"


def test_why_a_large_theta_fails(user):
    view = start(user, "certified", theta=0.7, zeta=5)
    user.do("Right")
    assert "beyond τ = 0.2: μ shrinks faster" in sentence(view)
    assert view.warning.isHidden()
    user.do("End")
    assert view.warning.text() == "The next step takes X out of the cone: see it (Right)"
    user.do("Right")
    last = user.bench.run.last_k
    X, y, S, _ = next(islice(paper_iterates(*dense(example()), 5, theta=0.7), last, None))
    least = np.linalg.eigvalsh(paper_step(*dense(example()), 5, X, y, S, 0.3**last, 0.7)[0])[0]
    assert view.title.text() == f"The step from k = {last} fails"
    assert "With θ = 0.7, μ has shrunk faster than the iterate could follow" in sentence(view)
    assert f"X⁺ has the eigenvalue −{-least:.3g} in block 1" in sentence(view)
    earlier = islice(paper_iterates(*dense(example()), 5, theta=0.7), last)
    greatest = [
        np.linalg.eigvalsh(variance(X, S, 25 * 0.3**k)[1])[-1]
        for k, (X, _, S, _) in enumerate(earlier)
    ]
    assert view.analysis.earlier[1] == pytest.approx(greatest)
    user.do("Left")
    assert view.title.text() == f"The step from k = {last - 1} to {last}"
    user.click(view.warning)
    user.settle()
    assert view.analysis.own.exits


def test_a_first_step_that_fails_is_shown_at_the_start(user):
    view = start(user, "certified", theta=0.7)
    user.do("End")
    assert (user.bench.run.last_k, view.title.text()) == (0, "The step from k = 0 fails")
    assert "Removing 70% of the infeasibility at once" in sentence(view)
    assert "ζ" not in sentence(view)


def test_a_failure_of_the_papers_own_step_is_blamed_on_zeta(user):
    view = start(user, "certified", zeta=1e-4)
    user.do("End", "Right")
    assert sentence(view).endswith("ζ is too small or that there is no solution.")


def test_a_dragged_preview_survives_a_switch_of_tabs_and_starts_a_run(user):
    view = user.view("Step")
    user.do("Right")
    plot, left = view.plots[2], Qt.MouseButton.LeftButton
    viewport = plot.canvas.viewport()
    QTest.mousePress(viewport, left, pos=user.point_of(plot, -2.0))
    QTest.mouseMove(viewport, user.point_of(plot, 0.0))
    QTest.mouseRelease(viewport, left, pos=user.point_of(plot, 0.0))
    user.view("Matrices")
    user.view("Step")
    theta = user.bench.step_choice.theta
    assert (theta, plot.zoom) == (pytest.approx(0.5, abs=0.02), None)
    assert view.title.text().startswith("Preview")
    previewed = numbers(view)[4][1]
    user.click(view.preview.start)
    user.wait(lambda: user.bench.run.last_k >= 1)
    assert user.bench.run.settings == Settings("certified", theta=theta, zeta=5)
    assert user.bench.run.trace.row(1).delta == pytest.approx(previewed, 5e-3)


def test_the_pointer_reads_theta_and_delta_off_their_stretched_axes(user):
    assert readout(user.view("Step").plots[2].plot, 0.0, -1.0) == ["θ = 0.5", "δ⁺ = 0.1"]


def test_a_typed_preview_has_an_order_and_escape_drops_it(user):
    view = start(user, "adaptive")
    for wrong in ("1", "many"):
        user.enter(wrong, view.preview.theta)
        assert not user.bench.step_choice.is_preview
    user.enter("1/2", view.preview.theta)
    user.enter("2", view.preview.order)
    assert (view.analysis.displayed.theta, view.analysis.displayed.order) == (0.5, 2)
    user.do("Escape")
    assert (view.analysis.is_preview, view.preview.theta.text()) == (False, "")


def test_a_large_problem_shows_its_step_before_its_curves(user):
    view = user.view("Step")
    user.bench.open(OpenedRun(Run(interior_problem(0, [125], m=2), Settings(order=6))))
    user.wait(lambda: view.analysis is not None and len(view.analysis.own.v) == 125)
    assert not view.analysis.is_complete
    user.settle()
    assert set(view.analysis.curves) == {0, 1, 2, 4, 6}
