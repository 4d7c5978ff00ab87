"""A model's literals as they come from an archive, checked before any of them is believed."""

import re
from typing import Any

import numpy as np

from solver_core.cones import block_starts
from solver_core.linalg import Mask
from solver_core.problem.conic import Literals, nearest_double

# The lengths bound the work that it takes to make a fraction of a text.
_TEXT = re.compile(
    r"[-+]?(?:[0-9]{1,2400}/[1-9][0-9]{0,2399}"
    r"|(?=\.?[0-9])[0-9]{0,2400}(?:\.[0-9]{0,2400})?(?:[eE][-+]?0{0,1100}[0-9]{1,4})?)"
)


def standard_literals(arrays: list[Any], block_sizes: list[int], m: int) -> Literals:
    """Check the places, values and texts of the literals of a model in standard form."""
    literals = _checked(arrays, axes=3, kinds="f")
    matrices, rows, columns = literals.places.T
    starts = block_starts(block_sizes)
    block = np.searchsorted(starts, rows, side="right") - 1
    is_entry = (rows >= 0) & (rows <= columns) & (columns < starts.take(block + 1, mode="clip"))
    is_entry &= (rows == columns) | (np.take(block_sizes, block, mode="clip") > 0)
    is_in_b = (matrices > 0) & (rows == -1) & (columns == -1)
    _require((is_entry | is_in_b) & (matrices >= 0) & (matrices <= m))
    return literals


def program_literals(arrays: list[Any], height: int, width: int, is_complex: bool) -> Literals:
    """Check the places, values and texts of the literals of a program, whose G has this shape."""
    literals = _checked(arrays, axes=2, kinds="fc" if is_complex else "f")
    _require((literals.places >= 0) & (literals.places <= [height, width]))
    return literals


def _checked(arrays: list[Any], axes: int, kinds: str) -> Literals:
    places, values, texts = arrays
    _require(places.dtype.kind == "i" and values.dtype.kind in kinds and texts.dtype.kind == "S")
    _require(values.ndim == 1 and texts.shape == values.shape)
    _require(places.shape == (len(values), axes))
    _require(np.isfinite(values))
    _require(np.diff(places[np.lexsort(places.T)], axis=0).any(axis=1))
    has_text = texts != b""
    written = [text.decode("ascii", "replace") for text in texts[has_text].tolist()]
    _require(all(map(_TEXT.fullmatch, written)))
    _require(values[has_text] == [nearest_double(text) for text in written])
    return Literals(places.astype(np.intp), values.astype(np.result_type(values, float)), texts)


def _require(holds: Mask | bool) -> None:
    if not np.all(holds):
        raise ValueError("the model's exact numbers do not fit the problem")
