"""The older scheme that the paper does away with: a feasibility step, then centering steps."""

from functools import partial

from solver_core.methods.parameters import Curves, Parameters
from solver_core.newton import NewtonSystem, ScaledIterate, Step, StepKind


def step(iterate: ScaledIterate, parameters: Parameters) -> ScaledIterate:
    is_centred = iterate.delta <= parameters.tau
    chosen = Step(StepKind.MAIN, parameters.theta) if is_centred else Step(StepKind.CENTERING)
    return repeat(iterate, parameters, chosen)


def repeat(iterate: ScaledIterate, parameters: Parameters, taken: Step) -> ScaledIterate:
    R = 1 / iterate.v - iterate.v  # (3.10)
    return NewtonSystem(iterate).step_towards(R, taken.theta, taken.kind)


def curves(system: NewtonSystem, parameters: Parameters) -> Curves:
    return {1: partial(system.direction_towards, 1 / system.iterate.v - system.iterate.v)}
