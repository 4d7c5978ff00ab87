"""The older scheme that the paper does away with: a feasibility step, then centering steps."""

import math

from solver_core.methods.method import Formula, Method, StepFormulas

CLASSICAL_STEP = StepFormulas(
    aim=Formula("R = V⁻¹ − V,  ν⁺ = (1 − θ)ν", "(3.2)"),
    solve=Formula("D_X + D_S = R, feasible for ν⁺", "(3.10)"),
)

METHOD = Method.with_full_steps(
    lambda v, parameters: 1 / v - v,
    name="centering",
    summary="The older scheme: a full step with θ = 1/(2√n), then centering steps until δ ≤ τ.",
    heading="the older scheme, with centering",
    pseudocode=lambda parameters, order: CLASSICAL_STEP,
    default_theta=lambda n: 1 / (2 * math.sqrt(n)),
    default_tau=1 / 16,
    has_centering_steps=True,
)
