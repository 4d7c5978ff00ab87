"""The older scheme that the paper does away with: a feasibility step, then centering steps."""

import math

from solver_core.ipm.methods.method import Method, variant_formulas

METHOD = Method.with_full_steps(
    lambda v, parameters: parameters.right_side(v),
    name="centering",
    summary="The older scheme: a full step with θ = 1/(2√n), then centering steps until δ ≤ τ.",
    heading="the older scheme, with centering",
    pseudocode=variant_formulas,
    default_theta=lambda n: 1 / (2 * math.sqrt(n)),
    default_tau=1 / 16,
    default_kernel="log",
    has_centering_steps=True,
)
