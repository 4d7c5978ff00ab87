"""What a run is to do: the user's settings, and the plan that follows from them."""

from solver_core.planning.digit_limits import USUAL_DIGITS, allows_digits
from solver_core.planning.plan import Plan, step_cost
from solver_core.planning.settings import DEFAULT_EPS, Settings

__all__ = ["DEFAULT_EPS", "USUAL_DIGITS", "Plan", "Settings", "allows_digits", "step_cost"]
