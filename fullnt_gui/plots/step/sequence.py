"""The steps of a run, one to a frame."""

from fullnt_gui.plots.description import Plot
from fullnt_gui.plots.sequence import PlotSequence
from fullnt_gui.plots.step.analysis import StepAnalyser, StepAnalysis, breaks_off
from fullnt_gui.plots.step.directions import directions_plot
from fullnt_gui.plots.step.pseudocode import pseudocode_plot
from fullnt_gui.plots.step.spectrum import spectrum_plot
from fullnt_gui.plots.step.what_if import what_if_plot
from fullnt_gui.plots.step_choice import StepChoice
from solver_core.errors import InputError
from solver_core.progress import Check
from solver_core.record import Run
from solver_core.step_analysis import StepOptions


def step_plots(analysis: StepAnalysis, choice: StepChoice) -> list[Plot]:
    """Of the choice, only the phase counts: the rest went into the analysis."""
    plots = (directions_plot, spectrum_plot, what_if_plot, pseudocode_plot)
    return [plot(analysis, choice) for plot in plots]


def step_sequence(run: Run, check: Check) -> PlotSequence:
    """A step that failed at the end comes after the last iteration."""
    last_k = run.last_k

    def draw(k: int) -> list[Plot]:
        choice, cursor = StepChoice(is_ahead=k > last_k), min(k, last_k)
        analyser = StepAnalyser(run, run.iterate_at(choice.origin(run, cursor), check))
        return step_plots(analyser.analyse(choice, cursor, check), choice)

    try:
        has_failed = breaks_off(run, last_k) and bool(
            StepOptions(run.iterate_at(last_k, check), run.plan).trouble
        )
    except InputError:
        has_failed = False  # before it had a direction to show
    return PlotSequence(draw, range(min(1, last_k + has_failed), last_k + has_failed + 1))
