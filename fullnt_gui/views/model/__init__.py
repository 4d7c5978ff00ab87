"""The Model tab."""

from fullnt_gui.views.model.view import ModelView

__all__ = ["ModelView"]
