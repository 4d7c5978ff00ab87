"""How the entries of a heat map become colours."""

import math
from typing import NamedTuple

import numpy as np

from fullnt_gui.plots.notation import power_of_ten
from fullnt_gui.plots.scales import LINEAR, Ticks
from solver_core.algebra import Array, largest_entry

COLOURINGS = ("automatic", "linear", "logarithmic")
_PALEST = 0.03  # the share of the strongest colour that can just be told from the ground
_LARGEST_SAMPLE = 20_000


class ColourScale(NamedTuple):
    size: float  # of the entries with the strongest colour
    decades: int = 0  # below that size at which colour ends; 0 for a linear scale
    rounding: float = 0.0  # entries up to this size cannot be told from 0

    @classmethod
    def fitted(
        cls, values: Array, colouring: str = "linear", rounding: float = 0.0
    ) -> "ColourScale":
        """`automatic` is logarithmic where a linear scale would hide most nonzero entries."""
        size = largest_entry(values) or 1.0
        if colouring == "linear":
            return cls(size, 0, rounding)
        sizes = np.abs(values[(values > rounding) | (values < -rounding)])
        sizes = sizes[:: 1 + len(sizes) // _LARGEST_SAMPLE] if len(sizes) else np.array([size])
        small, typical = np.quantile(sizes, (0.1, 0.5)).tolist()
        if colouring == "automatic" and typical > _PALEST * size:
            return cls(size, 0, rounding)
        return cls(size, max(2, math.ceil(math.log10(size) - math.log10(small) + 0.5)), rounding)

    def shares(self, values: Array) -> Array:
        """From −1 to 1."""
        if not self.decades:
            return values / self.size
        sizes = np.maximum(np.abs(values) / self.size, 10.0**-self.decades)
        return np.asarray(np.sign(values) * (1 + np.log10(sizes) / self.decades))

    def ticks(self) -> Ticks:
        """Of a colour bar from −1 to 1."""
        if not self.decades:
            return [(at / self.size, label) for at, label in LINEAR.ticks(-self.size, self.size, 7)]
        top, step = math.floor(math.log10(self.size)), math.ceil(self.decades / 3)
        powers = range(top, top - self.decades, -step)
        shares = self.shares(10.0 ** np.array(powers)).tolist()
        return [(0.0, "0")] + [
            (sign * share, prefix + power_of_ten(power))
            for power, share in zip(powers, shares, strict=True)
            for sign, prefix in ((1, ""), (-1, "−"))
            if share > 0.2
        ]
