import csv
import math

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from fullnt_gui.plots.comparison.compared_run import (
    Ending,
    compared_runs,
    runs_and_titles,
    swept_setting,
)
from fullnt_gui.plots.comparison.iteration_bound import bound_remark
from fullnt_gui.plots.comparison.overlay import overlay_plot
from fullnt_gui.plots.comparison.sweep import BOUND_LABEL, sweep_plot
from fullnt_gui.plots.description import COLUMN_WIDTH, PAGE_WIDTH, Guide, Symbols
from fullnt_gui.plots.display_list import DisplayListBuilder
from fullnt_gui.plots.figure.page import draw_figure, figure_style
from fullnt_gui.plots.scales import LINEAR, LOG
from fullnt_gui.text.comparison_caption import comparison_caption
from fullnt_gui.text.notation import number
from fullnt_gui.text.table_formats import write_table
from fullnt_gui.text.tables import table_of_runs, table_row
from fullnt_gui.widgets.live_plot import readout
from solver_core import Problem, load
from solver_core.ipm.methods import METHODS
from solver_core.ipm.planning import Settings
from solver_core.record import Run
from tests.data import FAULTS
from tests.problems import advanced, example, finished

PROBLEM = example()


def compared(*runs):
    statuses = (run.verdict.status if run.verdict else "paused" for run in runs)
    return compared_runs(zip(runs, range(1, 99), statuses, strict=False))


def swept(name, values, method="certified", **settings):
    settings = {"zeta": 5, "eps": 0.1} | settings
    return [finished(PROBLEM, method, **settings | {name: value}) for value in values]


def paused(method="certified", k=3, **settings):
    advanced(run := Run(PROBLEM, Settings(method, **settings)), k)
    return run


def bound_in(runs, cost="k"):
    plot = sweep_plot(compared(*runs), swept_setting(runs), cost)
    marks = [mark for mark in plot.marks if mark.label == BOUND_LABEL]
    return {x: y for mark in marks for x, y in zip(mark.x, mark.y, strict=True)}


def test_a_method_keeps_its_colour_whatever_stands_beside_it():
    runs = [paused(method) for method in METHODS]
    inks = [each.ink for each in compared(*runs)]
    assert len(set(inks)) == 4
    assert [each.ink for each in compared(*runs[::-1])] == inks[::-1]
    shades = [each.ink for each in compared(*(paused(theta=theta) for theta in (0.1, 0.2)))]
    assert [shade.ink for shade in shades] == [inks[0]] * 2
    assert len({shade.colour(dark) for shade in shades for dark in (False, True)}) == 4


def test_no_two_labels_are_alike():
    runs = [paused(theta=theta) for theta in (0.100002, 0.100001, 0.3, 0.3)]
    assert [each.title for each in compared(*runs)] == [
        "θ = 0.100001",
        "θ = 0.100002",
        "θ = 0.3, #3",
        "θ = 0.3, #4",
    ]


@pytest.mark.parametrize(
    ("make", "ending"),
    [
        (lambda: finished(PROBLEM, "adaptive"), Ending.SOLVED),
        (lambda: finished(PROBLEM, theta=0.9, zeta=5), Ending.FAILED),
        (lambda: finished(load(FAULTS / "gap.dat-s"), "adaptive"), Ending.FAILED),  # but reduced
        (lambda: finished(PROBLEM, max_iter=2), Ending.UNFINISHED),
        (paused, Ending.UNFINISHED),
        (lambda: finished(example("disjoint_discs"), "adaptive"), Ending.CERTIFICATE),
    ],
)
def test_endings(make, ending):
    assert Ending.of(make()) is ending


@pytest.mark.parametrize("y", ["worst_dimacs", "delta", "theta"])
def test_a_run_that_fails_at_once_still_has_a_mark_in_view(y):
    runs = swept("theta", [0.2, 0.9])
    assert runs[1].last_k == 0
    plot = overlay_plot(compared(*runs), "k", y, True)
    marks, (low, high) = DisplayListBuilder().build(plot, plot.x_range, 100)
    (cross,) = [mark for mark in marks if isinstance(mark, Symbols) and len(mark.x)]
    assert cross.shape == "cross" and low < cross.y[0] < high
    assert plot.x_range[0] < cross.x[0] < plot.x_range[1]
    assert {"θ = 0.9 (stalled)", "failed"} <= {mark.label for mark in marks}


def test_each_tau_is_drawn_and_epsilon_where_it_is_the_goal():
    def guides(y):
        plot = overlay_plot(compared(*map(paused, METHODS)), "k", y, True)
        return {mark.label: mark.at for mark in plot.marks if isinstance(mark, Guide)}

    assert guides("delta") == {"τ = 0.2": 0.2, "τ = 0.0625": 0.0625}
    assert (guides("worst_dimacs"), guides("gap")) == ({"ε = 1e−7": 1e-7}, {"ε = 1e−6": 1e-6})
    assert guides("mu") == {}


def test_a_sweep_shows_each_runs_cost_and_joins_the_solved_ones():
    runs = swept("theta", [0.4, 0.2, 0.9])
    plot = sweep_plot(compared(*runs), swept_setting(runs), "k")
    symbols = [mark for mark in plot.marks if isinstance(mark, Symbols) and len(mark.x)]
    assert [(mark.x[0], mark.y[0], mark.shape) for mark in symbols] == [
        (0.2, runs[1].last_k, "disc"),
        (0.4, runs[0].last_k, "disc"),
        (0.9, 0, "cross"),
    ]
    assert next(mark for mark in plot.marks if not mark.label).x.tolist() == [0.2, 0.4]
    assert plot.x_scale is LINEAR
    assert readout(plot, 0.8, 0) == ["θ = 0.9 (stalled): 0 iterations"]


