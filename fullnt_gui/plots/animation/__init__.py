"""A view over a whole run, as a GIF, an HTML page or an MP4 file."""

from fullnt_gui.plots.animation.formats import ANIMATION_SUFFIXES, check_animation
from fullnt_gui.plots.animation.rendering import write_animation

__all__ = ["ANIMATION_SUFFIXES", "check_animation", "write_animation"]
