"""Several runs of one problem: overlaid, against a swept setting, in a table and in a caption."""

from fullnt_gui.plots.comparison.caption import comparison_caption, unequal_conditions
from fullnt_gui.plots.comparison.compared_run import ComparedRun, Ending, compared_runs, method_ink
from fullnt_gui.plots.comparison.iteration_bound import bound_remark
from fullnt_gui.plots.comparison.overlay import ABSCISSAS, ORDINATES, overlay_plot
from fullnt_gui.plots.comparison.sweep import COSTS, nearest_run, sweep_plot
from fullnt_gui.plots.comparison.swept_setting import NUMERIC_SETTINGS, swept_setting
from fullnt_gui.plots.comparison.table import HEADERS, table_row, write_table

__all__ = [
    "ABSCISSAS",
    "COSTS",
    "HEADERS",
    "NUMERIC_SETTINGS",
    "ORDINATES",
    "ComparedRun",
    "Ending",
    "bound_remark",
    "compared_runs",
    "comparison_caption",
    "method_ink",
    "nearest_run",
    "overlay_plot",
    "sweep_plot",
    "swept_setting",
    "table_row",
    "unequal_conditions",
    "write_table",
]
