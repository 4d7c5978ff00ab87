"""The paper's algorithm (section 3.2): one full step per iteration, and no centering."""

from solver_core.algebra import Array
from solver_core.methods import centering
from solver_core.methods.method import Method, Parameters, StepFormulas
from solver_core.paper import PAPER_TAU, paper_theta


def _rhs(v: Array, parameters: Parameters) -> Array:
    """D_X + D_S = I − V (3.13), or V⁻¹ − V (3.10) with the logarithmic kernel."""
    return 1 - v if parameters.kernel == "quadratic" else 1 / v - v


def _pseudocode(parameters: Parameters, order: int) -> StepFormulas:
    return StepFormulas() if parameters.kernel == "quadratic" else centering.CLASSICAL_STEP


METHOD = Method.with_full_steps(
    _rhs,
    name="certified",
    summary="The paper's method: full steps with θ = 1/(15n), and no centering.",
    heading="certified: the paper's step",
    pseudocode=_pseudocode,
    default_theta=paper_theta,
    default_tau=PAPER_TAU,
    has_kernel=True,
    is_papers=True,
)
