"""A run's convergence plots as a figure that a notebook shows by itself."""

import io
from functools import partial

from matplotlib.figure import Figure

from fullnt_gui.plots.captions import caption
from fullnt_gui.plots.convergence import convergence_plots
from fullnt_gui.plots.description import PAGE_WIDTH
from fullnt_gui.plots.figure.page import draw_figure, figure_style
from solver_core.record import Run


def convergence_figure(run: Run) -> Figure:
    with figure_style():
        figure = draw_figure(convergence_plots(run), caption(run), PAGE_WIDTH)
        figure.draw_without_rendering()  # ticks take their style when they are first drawn
    # IPython knows how to show a figure only once pyplot has been used.
    figure._repr_png_ = partial(_png, figure)  # type: ignore[attr-defined]
    return figure


def _png(figure: Figure) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=130)
    return stream.getvalue()
