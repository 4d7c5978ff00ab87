"""From settings to a verdict: what drives a method, restarts it and ends it."""

from solver_core.solving.forecast import Forecast, estimate_run, forecast_end, typical_steps
from solver_core.solving.no_cost import side_without_cost
from solver_core.solving.side_run import SIDE_METHOD, SideRun
from solver_core.solving.solver import Solver
from solver_core.solving.standing import Standing

__all__ = [
    "SIDE_METHOD",
    "Forecast",
    "SideRun",
    "Solver",
    "Standing",
    "estimate_run",
    "forecast_end",
    "side_without_cost",
    "typical_steps",
]
