"""All the plots of a step, with its pseudocode, and the steps of a run as frames."""

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Plot, Pseudocode
from fullnt_gui.plots.sequence import PlotSequence
from fullnt_gui.plots.step.directions import directions_plot
from fullnt_gui.plots.step.scaling import newton_system_plot, scaling_plot
from fullnt_gui.plots.step.spectrum import spectrum_plot
from fullnt_gui.plots.step.what_if import what_if_plot
from fullnt_gui.step import wording
from fullnt_gui.step.analysis import Phase, StepAnalyser, StepAnalysis, StepChoice, ends_in_failure
from fullnt_gui.step.wording import brief, share
from fullnt_gui.text.captions import proximity_symbol, typed_formulas
from fullnt_gui.text.notation import number
from solver_core.errors import InputError
from solver_core.explain.step_analysis import StepOptions
from solver_core.progress import Check
from solver_core.record import Run


def step_plots(analysis: StepAnalysis, choice: StepChoice) -> list[Plot]:
    """Return the four plots. Only the choice's phase is used, as the analysis has the rest."""
    if choice.phase is Phase.SCALE:
        spectrum, pseudocode = spectrum_plot(analysis, choice), pseudocode_plot(analysis, choice)
        return [newton_system_plot(analysis), spectrum, scaling_plot(analysis), pseudocode]
    plots = (directions_plot, spectrum_plot, what_if_plot, pseudocode_plot)
    return [plot(analysis, choice) for plot in plots]


def step_sequence(run: Run, check: Check) -> PlotSequence:
    """Make a frame for each step. A step that failed at the end comes after the last iteration."""
    last_k = run.last_k

    def draw(k: int) -> list[Plot]:
        choice, cursor = StepChoice(is_ahead=k > last_k), min(k, last_k)
        analyser = StepAnalyser(run, run.iterate_at(choice.origin(run, cursor), check))
        return step_plots(analyser.analyse(choice, cursor, check), choice)

    try:
        has_failed = ends_in_failure(run, last_k) and bool(
            StepOptions(run.iterate_at(last_k, check), run.plan).trouble
        )
    except InputError:
        has_failed = False  # it failed before it had a direction to show
    return PlotSequence(draw, range(min(1, last_k + has_failed), last_k + has_failed + 1))


def pseudocode_plot(analysis: StepAnalysis, choice: StepChoice) -> Plot:
    """Fill the formulas that the method declares with the numbers of this step."""
    method = analysis.plan.method
    formulas = method.pseudocode(analysis.plan.parameters, analysis.displayed.order)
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
    limits = "" if choice.phase is Phase.SCALE else wording.limits(analysis)
    remarks = wording.sentence(analysis, choice.phase), limits
    typed = typed_formulas(analysis.plan)
    heading = f"your variant: {', '.join(typed)}" if typed else method.heading
    pseudocode = Pseudocode(rows, choice.phase, heading, remarks, ink)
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
    if analysis.plan.parameters.proximity is not None:
        return f"‖p(V)‖ = {brief(analysis.proximity(analysis.displayed))}"
    return f"δ = ‖I − V‖ = {brief(analysis.displayed.delta)}"


def _aim(analysis: StepAnalysis) -> str:
    step = analysis.displayed
    new_nu = f",  ν⁺ = {number((1 - step.theta) * step.nu)}"
    return f"θ = {share(step.theta)}" + new_nu * analysis.plan.method.full_steps


def _solve(analysis: StepAnalysis) -> str:
    if (solved := analysis.displayed.solved) is None:
        return "no solution"
    return f"‖D_X‖ = {brief(solved.D_X_norm)},  ‖D_S‖ = {brief(solved.D_S_norm)}"


def _step(analysis: StepAnalysis) -> str:
    step, solved = analysis.displayed, analysis.displayed.solved
    if step.landing is None:
        outside = " and ".join(f"{found.matrix}⁺" for found in step.exits)
        return f"✗ {outside} outside the cone" if outside else "✗ fails"
    if solved is not None and not analysis.plan.method.full_steps:
        return f"α_p = {brief(solved.alpha_primal)},  α_d = {brief(solved.alpha_dual)}"
    return f"in the cone,  δ = {brief(step.landing.delta_stepped)}"


def _shrink(analysis: StepAnalysis) -> str:
    after, tau = analysis.displayed.landing, analysis.plan.parameters.tau
    if after is None:
        return "never reached"
    symbol, proximity = proximity_symbol(analysis.plan, "⁺"), analysis.proximity(after)
    relation = " ≤ τ" if proximity <= tau else " > τ" if proximity > tau else ""
    return f"μ⁺ = {number(after.mu)},  {symbol} = {brief(proximity)}{relation}"
