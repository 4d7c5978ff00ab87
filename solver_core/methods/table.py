"""The methods, by name."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from solver_core.methods import adaptive, centering, certified, predictor_corrector
from solver_core.methods.parameters import Curves, Parameters
from solver_core.newton import NewtonSystem, ScaledIterate, Step
from solver_core.paper import PAPER_TAU, paper_theta


@dataclass(frozen=True)
class Method:
    summary: str
    step: Callable[[ScaledIterate, Parameters], ScaledIterate]
    repeat: Callable[[ScaledIterate, Parameters, Step], ScaledIterate]  # with the choices made then
    curves: Callable[[NewtonSystem, Parameters], Curves]
    stop: str
    default_theta: Callable[[int], float] | None = None  # of n; None where θ is no setting
    default_tau: float | None = None
    has_kernel: bool = False
    has_order: bool = False
    full_steps: bool = True

    def uses(self, setting: str) -> bool:
        optional = {
            "theta": self.default_theta is not None,
            "tau": self.default_tau is not None,
            "kernel": self.has_kernel,
            "order": self.has_order,
        }
        return optional.get(setting, True)


METHODS = {
    "certified": Method(
        "The paper's method: full steps with θ = 1/(15n), and no centering.",
        certified.step,
        certified.repeat,
        certified.curves,
        stop="absolute",
        default_theta=paper_theta,
        default_tau=PAPER_TAU,
        has_kernel=True,
    ),
    "adaptive": Method(
        "FullNT's own extension of the paper: full, curved steps with the largest θ for δ ≤ τ.",
        adaptive.step,
        adaptive.repeat,
        adaptive.curves,
        stop="relative",
        default_tau=PAPER_TAU,
        has_order=True,
    ),
    "centering": Method(
        "The older scheme: a full step with θ = 1/(2√n), then centering steps until δ ≤ τ.",
        centering.step,
        centering.repeat,
        centering.curves,
        stop="absolute",
        default_theta=lambda n: 1 / (2 * math.sqrt(n)),
        default_tau=1 / 16,
    ),
    "predictor-corrector": Method(
        "Mehrotra's method with damped steps, as in production solvers.",
        predictor_corrector.step,
        predictor_corrector.repeat,
        predictor_corrector.curves,
        stop="relative",
        full_steps=False,
    ),
}
