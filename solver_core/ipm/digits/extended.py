"""Arrays of long fixed-point numbers, whose products run at the speed of BLAS.

A number is cut into limbs of 20 bits, each held in a double. A matrix product of two limbs then
has no rounding at all, so a long product is a few calls of `dgemm` and one pass of carries.
"""

import math
from collections.abc import Callable
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solver_core.errors import Breakdown
from solver_core.linalg import ROUNDOFF, Array, Decimals, largest_entry

Bilinear: TypeAlias = Callable[[Array, Array], Array]

LIMB_BITS = 20
_BASE = 2**LIMB_BITS
_MOST_TERMS = 2**14  # so many products of two limbs, each at most 2³⁸, add up exactly


class Extended(NamedTuple):
    """The array Σⱼ limbs[j]·2^(exponent + 20j), whose limbs are whole numbers of at most 2¹⁹.

    The true array is within 2^log_error of it in the Frobenius norm. Limbs below that are dropped.
    """

    limbs: Array
    exponent: int
    log_error: float = -math.inf

    @classmethod
    def of_decimals(cls, values: Decimals, exponent: int) -> "Extended":
        """Round the values down to multiples of 2^exponent, for a negative exponent."""
        used = np.flatnonzero(values.astype(bool))
        ratios = (value.as_integer_ratio() for value in values.ravel()[used])
        whole = np.array([(above << -exponent) // below for above, below in ratios], object)
        limbs = np.zeros(
            (int(np.abs(whole).max(initial=0)).bit_length() // LIMB_BITS + 2, len(whole))
        )
        for limb in limbs[:-1]:
            limb[:], whole = whole & (_BASE - 1), whole >> LIMB_BITS
        limbs[-1] = whole
        log_error = exponent + _log_root_size(values)
        every = np.zeros((len(limbs), values.size))
        every[:, used] = limbs
        return _normalised(every.reshape(len(limbs), *values.shape), exponent, log_error)

    @classmethod
    def near(cls, values: Array, bits: float) -> "Extended":
        """Return an exact array that has at least these leading bits of the largest value."""
        count = math.ceil((bits + 1) / LIMB_BITS)
        top = math.frexp(largest_entry(values))[1] + 1
        rest, limbs = np.ldexp(values, -top), np.empty((count, *values.shape))
        for limb in limbs[::-1]:
            rest *= _BASE
            rest -= np.rint(rest, out=limb)
        return cls(limbs, top - count * LIMB_BITS)

    def times(self, factor: "Extended", product: Bilinear, terms: int, gain: float) -> "Extended":
        """Multiply by an exact array. `product` takes all of these limbs and one of the factor's.

        Each entry of a product is a sum of so many `terms`, and `gain` bounds the factor's norm.
        """
        count = len(self.limbs)
        if terms * min(count, len(factor.limbs)) > _MOST_TERMS:
            raise Breakdown("the data spans too many orders of magnitude")
        part = product(self.limbs, factor.limbs[0])
        total = np.empty((count + len(factor.limbs) + 1, *part.shape[1:]))
        total[:count], total[count:] = part, 0.0
        for shift in range(1, len(factor.limbs)):
            total[shift : shift + count] += product(self.limbs, factor.limbs[shift])
        return _normalised(total, self.exponent + factor.exponent, self.log_error + math.log2(gain))

    def scaled(self, power_of_two: int) -> "Extended":
        return Extended(self.limbs, self.exponent + power_of_two, self.log_error + power_of_two)

    def rounded(self, scale: float = 1.0) -> Array:
        """Return the doubles nearest to the array times `scale`, to within `relative_rounding`."""
        mantissa, power = math.frexp(scale)
        count = len(self.limbs)
        weights = np.ldexp(mantissa, self.exponent + power + LIMB_BITS * np.arange(count))
        return (weights @ self.limbs.reshape(count, -1)).reshape(self.limbs.shape[1:])

    @property
    def relative_rounding(self) -> float:
        """The sizes of a number's limbs add up to about three times its own, at most."""
        return 2 * (len(self.limbs) + 1) * ROUNDOFF

    def integers(self) -> NDArray[Any]:
        """Return the array in units of 2^exponent, as Python's integers."""
        limbs = self.limbs.astype(np.int64)
        total = np.zeros(limbs.shape[1:], object)
        for start in reversed(range(0, len(limbs), 3)):  # three limbs fit into 64 bits
            word = sum(limb << LIMB_BITS * j for j, limb in enumerate(limbs[start : start + 3]))
            total = (total << 3 * LIMB_BITS) + np.asarray(word).astype(object)
        return total

    def decimals(self) -> Decimals:
        """Return the array at the precision of the current decimal context."""
        return self.integers() * np.array(Decimal(2) ** self.exponent)


def norm_bound(matrices: Array) -> float:
    """Bound the 2-norms of a stack of matrices M from above, by ‖M‖⁴ ≤ ‖(MᵀM)²‖_F."""
    size = largest_entry(matrices)
    gram = (matrices.mT / size) @ (matrices / size)
    square = gram @ gram
    return 1.001 * size * float((square * square).sum(axis=(-2, -1)).max()) ** 0.125


def _log_root_size(values: Array) -> float:
    return math.log2(max(1, values.size)) / 2


def _normalised(limbs: Array, exponent: int, log_error: float) -> Extended:
    """Pass the carries on, in place, and drop the limbs that are zero or are lost in the error."""
    flat, spread = limbs.reshape(len(limbs), -1), _log_root_size(limbs[0])
    carry = np.empty(flat.shape[1])
    for limb, above in pairwise(flat):
        np.rint(np.multiply(limb, 1 / _BASE, out=carry), out=carry)
        above += carry
        carry *= _BASE
        limb -= carry
    end = len(limbs)
    while end > 1 and not flat[end - 1].any():
        end -= 1
    lost = int(min(end - 1, max(0, log_error - 3 - spread - exponent) // LIMB_BITS))
    if lost:  # they come to less than an eighth of the error, which is 0.17 bits
        log_error += 0.17
    return Extended(limbs[lost:end], exponent + lost * LIMB_BITS, log_error)
