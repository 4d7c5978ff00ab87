"""One step in words and three pictures."""

from fullnt_gui.plots.step.analysis import StepAnalyser, StepAnalysis, breaks_off
from fullnt_gui.plots.step.sequence import step_plots, step_sequence

__all__ = ["StepAnalyser", "StepAnalysis", "breaks_off", "step_plots", "step_sequence"]
