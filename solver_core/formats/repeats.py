"""Entries that a text file gives more than once."""

from collections.abc import Callable

import numpy as np

from solver_core.errors import InputError
from solver_core.problem import Entries


def without_mirrored_repeats(entries: Entries, line_of: Callable[[int], int]) -> Entries:
    """An equal mirrored pair counts once. Any other repeat is refused, as tools disagree on it."""
    matrices, rows, columns, values = entries
    low, high = np.minimum(rows, columns), np.maximum(rows, columns)
    cells = low * (high.max(initial=0) + 1) + high
    order = np.lexsort((cells, matrices))
    is_repeat = (np.diff(cells[order]) == 0) & (np.diff(matrices[order]) == 0)
    first, second = order[:-1][is_repeat], order[1:][is_repeat]
    is_mirror = (rows[first] != rows[second]) & (values[first] == values[second])
    is_bad = ~is_mirror | np.isin(first, second)  # the latter: given three times
    if is_bad.any():
        bad = int(is_bad.argmax())
        one, other = int(first[bad]), int(second[bad])
        raise InputError(
            f"lines {line_of(one)} and {line_of(other)} give the same entry, as {values[one]:.12g} "
            f"and {values[other]:.12g}. Some tools add repeats and some keep the last, so merge "
            "the two lines into one"
        )
    is_kept = np.ones(len(values), bool)
    is_kept[second] = False
    return Entries(matrices, low, high, values).select(is_kept)
