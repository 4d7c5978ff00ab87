"""From settings to a verdict: what drives a method, restarts it and ends it."""

from solver_core.solving.digits_run import DigitsRun
from solver_core.solving.forecast import Forecast, estimate_run, forecast_end, typical_steps
from solver_core.solving.method_run import DIAGNOSTIC_METHOD, MethodRun
from solver_core.solving.no_cost import side_without_cost, without_cost
from solver_core.solving.solver import Solver, SolverPhase

__all__ = [
    "DIAGNOSTIC_METHOD",
    "DigitsRun",
    "Forecast",
    "MethodRun",
    "Solver",
    "SolverPhase",
    "estimate_run",
    "forecast_end",
    "side_without_cost",
    "typical_steps",
    "without_cost",
]
