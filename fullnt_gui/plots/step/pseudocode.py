"""The algorithm in five lines, with one iteration's numbers and the paper's equations."""

from fullnt_gui.plots.description import Plot, Pseudocode
from fullnt_gui.plots.notation import number
from fullnt_gui.plots.palette import Ink
from fullnt_gui.plots.step import wording
from fullnt_gui.plots.step.analysis import StepAnalysis
from fullnt_gui.plots.step.wording import aims_at_new_mu, brief, is_logarithmic, share
from fullnt_gui.plots.step_choice import Phase, StepChoice
from solver_core.step_analysis import PAPERS_STEP

_NAMES = ("Scale", "Aim", "Solve", "Step", "Shrink μ")
_SOURCES = {
    "certified": "certified: the paper's step",
    "adaptive": "adaptive: FullNT's own extension",
    "centering": "the older scheme, with centering",
    "predictor-corrector": "Mehrotra's method, not the paper's",
}
_OURS = "ours"

Cells = tuple[str, str, str]  # the formula, its numbers, and where the paper has it


def pseudocode_plot(analysis: StepAnalysis, choice: StepChoice) -> Plot:
    lines = (line(analysis) for line in (_scale, _aim, _solve, _step, _shrink))
    rows = tuple(
        (name, formula, numbers if choice.has_reached(phase) else "", source)
        for phase, name, (formula, numbers, source) in zip(Phase, _NAMES, lines, strict=True)
    )
    ink = Ink.GAP if analysis.is_preview else Ink.BAD if analysis.own.trouble else Ink.TEXT
    remarks = wording.sentence(analysis, choice.phase), wording.limits(analysis)
    pseudocode = Pseudocode(rows, choice.phase, _SOURCES[analysis.plan.method_name], remarks, ink)
    return Plot(_title(analysis), pseudocode=pseudocode)


def _title(analysis: StepAnalysis) -> str:
    k = analysis.own.k
    if analysis.is_preview:
        return f"Preview from k = {k:,}: not taken"
    if analysis.own.trouble:
        return f"The step from k = {k:,} fails"
    if not analysis.is_taken:
        return f"The step to come, from k = {k:,}"
    return f"The step from k = {k:,} to {k + 1:,}"


def _scale(analysis: StepAnalysis) -> Cells:
    return "V = D⁻¹XD⁻¹/√μ = DSD/√μ", f"δ = ‖I − V‖ = {brief(analysis.shown.delta)}", "(3.7)"


def _aim(analysis: StepAnalysis) -> Cells:
    step = analysis.shown
    if not analysis.plan.method.full_steps:
        return "R: at (1 − θ)μ, by a predictor", f"θ = {share(step.theta)}", ""
    numbers = f"θ = {share(step.theta)},  ν⁺ = {number((1 - step.theta) * step.nu)}"
    if not aims_at_new_mu(analysis):
        R = "V⁻¹ − V" if is_logarithmic(analysis) else "I − V"
        return f"R = {R},  ν⁺ = (1 − θ)ν", numbers, "(3.2)"
    aim = "R = (1 − θ)I − V" if step.order == 1 else "along the path"
    return f"{aim},  ν⁺ = (1 − θ)ν", numbers, _OURS


def _solve(analysis: StepAnalysis) -> Cells:
    step, solved = analysis.shown, analysis.shown.solved
    numbers = "no solution"
    if solved is not None:
        numbers = f"‖D_X‖ = {brief(solved.D_X_norm)},  ‖D_S‖ = {brief(solved.D_S_norm)}"
    if not analysis.plan.method.full_steps:
        return "D_X + D_S = R, the corrector", numbers, ""
    if step.order > 1:
        return f"D_X + D_S = R, in {step.order} terms", numbers, _OURS
    source = "(3.10)" if is_logarithmic(analysis) else "(3.13)"
    is_papers = not analysis.plan.method.has_order or step.order == PAPERS_STEP
    return "D_X + D_S = R, feasible for ν⁺", numbers, source if is_papers else _OURS


def _step(analysis: StepAnalysis) -> Cells:
    step, solved = analysis.shown, analysis.shown.solved
    if step.landing is not None:
        numbers = f"in the cone,  δ = {brief(step.landing.delta_stepped)}"
    elif step.exits:
        numbers = (
            "✗ " + " and ".join(f"{found.matrix}⁺" for found in step.exits) + " outside the cone"
        )
    else:
        numbers = "✗ fails"
    if analysis.plan.method.full_steps:
        return "X⁺ = X + ΔX,  S⁺ = S + ΔS", numbers, "(3.14)"
    if solved is not None and step.landing is not None:
        numbers = f"α_p = {brief(solved.alpha_primal)},  α_d = {brief(solved.alpha_dual)}"
    return "X⁺ = X + α_pΔX,  S⁺ = S + α_dΔS", numbers, ""


def _shrink(analysis: StepAnalysis) -> Cells:
    landing, tau = analysis.shown.landing, analysis.plan.parameters.tau
    numbers = "never reached"
    if landing is not None:
        numbers = f"μ⁺ = {number(landing.mu)},  δ⁺ = {brief(landing.delta)}"
        numbers += " ≤ τ" if landing.delta <= tau else " > τ" if landing.delta > tau else ""
    if analysis.plan.method.full_steps:
        return "μ⁺ = (1 − θ)μ", numbers, "§ 3.2"
    return "μ⁺ = X⁺•S⁺/n", numbers, ""
