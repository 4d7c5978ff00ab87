"""The paper's algorithm (section 3.2): one full step per iteration, and no centering."""

from solver_core.methods.parameters import Parameters
from solver_core.newton import NewtonSystem, ScaledIterate, Step


def step(iterate: ScaledIterate, parameters: Parameters) -> ScaledIterate:
    v = iterate.v
    # D_X + D_S = I − V (3.13), or V⁻¹ − V (3.10) with the logarithmic kernel.
    R = 1 - v if parameters.kernel == "quadratic" else 1 / v - v
    return NewtonSystem(iterate).step_towards(R, parameters.theta)


def repeat(iterate: ScaledIterate, parameters: Parameters, taken: Step) -> ScaledIterate:
    return step(iterate, parameters._replace(theta=taken.theta))
