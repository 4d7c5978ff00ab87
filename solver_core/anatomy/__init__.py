"""One step taken apart, and what it would have been with another θ."""

from solver_core.anatomy.cone import ConeExit
from solver_core.anatomy.departure import PAPERS_STEP, Departure
from solver_core.anatomy.dissection import Dissection, dissect
from solver_core.anatomy.what_if import WhatIf, theta_range, what_if

__all__ = [
    "PAPERS_STEP",
    "ConeExit",
    "Departure",
    "Dissection",
    "WhatIf",
    "dissect",
    "theta_range",
    "what_if",
]
