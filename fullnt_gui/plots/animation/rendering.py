"""Draw a sequence's keyframes, all in one layout, and write them."""

import gc
import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from fullnt_gui.plots.animation.formats import Frames, check_animation, write_frames
from fullnt_gui.plots.animation.keyframes import Keyframes
from fullnt_gui.plots.description import PAGE_WIDTH, SLIDE_WIDTH
from fullnt_gui.plots.sequence import PlotSequence
from solver_core.progress import Progress, unobserved

_TWO_COLUMNS = 9.0  # inches
_DPI = 120
_CHOSEN, _DRAWN = 0.25, 0.9  # shares of the work


def write_animation(
    path: Path, sequence: PlotSequence, caption: str, progress: Progress = unobserved
) -> int:
    """Write the file, and return the number of frames. The caption may be the user's text."""
    check_animation(path)
    keyframes = Keyframes(sequence, lambda share: progress(_CHOSEN * share))
    pictures: list[bytes] = []
    for picture in _pictures(keyframes, caption, sequence.label):
        pictures.append(picture)
        progress(_CHOSEN + (_DRAWN - _CHOSEN) * len(pictures) / len(keyframes.iterations))
    write_frames(
        path, Frames(caption, pictures), lambda share: progress(_DRAWN + (1 - _DRAWN) * share)
    )
    return len(pictures)


def _pictures(keyframes: Keyframes, caption: str, label: Callable[[int], str]) -> Iterator[bytes]:
    """Yield each frame as PNG. The axes stay where they fit in the first, middle and last frame."""
    from fullnt_gui.plots.figure.page import draw_figure, figure_style, legend_shape

    iterations = keyframes.iterations
    count = sum(plot.pseudocode is None for plot in keyframes.plots(iterations[-1]))
    width, columns = {1: (PAGE_WIDTH, 1), 3: (SLIDE_WIDTH, 3)}.get(count, (_TWO_COLUMNS, 2))
    lines = max((legend_shape(each, width / columns)[0] for each in keyframes.legends), default=0)
    layouts = []
    for k in sorted({iterations[0], iterations[len(iterations) // 2], iterations[-1]}):
        plots = keyframes.plots(k)
        with figure_style():
            template = draw_figure(plots, caption, width, lines)
            template.draw_without_rendering()
        layouts.append([ax.get_position(original=True).extents for ax in template.axes])
    low, high = np.max(layouts, axis=0)[:, :2], np.min(layouts, axis=0)[:, 2:]

    def picture(k: int) -> bytes:
        plots, stream = keyframes.plots(k), io.BytesIO()
        with figure_style():
            figure = draw_figure(plots, caption, width, lines)
            figure.set_layout_engine(None)
            figure.set_size_inches(*template.get_size_inches())
            if caption:
                figure.texts[0].set_position(template.texts[0].get_position())
            figure.text(0.99, 0.008, label(k), ha="right", va="bottom", weight="bold")
            for ax, place in zip(figure.axes, np.hstack([low, high - low]), strict=True):
                ax.set_position(place)
            figure.savefig(stream, format="png", dpi=_DPI, pil_kwargs={"compress_level": 1})
        return stream.getvalue()

    for k in iterations:
        with _garbage_collected_after():
            png = picture(k)
        yield png


@contextmanager
def _garbage_collected_after() -> Iterator[None]:
    """Collect a figure's cycles at once, since a later full collection would freeze the window."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.collect(1)
        if was_enabled:
            gc.enable()
