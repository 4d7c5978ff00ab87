"""Full steps with about the largest θ that keeps δ ≤ τ. This project's own extension of the paper.

The paper's direction aims at the old μ, so δ settles at √n·θ/(1 − θ), which caps θ near τ/√n.
Aiming at D_X + D_S = (1 − θ)I − V removes that drift. Where no θ ≥ 1/(15n) is found the paper's
step is taken, so every iteration gains at least as much as the paper's.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from solver_core.bounds import PAPER_TAU, paper_theta
from solver_core.errors import Breakdown, LeftCone
from solver_core.methods.parameters import Parameters
from solver_core.methods.theta_search import candidate_thetas
from solver_core.newton.iterates import ScaledIterate, StepKind
from solver_core.newton.system import NewtonSystem


def iterates(iterate: ScaledIterate, parameters: Parameters) -> Iterator[ScaledIterate]:
    while True:
        iterate = _step(iterate, parameters.tau)
        yield iterate


def _step(iterate: ScaledIterate, tau: float) -> ScaledIterate:
    system, homotopy, nu = NewtonSystem(iterate), iterate.homotopy, iterate.point.nu
    least_theta = paper_theta(len(iterate.v))

    # The direction is affine in θ: centre + θ·slope.
    r, Z = system.residual_targets(nu)
    centre = system.solve(1 - iterate.v, r, system.unless_rounding(Z))
    del Z
    slope = system.solve(-np.ones_like(iterate.v), nu * homotopy.r_p0, nu * homotopy.R_d0)
    for theta in candidate_thetas(iterate, centre, slope, tau, least_theta):
        with suppress(LeftCone):
            trial = system.full_step(centre.plus(theta, slope), theta)
            if trial.delta <= tau:
                return trial
            del trial

    fallback = system.step_towards(1 - iterate.v, least_theta, StepKind.FALLBACK)
    if fallback.delta > max(tau, PAPER_TAU):
        raise Breakdown("no full step keeps δ ≤ τ, not even the paper's")
    return fallback
