"""A vector's entries against their index."""

import numpy as np

from fullnt_gui.plots.description import Dots, Mark, Range, Series
from fullnt_gui.plots.palette import Ink
from solver_core.algebra import Array

_MOST_DOTS = 600


def index_range(count: int) -> Range:
    return 0.5 - 0.02 * count, 0.5 + 1.02 * max(count, 1)


def vector_mark(label: str, ink: Ink, values: Array, is_hollow: bool = False) -> Mark:
    x = np.arange(1.0, len(values) + 1)
    if len(values) > _MOST_DOTS:
        return Series(label, ink, object(), x, values, width=1.0)
    return Dots(label, ink, x, values, 7.0 if len(values) <= 40 else 3.5, is_hollow)