def test_sweeps_of_two_methods_are_two_named_lines():
    runs = [*swept("zeta", [5, 50], "adaptive"), *swept("zeta", [5, 50], "centering")]
    plot = sweep_plot(compared(*runs), swept_setting(runs), "seconds")
    assert {mark.label: len(mark.x) for mark in plot.marks if mark.label} == {
        "adaptive": 2,
        "centering": 2,
    }


def test_four_methods_are_no_sweep():
    assert swept_setting([paused(method) for method in METHODS]) is None


def test_the_bound_is_the_papers_and_ends_at_the_papers_theta():
    runs = swept("theta", [0.01, 0.2])
    bound = bound_in(runs)
    assert (min(bound), max(bound)) == pytest.approx((0.01, 1 / 60))
    assert bound[0.01] == math.ceil(math.log(4 * 5**2 / 0.1) / 0.01) >= runs[0].last_k
    assert bound_remark(runs) == "Theorem 4.11 gives no bound for θ above 1/60."
    assert bound_in(runs, "seconds") == {}


def test_a_zeta_that_proved_too_small_has_no_bound():
    runs = swept("zeta", [1e-3, 10, 1000], "adaptive", eps=1e-6)
    assert list(bound_in(runs)) == [10, 1000]
    assert "ζ proved too small" in bound_remark(runs)
    assert sweep_plot(compared(*runs), "zeta", "k").x_scale is LOG


@pytest.mark.parametrize(
    ("method", "name", "settings", "reason"),
    [
        ("centering", "theta", {}, "for centering"),
        ("predictor-corrector", "eps", {}, "for predictor-corrector"),
        ("certified", "theta", {"kernel": "log"}, "log kernel"),
        ("certified", "theta", {"tau": 0.5}, "τ other than"),
        ("adaptive", "tau", {}, "τ above"),
    ],
)
def test_no_bound_outside_the_theorem(method, name, settings, reason):
    runs = swept(name, [0.3, 0.4], method, **settings)
    assert bound_in(runs) == {} and reason in bound_remark(runs)


def test_the_caption_states_the_settings_and_the_unequal_starts():
    problem = Problem.from_arrays(1e3 * np.eye(4), [np.eye(4), np.ones((4, 4))], [1.0, 1.0])
    runs = [Run(problem, Settings(method, stop="relative")) for method in METHODS]
    runs[0].rename("the paper")
    full, damped = runs[0].plan.zeta, runs[3].plan.zeta
    first, settings, starts = comparison_caption(*runs_and_titles(compared(*runs)))
    assert first.endswith("(n = 4, m = 2), all runs: ε = 1e−7, relative rule.")
    assert (
        "centering: log kernel, θ = 0.25, τ = 0.0625" in settings
        and "“the paper”: certified." in settings
    )
    assert starts.startswith(
        f"The starts differ: ζ = {number(full)} for certified, adaptive, centering"
    )
    assert f"ζ = {number(damped)} (X and S scaled" in starts
    equal = [paused(method, stop="relative", zeta=5) for method in METHODS]
    assert "differ" not in " ".join(comparison_caption(*runs_and_titles(compared(*equal))))


@pytest.mark.parametrize("width", [PAGE_WIDTH, COLUMN_WIDTH])
def test_a_figure_has_one_legend_and_fits_its_page(width):
    runs = [*swept("theta", np.linspace(0.2, 0.9, 8)), paused("predictor-corrector")]
    runs[0].rename("The longest name that a run may have, which needs two lines.")
    listed = compared(*runs)
    plots = [overlay_plot(listed, "k", "delta", True), sweep_plot(listed, "theta", "k")]
    with figure_style():
        figure = draw_figure(plots, "\n".join(comparison_caption(*runs_and_titles(listed))), width)
        FigureCanvasAgg(figure).draw()
        page, (legend,) = figure.bbox_inches.padded(0.01), figure.legends
        assert all(page.contains(*corner) for corner in figure.get_tightbbox().corners())
        assert not any(ax.get_tightbbox().overlaps(legend.get_tightbbox()) for ax in figure.axes)
    labels = {text.get_text().replace("\n", " ") for text in legend.get_texts()}
    assert {"predictor-corrector (unfinished)", "unfinished", "failed", BOUND_LABEL} <= labels
    assert not any(ax.get_legend() for ax in figure.axes)


def test_a_name_is_no_formula_in_the_table(tmp_path):
    (run := paused()).rename('=SUM(1,"2")')
    write_table(tmp_path / "t.csv", table_of_runs([table_row(1, run, "paused")]))
    with (tmp_path / "t.csv").open(encoding="utf-8-sig", newline="") as stream:
        (row,) = csv.DictReader(stream)
    assert (row["name"], row["iterations"], row["objective"]) == ('\'=SUM(1,"2")', "3", "")


def test_a_short_run_has_ticks_between_the_powers_of_ten():
    plot = overlay_plot(compared(paused(k=7)), "k", "gap", True)
    assert [label for _, label in plot.x_scale.ticks(*plot.x_range, 5)] == [
        "0",
        "1",
        "2",
        "5",
        "10",
    ]
