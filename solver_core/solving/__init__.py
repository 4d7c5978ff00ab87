"""From settings to an outcome: what is tried, and how the evidence is judged."""

from solver_core.solving.digits_run import LIKE_ZERO, DigitsRun
from solver_core.solving.ending import End, RunEnding
from solver_core.solving.forecast import Forecast, estimate_run, forecast_end, typical_steps
from solver_core.solving.inquiry import Answer, Conclusion, Source, without_dropped_equations
from solver_core.solving.judge import NEAR_OPTIMAL, Evidence, Status, is_unverified, judge
from solver_core.solving.largest_theta import ThetaTrial, largest_within_tau, theta_trials
from solver_core.solving.method_run import DIAGNOSTIC_METHOD, MethodRun
from solver_core.solving.no_cost import examiner_without_cost, side_without_cost, without_cost
from solver_core.solving.ray_search import Exclusion
from solver_core.solving.solver import Solver

__all__ = [
    "DIAGNOSTIC_METHOD",
    "LIKE_ZERO",
    "NEAR_OPTIMAL",
    "Answer",
    "Conclusion",
    "DigitsRun",
    "End",
    "Evidence",
    "Exclusion",
    "Forecast",
    "MethodRun",
    "RunEnding",
    "Solver",
    "Source",
    "Status",
    "ThetaTrial",
    "estimate_run",
    "examiner_without_cost",
    "forecast_end",
    "is_unverified",
    "judge",
    "largest_within_tau",
    "side_without_cost",
    "theta_trials",
    "typical_steps",
    "without_cost",
    "without_dropped_equations",
]
