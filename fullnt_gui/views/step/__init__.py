"""The Step tab."""

from fullnt_gui.views.step.view import StepView

__all__ = ["StepView"]
