"""The older scheme that the paper does away with: a feasibility step, then centering steps."""

from collections.abc import Iterator

from solver_core.methods.parameters import Parameters
from solver_core.newton.iterates import ScaledIterate, StepKind
from solver_core.newton.system import NewtonSystem


def iterates(iterate: ScaledIterate, parameters: Parameters) -> Iterator[ScaledIterate]:
    while True:
        R = 1 / iterate.v - iterate.v  # (3.10)
        if iterate.delta <= parameters.tau:
            iterate = NewtonSystem(iterate).step_towards(R, parameters.theta)
        else:
            iterate = NewtonSystem(iterate).step_towards(R, 0.0, StepKind.CENTERING)
        yield iterate
