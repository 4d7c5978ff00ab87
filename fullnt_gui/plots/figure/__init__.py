"""Plots drawn by matplotlib, which is slow to import: import this only where it is needed."""

from fullnt_gui.plots.figure.page import draw_figure, figure_style, legend_shape, write_figure

__all__ = ["draw_figure", "figure_style", "legend_shape", "write_figure"]
