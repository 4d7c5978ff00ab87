"""What can be said of a variant before it runs, and of the search for its largest θ."""

from collections.abc import Sequence

import numpy as np

from fullnt_gui.text.captions import proximity_symbol
from fullnt_gui.text.notation import number
from solver_core.ipm import paper_theta
from solver_core.ipm.planning import Plan
from solver_core.solving import ThetaTrial, largest_within_tau


def variant_remarks(plan: Plan, n: int) -> str:
    parameters = plan.parameters
    sentences = [f"For n = {n:,}, θ = {number(parameters.theta)} and τ = {number(parameters.tau)}."]
    below, above = parameters.right_side(np.array([0.9, 1.1]), n)
    if not below > above:
        sentences.append(
            "R does not change from positive to negative at v = 1, so it will not move V towards I."
        )
    if plan.guaranteed_theta(n) is not None:
        sentences.append("Theorem 4.11 bounds the iterations, if ζ is large enough.")
    elif not plan.is_covered_by_paper:
        sentences.append("The paper covers neither logarithms nor second-order cones.")
    elif plan.takes_papers_steps:
        sentences.append("The paper's lemmas on one step apply, but Theorem 4.11 does not.")
    else:
        sentences.append("The paper proves nothing about this variant's steps.")
    return " ".join(sentences)


def search_result(trials: Sequence[ThetaTrial], plan: Plan, n: int) -> str:
    """Give the largest θ and what happens just above it, or say why there is none."""
    if (best := largest_within_tau(trials)) is None:
        return (
            f"No θ that was tried stays within τ. {_fate(trials[-1], plan)} "
            "Perhaps τ or ζ is too small, R leads away from the path, or there is no solution."
        )
    times = number(best.theta / paper_theta(n), 3)
    found = (
        f"θ = {number(best.theta)}, which is 1/({number(1 / (best.theta * n), 3)}n) or {times} "
        f"times the paper's. It takes {best.iterations:,} iterations, and "
        f"{proximity_symbol(plan)} reaches {number(best.largest_proximity)}."
    )
    above = min((trial for trial in trials if trial.theta > best.theta), default=None)
    edge = "No larger θ was tried." if above is None else _fate(above, plan)
    return f"{found} {edge} This is measured on this problem, and is no guarantee for others."


def _fate(trial: ThetaTrial, plan: Plan) -> str:
    fate = f"{proximity_symbol(plan)} passes τ at iteration {trial.iterations:,}"
    if trial.largest_proximity <= plan.parameters.tau:
        fate = f"{trial.trouble} after iteration {trial.iterations:,}"
    return f"With θ = {number(trial.theta)}, {fate}."
