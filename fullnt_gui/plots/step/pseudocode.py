"""The algorithm in five lines, with one iteration's numbers and the paper's equations."""

from fullnt_gui.plots.description import Plot, Pseudocode
from fullnt_gui.plots.notation import number
from fullnt_gui.plots.palette import Ink
from fullnt_gui.plots.step import wording
from fullnt_gui.plots.step.analysis import StepAnalysis
from fullnt_gui.plots.step.wording import brief, share
from fullnt_gui.plots.step_choice import Phase, StepChoice


def pseudocode_plot(analysis: StepAnalysis, choice: StepChoice) -> Plot:
    """The method declares the formulas, and the numbers are those of this step."""
    method = analysis.plan.method
    formulas = method.pseudocode(analysis.plan.parameters, analysis.shown.order)
    lines = {
        Phase.SCALE: ("Scale", formulas.scale, _scale),
        Phase.AIM: ("Aim", formulas.aim, _aim),
        Phase.SOLVE: ("Solve", formulas.solve, _solve),
        Phase.STEP: ("Step", formulas.step, _step),
        Phase.SHRINK: ("Shrink μ", formulas.shrink, _shrink),
    }
    rows = tuple(
        (name, formula.text, numbers(analysis) if choice.has_reached(phase) else "", formula.source)
        for phase, (name, formula, numbers) in lines.items()
    )
    ink = Ink.GAP if analysis.is_preview else Ink.BAD if analysis.own.trouble else Ink.TEXT
    remarks = wording.sentence(analysis, choice.phase), wording.limits(analysis)
    pseudocode = Pseudocode(rows, choice.phase, method.heading, remarks, ink)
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


def _scale(analysis: StepAnalysis) -> str:
    return f"δ = ‖I − V‖ = {brief(analysis.shown.delta)}"


def _aim(analysis: StepAnalysis) -> str:
    step = analysis.shown
    new_nu = f",  ν⁺ = {number((1 - step.theta) * step.nu)}"
    return f"θ = {share(step.theta)}" + new_nu * analysis.plan.method.full_steps


def _solve(analysis: StepAnalysis) -> str:
    if (solved := analysis.shown.solved) is None:
        return "no solution"
    return f"‖D_X‖ = {brief(solved.D_X_norm)},  ‖D_S‖ = {brief(solved.D_S_norm)}"


def _step(analysis: StepAnalysis) -> str:
    step, solved = analysis.shown, analysis.shown.solved
    if step.landing is None:
        outside = " and ".join(f"{found.matrix}⁺" for found in step.exits)
        return f"✗ {outside} outside the cone" if outside else "✗ fails"
    if solved is not None and not analysis.plan.method.full_steps:
        return f"α_p = {brief(solved.alpha_primal)},  α_d = {brief(solved.alpha_dual)}"
    return f"in the cone,  δ = {brief(step.landing.delta_stepped)}"


def _shrink(analysis: StepAnalysis) -> str:
    landing, tau = analysis.shown.landing, analysis.plan.parameters.tau
    if landing is None:
        return "never reached"
    relation = " ≤ τ" if landing.delta <= tau else " > τ" if landing.delta > tau else ""
    return f"μ⁺ = {number(landing.mu)},  δ⁺ = {brief(landing.delta)}{relation}"
