from dataclasses import replace

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.convergence import convergence_plots
from fullnt_gui.plots.description import COLUMN_WIDTH, PAGE_WIDTH, Line, Plot
from fullnt_gui.plots.figure.page import draw_figure, figure_style, write_figure
from fullnt_gui.text.notation import verbatim
from solver_core.ipm.methods import METHODS
from tests.problems import example, finished, interior_problem


@pytest.mark.parametrize(
    ("suffix", "signature"), [(".png", b"\x89PNG"), (".svg", b"<?xml"), (".pdf", b"%PDF")]
)
def test_each_format_with_a_users_text_as_the_caption(tmp_path, suffix, signature):
    write_figure(
        tmp_path / f"f{suffix}",
        convergence_plots(finished(example(), max_iter=0)),
        r"$\cost$ <b>_名",
    )
    assert (tmp_path / f"f{suffix}").read_bytes().startswith(signature)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("width", [PAGE_WIDTH, COLUMN_WIDTH])
def test_nothing_runs_off_the_page(method, width):
    plots = convergence_plots(finished(interior_problem(0, [25]), method, max_iter=60))
    with figure_style():
        figure = draw_figure(plots, "a caption", width)
        FigureCanvasAgg(figure).draw()
        assert all(
            figure.bbox_inches.padded(0.01).contains(*corner)
            for corner in figure.get_tightbbox().corners()
        )


def test_a_shared_legend_stands_once_and_keeps_a_users_text():
    name, points = r"_my_run $\oops$", np.array([0.0, 1.0])
    plot = Plot("", "", "", (Line(verbatim(name), Ink.V, points, points),), shares_legend=True)
    with figure_style():
        figure = draw_figure([plot, replace(plot)], "", PAGE_WIDTH)
        FigureCanvasAgg(figure).draw()
    assert [ax.get_legend() for ax in figure.axes] == [None, None]
    assert [text.get_text() for text in figure.legends[0].get_texts()] == [r"_my_run \$\oops\$"]


def curves(count, label):
    x = np.array([0.0, 1.0])
    lines = (Line(label.format(number), Ink.V, x, x * number) for number in range(count))
    return Plot("", "x", "y", tuple(lines), shares_legend=True)


def test_curves_for_print_differ_by_their_dashes():
    plot = curves(8, "run {}")
    plot = replace(plot, marks=(*plot.marks[:-1], replace(plot.marks[-1], dash="dotted")))
    figure = draw_figure([plot], "", PAGE_WIDTH, is_for_print=True)
    for lines in (figure.axes[0].lines, figure.legends[0].get_lines()):
        patterns = [tuple(line._unscaled_dash_pattern[1] or ()) for line in lines]
        assert len(set(patterns)) == 8 and patterns[0] == () and patterns[-1] == (1, 1.65)


@pytest.mark.parametrize("count", [4, 12, 30])
@pytest.mark.parametrize("label", ["θ = 0.{}", "predictor-corrector, ζ = {} (iteration limit)"])
def test_at_column_width_the_legend_leaves_most_room_to_the_plot(count, label):
    with figure_style():
        figure = draw_figure([curves(count, label)], "", COLUMN_WIDTH, is_for_print=True)
        FigureCanvasAgg(figure).draw()
        legend = figure.legends[0].get_tightbbox()
    assert figure.axes[0].bbox.height > 2 * legend.height and legend.width < figure.bbox.width
