"""The symbols, the words and the tabs in plain words, for tooltips and for the guide."""

from typing import NamedTuple


class Term(NamedTuple):
    symbol: str  # in the markup of `plots.notation`
    meaning: str


# Where a term is a setting or a column of the trace, that is its key.
TERMS = {
    "n": Term("n", "The order of the matrices X and S: the sum of the sizes of their blocks."),
    "m": Term(
        "m",
        "The number of matrices Aᵢ, and the length of y. In an SDPA file it is the number of "
        "variables.",
    ),
    "k": Term(
        "k", "The number of iterations so far. Every Newton step counts, including centering steps."
    ),
    "V": Term(
        "V",
        "The one matrix that X and S both become in the Nesterov–Todd scaling, divided by √μ. "
        "It is I at the μ-centre.",
    ),
    "mu": Term(
        "μ",
        "The barrier parameter. The μ-centre is the feasible point with XS = μI. The centres for "
        "all μ form the central path, which ends at the optimum as μ falls to 0.",
    ),
    "nu": Term(
        "ν", "The fraction of the starting infeasibility that is left. It falls from 1 to 0."
    ),
    "nu_primal": Term(
        "ν_p",
        "‖rₚ‖ as a fraction of its starting size. It is shown when the two residuals shrink at "
        "different rates, as they do under damped steps or near the level of rounding.",
    ),
    "nu_dual": Term("ν_d", "The dual residual as a fraction of its starting size."),
    "theta": Term(
        "θ", "The fraction by which a full step shrinks μ and ν. A larger θ is faster and riskier."
    ),
    "delta": Term(
        "δ(V)",
        "‖I − V‖, the distance from the μ-centre of the perturbed problem, for which the "
        "iterate is feasible. It is 0 only at that centre, and positive even elsewhere on the "
        "path.",
    ),
    "tau": Term(
        "τ", "The limit that δ should stay within. The paper proves δ ≤ 1/5 for its own θ."
    ),
    "order": Term(
        "order",
        "How many terms of the path's Taylor series a step of adaptive uses. 1 is a straight "
        "step. A higher order bends with the path, and takes fewer iterations, each of them "
        "slower.",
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
    "alpha_primal": Term("α_p", "The fraction of the Newton step that X took. A full step has 1."),
    "alpha_dual": Term(
        "α_d", "The fraction of the Newton step that y and S took. A full step has 1."
    ),
    "scaling": Term(
        "D", "The Nesterov–Todd scaling: the one positive definite matrix with D⁻¹XD⁻¹ = DSD."
    ),
    "D": Term("D_X, D_S", "The steps of X and S after the Nesterov–Todd scaling."),
    "kernel": Term(
        "kernel",
        "The function ψ that sets the step's right-hand side R = −ψ′(V): I − V for the "
        "quadratic kernel, which is the paper's, and V⁻¹ − V for the classical log kernel.",
    ),
    "direction": Term(
        "R",
        "The right-hand side of D_X + D_S = R, as a formula in V's eigenvalues. The paper's is "
        "1 − v.",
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
    "max_iter": Term("limit", "The largest number of iterations that a run may take."),
    "digits": Term(
        "digits", "The number of digits to solve to, in extended precision. It replaces ε."
    ),
}

WORDS = {
    "cone": "The set of symmetric matrices that have no negative eigenvalue.",
    "(P) and (D)": "The primal problem (P) minimises C•X with Aᵢ•X = bᵢ and X in the cone. The "
    "dual problem (D) maximises bᵀy with S = C − Σ yᵢAᵢ in the cone.",
    "interior point": "A feasible point whose X, or whose S, has only positive eigenvalues. "
    "Without one, the objective can be wrong even when the errors are small.",
    "central path": "The curve of the μ-centres for all μ > 0. It ends at the optimum.",
    "perturbed problem": "The problem with its constraints shifted by ν times the starting "
    "residuals. Every iterate is feasible for it. It has its own set and its own central path.",
    "full step": "A Newton step that is taken whole. A damped step is shortened to stay in the "
    "cone.",
    "centering step": "A step with θ = 0. It only moves the iterate nearer to the μ-centre.",
    "Dikin ellipse": "The points y within distance 1 of the iterate, measured in the metric of "
    "the barrier −log det S. It always lies inside the set for which the iterate is feasible.",
    "slice": "The part of the feasible set that lies in one plane or three-dimensional subspace.",
    "Schur matrix": "The m × m matrix M of the linear system that each step solves.",
    "DIMACS errors": "Six standard errors, relative to the size of the data: two residuals, two "
    "distances from the cone, and two measures of the duality gap.",
    "restart": "A new start with a larger ζ, after the first ζ has turned out too small.",
    "diagnostic run": "A second run, which looks for a solution or a certificate when the first "
    "cannot go on.",
    "near optimal": "The run could get no further, and its worst DIMACS error is at most 10⁻⁴.",
    "stalled": "The run could get no further, and its errors are too large for it to be near "
    "optimal.",
    "proved bounds": "Numbers that the optimum is proved to lie between, with all rounding allowed "
    "for. A value without them is unverified.",
    "certificate": "A y or an X which proves that (P) or (D) has no feasible point. It is also "
    "called a ray.",
    "duality gap": "The difference C•X − bᵀy. If neither side has an interior point, it can stay "
    "positive even at the optimum.",
    "reduced problem": "What is left when the part of X or S that is forced to zero is removed.",
    "converted data": "The standard form (P) and (D) that FullNT builds from a SeDuMi, CBF or "
    "CVXPY model.",
    "finding": "An error, a warning or a note about the problem, which names the constraints or "
    "variables concerned.",
    "conflict": "Constraints that cannot hold together, though they can without any one of them.",
    "slack": "The difference between the two sides of an inequality, which is negative if it is "
    "violated. For a matrix it is the least eigenvalue.",
    "multiplier": "A constraint's dual value: the rate at which the optimum changes with the "
    "constraint's right-hand side.",
    "weight": "The share of a constraint or a variable in the certificate behind a finding.",
    "domain": "A variable's own cone or bounds, such as X ⪰ 0.",
    "variant": "A method with your own kernel, direction, proximity, θ or τ.",
    "sweep": "Several runs of one problem that differ in one setting.",
    "study": "Several methods, each run on several problems.",
    "performance profile": "For each method, the fraction of the problems that it solves within a "
    "given factor of the best method's effort.",
}

# Each tab's title maps to the question that the tab answers.
TAB_QUESTIONS = {
    "Convergence": "Are the errors falling, and does the iterate stay near the μ-centre?",
    "Step": "What does one iteration do, and what if θ were larger?",
    "Geometry": "What does the feasible set look like, and where is the iterate in it?",
    "Model": "What are the values of my own constraints and variables, and which are to blame?",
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


_SHIFTED = "less c − 1 in a block whose log det has the weight w, where c = √(1 + w/μ)."
_WITH_LOGARITHMS = {
    "delta": Term(
        "δ(V)",
        "‖cI − V‖, the distance from the μ-centre. A block whose log det has the weight w has "
        "c = √(1 + w/μ), and any other has c = 1.",
    ),
    "v_min": Term("min(v − c + 1)", f"The least eigenvalue of V, {_SHIFTED}"),
    "v_max": Term("max(v − c + 1)", f"The greatest eigenvalue of V, {_SHIFTED}"),
    "gap": Term(
        "gap",
        "The sum of λ − w − w·log(λ/w) over the eigenvalues λ of XS, where w is the weight of the "
        "block's log det. For feasible iterates it is P − D.",
    ),
    "primal_objective": Term("P", "C•X − Σ w log det X, which (P) minimises."),
    "dual_objective": Term("D", "bᵀy + Σ w (log det S + n(1 − log w)), which (D) maximises."),
}


def term_of(name: str, has_logarithms: bool) -> Term:
    """Some of the trace's columns have another meaning if the objective has logarithms."""
    return _WITH_LOGARITHMS[name] if has_logarithms and name in _WITH_LOGARITHMS else TERMS[name]
