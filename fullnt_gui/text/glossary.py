"""The symbols and the tabs in plain words, for tooltips and for the guide."""

from typing import NamedTuple


class Term(NamedTuple):
    symbol: str  # in the markup of `plots.notation`
    meaning: str


# Where a term is a setting or a column of the trace, that is its key.
TERMS = {
    "n": Term("n", "The order of the matrices X and S: the sum of the sizes of their blocks."),
    "m": Term(
        "m", "The number of matrices Aᵢ, and the length of y. For an SDPA file, its variables."
    ),
    "k": Term("k", "The iterations so far. Every Newton step is one, a centering step too."),
    "V": Term(
        "V", "X and S in their common Nesterov–Todd scaling, over √μ. It is I at the μ-centre."
    ),
    "mu": Term(
        "μ",
        "The barrier parameter. The μ-centre is the feasible point with XS = μI. The centres for "
        "all μ form the central path, which ends at the optimum as μ falls to 0.",
    ),
    "nu": Term("ν", "The share of the starting infeasibility that is left. It falls from 1 to 0."),
    "nu_primal": Term(
        "ν_p",
        "‖rₚ‖ as a share of its starting size. It is shown where no one ν holds for both "
        "residuals: under damped steps, or once rounding has taken over.",
    ),
    "nu_dual": Term("ν_d", "The same for y and S: their residual as a share of its starting size."),
    "theta": Term(
        "θ", "The share by which a full step shrinks μ and ν. A larger θ is faster and riskier."
    ),
    "delta": Term(
        "δ(V)",
        "‖I\xa0−\xa0V‖, the distance from the μ-centre of the perturbed problem, for which the "
        "iterate is feasible. It is positive at every other point of that problem's path.",
    ),
    "tau": Term(
        "τ", "The largest δ that is meant to occur. The paper proves δ ≤ 1/5 for its own θ."
    ),
    "order": Term(
        "order",
        "How many terms of the path's Taylor series a step of adaptive uses. 1 is a straight "
        "step. A higher order bends with the path, and takes fewer but dearer iterations.",
    ),
    "zeta": Term("ζ", "The start is X = S = ζI. The guarantee needs a solution with X* + S* ⪯ ζI."),
    "eps": Term("ε", "The accuracy at which a run ends as optimal."),
    "v_min": Term("λ_min(V)", "The least eigenvalue of V."),
    "v_max": Term("λ_max(V)", "The greatest eigenvalue of V."),
    "gap": Term("Tr(XS)", "The duality gap, about nμ. For feasible iterates it is C•X − bᵀy."),
    "primal_residual": Term("‖r_p‖", "How far X is from feasible: the norm of b − A(X)."),
    "dual_residual": Term(
        "‖R_d‖_F", "How far y and S are from feasible: the norm of C − Σ yᵢAᵢ − S."
    ),
    "primal_objective": Term("C•X", "The primal objective, which (P) minimises. C•X means Tr(CX)."),
    "dual_objective": Term("bᵀy", "The dual objective, which (D) maximises."),
    "worst_dimacs": Term(
        "error", "The worst DIMACS error: the residuals and the gap, relative to the data."
    ),
    "alpha_primal": Term("α_p", "The share of the Newton step that X took. A full step has 1."),
    "alpha_dual": Term("α_d", "The share of the Newton step that y and S took. A full step has 1."),
    "scaling": Term(
        "D", "The Nesterov–Todd scaling: the one positive definite matrix with D⁻¹XD⁻¹ = DSD."
    ),
    "D": Term("D_X, D_S", "The steps of X and S, in the scaling of V."),
    "kernel": Term(
        "kernel",
        "The function ψ that sets the step's right side R = −ψ′(V): I − V for the quadratic "
        "kernel, which is the paper's, and V⁻¹ − V for the classical log kernel.",
    ),
    "direction": Term(
        "R",
        "The right side of D_X + D_S = R, as a formula in V's eigenvalues. The paper's is 1 − v.",
    ),
    "proximity": Term(
        "‖p(V)‖",
        "Your own measure of the distance from the μ-centre, which τ then bounds in place of δ. "
        "The paper's has p(v) = 1 − v.",
    ),
    "stop": Term(
        "rule",
        "What ε bounds: Tr(XS) and the residual norms (absolute, the paper's), "
        "or the worst DIMACS error (relative).",
    ),
    "max_iter": Term("limit", "The most iterations that a run may take."),
    "digits": Term(
        "digits", "The number of digits to solve to, in extended precision. It takes ε's place."
    ),
}

# Each tab's title maps to the question that the tab answers.
TAB_QUESTIONS = {
    "Convergence": "Is the run getting there, and does it stay near the μ-centre?",
    "Step": "What does one iteration do, and what if θ were larger?",
    "Geometry": "What does the feasible set look like, and where is the iterate in it?",
    "Model": "How do my own constraints and variables fare, and which are to blame?",
    "Matrices": "What do X and S look like, and what are their ranks?",
    "Proof": "Do the paper's lemmas hold on this run?",
    "Compare": "Which method or setting does better?",
}

# What the tabs that cannot follow a run with digits say of it.
_ROUNDED = (
    "{} shows the iterates rounded to doubles, which loses {}. A CSV solution has every digit."
)
TABS_WITH_DIGITS = {
    "Model": _ROUNDED.format("The Model tab", "small slacks"),
    "Matrices": _ROUNDED.format("The Matrices tab", "eigenvalues below 10⁻¹⁶ of the largest"),
}
