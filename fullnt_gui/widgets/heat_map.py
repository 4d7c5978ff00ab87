"""The part of a heat map that is in view, as an image."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QImage

from fullnt_gui.plots.colour_scale import ColourScale
from fullnt_gui.plots.description import Range
from fullnt_gui.plots.display_list import pooled
from fullnt_gui.plots.palette import signed_colours
from solver_core.algebra import Array

_SHADES = 255  # odd, so that zero has just the colour of the ground


class HeatMapImage(NamedTuple):
    image: QImage
    x: Array  # the positions of its left and right edges
    y: Array  # and of its top and bottom


def heat_map_image(
    values: Array, scale: ColourScale, ranges: tuple[Range, Range], most_cells: int, is_dark: bool
) -> HeatMapImage:
    columns, rows = (
        np.clip([int(low - 0.5), int(high + 0.5)], [0, 1], [length - 1, length])
        for (low, high), length in zip(ranges, values.shape[::-1], strict=True)
    )
    shares = np.nan_to_num(scale.shares(pooled(values[slice(*rows), slice(*columns)], most_cells)))
    shades = ((shares + 1) * (_SHADES / 2)).clip(0, _SHADES - 1).astype(np.intp)
    pixels = _colour_table(is_dark)[shades].tobytes()
    height, width = shades.shape
    image = QImage(pixels, width, height, QImage.Format.Format_RGBX8888).copy()
    return HeatMapImage(image, columns + 0.5, rows + 0.5)


@cache
def colour_map(is_dark: bool) -> pg.ColorMap:
    return pg.ColorMap(None, signed_colours(is_dark))


@cache
def _colour_table(is_dark: bool) -> Array:
    return colour_map(is_dark).getLookupTable(nPts=_SHADES, alpha=True)
