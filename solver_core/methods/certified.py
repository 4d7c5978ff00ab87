"""The paper's algorithm (section 3.2): one full step per iteration, and no centering."""

from functools import partial

from solver_core.algebra import Array
from solver_core.methods.parameters import Curves, Parameters
from solver_core.newton import NewtonSystem, ScaledIterate, Step


def _right_side(v: Array, kernel: str) -> Array:
    """D_X + D_S = I − V (3.13), or V⁻¹ − V (3.10) with the logarithmic kernel."""
    return 1 - v if kernel == "quadratic" else 1 / v - v


def step(iterate: ScaledIterate, parameters: Parameters) -> ScaledIterate:
    R = _right_side(iterate.v, parameters.kernel)
    return NewtonSystem(iterate).step_towards(R, parameters.theta)


def repeat(iterate: ScaledIterate, parameters: Parameters, taken: Step) -> ScaledIterate:
    return step(iterate, parameters._replace(theta=taken.theta))


def curves(system: NewtonSystem, parameters: Parameters) -> Curves:
    return {1: partial(system.direction_towards, _right_side(system.iterate.v, parameters.kernel))}
