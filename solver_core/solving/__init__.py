"""From settings to a verdict: what drives a method, restarts it and ends it."""

from solver_core.solving.forecast import Forecast, estimate_run, forecast_end, typical_steps
from solver_core.solving.solver import Solver
from solver_core.solving.standing import Standing

__all__ = ["Forecast", "Solver", "Standing", "estimate_run", "forecast_end", "typical_steps"]
