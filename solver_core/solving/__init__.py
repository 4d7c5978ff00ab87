"""From settings to a verdict: what drives a method, restarts it and ends it."""

from solver_core.solving.digits_run import DigitsRun
from solver_core.solving.forecast import Forecast, estimate_run, forecast_end, typical_steps
from solver_core.solving.largest_theta import ThetaTrial, largest_within_tau, theta_trials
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
    "ThetaTrial",
    "estimate_run",
    "forecast_end",
    "largest_within_tau",
    "side_without_cost",
    "theta_trials",
    "typical_steps",
    "without_cost",
]
