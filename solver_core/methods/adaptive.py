"""Full steps with about the largest θ that keeps δ ≤ τ. This project's own extension of the paper.

The paper's direction aims at the old μ, so δ settles at √n·θ/(1 − θ), which caps θ near τ/√n.
Aiming at D_X + D_S = (1 − θ)I − V removes that drift. Where no θ ≥ 1/(15n) is found the paper's
step is taken, so every iteration gains at least as much as the paper's.
"""

from contextlib import suppress

import numpy as np

from solver_core.bounds import PAPER_TAU, paper_theta
from solver_core.errors import Breakdown, LeftCone
from solver_core.methods.parameters import Parameters
from solver_core.methods.theta_search import candidate_thetas
from solver_core.newton import Direction, NewtonSystem, ScaledIterate, Step, StepKind


def step(iterate: ScaledIterate, parameters: Parameters) -> ScaledIterate:
    system, tau, least_theta = NewtonSystem(iterate), parameters.tau, paper_theta(len(iterate.v))
    centre, slope = _affine_direction(system)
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


def repeat(iterate: ScaledIterate, parameters: Parameters, taken: Step) -> ScaledIterate:
    system = NewtonSystem(iterate)
    if taken.kind is StepKind.FALLBACK:
        return system.step_towards(1 - iterate.v, taken.theta, taken.kind)
    centre, slope = _affine_direction(system)
    return system.full_step(centre.plus(taken.theta, slope), taken.theta)


def _affine_direction(system: NewtonSystem) -> tuple[Direction, Direction]:
    """The direction for θ is centre + θ·slope."""
    v, homotopy, nu = system.iterate.v, system.iterate.homotopy, system.iterate.point.nu
    r, Z = system.residual_targets(nu)
    centre = system.solve(1 - v, r, system.unless_rounding(Z))
    del Z
    return centre, system.solve(-np.ones_like(v), nu * homotopy.r_p0, nu * homotopy.R_d0)
