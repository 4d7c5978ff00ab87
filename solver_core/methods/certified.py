"""The paper's algorithm (section 3.2): one full step per iteration, and no centering."""

from collections.abc import Iterator

from solver_core.methods.parameters import Parameters
from solver_core.newton.iterates import ScaledIterate
from solver_core.newton.system import NewtonSystem


def iterates(iterate: ScaledIterate, parameters: Parameters) -> Iterator[ScaledIterate]:
    while True:
        v = iterate.v
        # D_X + D_S = I − V (3.13), or V⁻¹ − V (3.10) with the logarithmic kernel.
        R = 1 - v if parameters.kernel == "quadratic" else 1 / v - v
        iterate = NewtonSystem(iterate).step_towards(R, parameters.theta)
        yield iterate
