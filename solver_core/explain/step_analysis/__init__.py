"""One step taken apart, and what it would have been with another θ."""

from solver_core.explain.step_analysis.cone import ConeExit
from solver_core.explain.step_analysis.options import StepOptions
from solver_core.explain.step_analysis.other_thetas import (
    WhatIf,
    expit,
    logit,
    theta_range,
    what_if,
)
from solver_core.explain.step_analysis.phases import NewIterate, StepPhases, step_phases

__all__ = [
    "ConeExit",
    "NewIterate",
    "StepOptions",
    "StepPhases",
    "WhatIf",
    "expit",
    "logit",
    "step_phases",
    "theta_range",
    "what_if",
]
