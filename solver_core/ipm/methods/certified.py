"""The paper's algorithm (section 3.2): one full step per iteration, and no centering."""

from solver_core.ipm.methods.method import Method, variant_formulas
from solver_core.ipm.paper import PAPER_TAU, paper_theta

METHOD = Method.with_full_steps(
    lambda v, parameters: parameters.right_side(v),
    name="certified",
    summary="The paper's method: full steps with θ = 1/(15n), and no centering.",
    heading="certified: the paper's step",
    pseudocode=variant_formulas,
    default_theta=paper_theta,
    default_tau=PAPER_TAU,
    default_kernel="quadratic",
    is_papers=True,
)
