"""The interior-point methods. They yield iterates, and never a status."""

from solver_core.ipm.paper import PAPER_TAU, Real, iteration_bound, paper_theta, trace_bound
from solver_core.ipm.trace import Row, Trace, rounding_in_v

__all__ = [
    "PAPER_TAU",
    "Real",
    "Row",
    "Trace",
    "iteration_bound",
    "paper_theta",
    "rounding_in_v",
    "trace_bound",
]
