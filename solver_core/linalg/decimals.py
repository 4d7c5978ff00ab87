"""What the decimal digits of a double say of where it came from."""

import numpy as np

from solver_core.linalg.arrays import Array, Mask

_MOST_TYPED_DIGITS = 15
_LARGEST_EXACT_POWER = 22  # of ten, in double precision


def shortened(values: Array) -> Array:
    """Round the values to as many digits as a double always holds."""
    sizes = np.where(values == 0, 1.0, np.abs(values))
    places = _MOST_TYPED_DIGITS - 1 - np.floor(np.log10(sizes))
    is_plain = (places >= 0) & (places <= _LARGEST_EXACT_POWER)
    powers = 10.0 ** np.where(is_plain, places, 0)
    rounded = np.rint(values * powers) / powers
    rounded[~is_plain] = [float(f"{x:.{_MOST_TYPED_DIGITS}g}") for x in values[~is_plain]]
    return rounded


def is_computed(values: Array) -> Mask:
    """Mark the doubles that were probably computed, since their shortest decimals are so long.

    A whole number that double precision holds exactly never counts as computed.
    """
    is_long = (values != np.rint(values)) | (np.abs(values) > 2.0**53)
    is_long[is_long] = shortened(values[is_long]) != values[is_long]
    return is_long
