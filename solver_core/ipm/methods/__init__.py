"""The methods. Each file declares one as its `METHOD`, and `METHODS` lists them by name."""

from solver_core.ipm.methods import adaptive, centering, certified, predictor_corrector
from solver_core.ipm.methods.method import PAPERS_STEP, Method, Parameters
from solver_core.ipm.methods.variant import (
    KERNELS,
    VARIABLES,
    check_direction,
    check_kernel,
    check_proximity,
    function_of,
    is_papers_proximity,
    proximity_norm,
)

__all__ = [
    "KERNELS",
    "METHODS",
    "PAPERS_STEP",
    "VARIABLES",
    "Method",
    "Parameters",
    "check_direction",
    "check_kernel",
    "check_proximity",
    "function_of",
    "is_papers_proximity",
    "proximity_norm",
]

METHODS: dict[str, Method] = {
    module.METHOD.name: module.METHOD
    for module in (certified, adaptive, centering, predictor_corrector)
}
