"""What a run is to do: the user's settings, and the plan that follows from them."""

from solver_core.ipm.planning.digit_limits import USUAL_DIGITS, allows_digits
from solver_core.ipm.planning.plan import Plan, step_cost
from solver_core.ipm.planning.settings import DEFAULT_EPS, Settings
from solver_core.ipm.planning.start import ZETA_GROWTH, modest_zeta

__all__ = [
    "DEFAULT_EPS",
    "USUAL_DIGITS",
    "ZETA_GROWTH",
    "Plan",
    "Settings",
    "allows_digits",
    "modest_zeta",
    "step_cost",
]
