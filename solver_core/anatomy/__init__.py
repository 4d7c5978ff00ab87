"""One step taken apart, and what it would have been with another θ."""

from solver_core.anatomy.cone import ConeExit
from solver_core.anatomy.departure import PAPERS_STEP, Departure
from solver_core.anatomy.dissection import Dissection, Landing, dissect
from solver_core.anatomy.other_thetas import WhatIf, theta_range, what_if

__all__ = [
    "PAPERS_STEP",
    "ConeExit",
    "Departure",
    "Dissection",
    "Landing",
    "WhatIf",
    "dissect",
    "theta_range",
    "what_if",
]
