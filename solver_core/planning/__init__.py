"""What a run is to do: the user's settings, and the plan that follows from them."""

from solver_core.planning.digit_limits import USUAL_DIGITS, allows_digits
from solver_core.planning.plan import Plan, step_cost
from solver_core.planning.settings import DEFAULT_EPS, Settings
from solver_core.planning.start import ZETA_GROWTH, modest_zeta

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
