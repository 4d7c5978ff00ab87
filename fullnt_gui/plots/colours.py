"""Colours by meaning, and the colours of a heat map.

The main inks follow Okabe and Ito's palette, which colour-blind readers can tell apart.
"""

import colorsys
import math
from enum import Enum
from typing import NamedTuple

import numpy as np

from fullnt_gui.plots.scales import LINEAR, Ticks
from fullnt_gui.text.notation import power_of_ten
from solver_core.linalg import Array, largest_entry

COLOURINGS = ("automatic", "linear", "logarithmic")
_PALEST = 0.03  # the share of the strongest colour that can just be told from the ground
_LARGEST_SAMPLE = 20_000


class Ink(Enum):
    """Each ink has a colour for a light background and one for a dark background."""

    PRIMAL = ("#0072b2", "#56b4e9")  # X, r_p, C•X
    DUAL = ("#d55e00", "#f0a030")  # y, S, R_d, bᵀy
    GAP = ("#00876a", "#35c9a0")
    V = ("#a2478a", "#e09ac4")
    STEP = ("#7a6a00", "#e6dc5a")
    SKY = ("#3aa0dc", "#7cc4ff")
    SHADE = ("#1f74b8", "#1f4a78")  # of a body, with the light on it and its edges
    LIGHT = ("#f4fbff", "#8ccbff")
    EDGE = ("#14548a", "#b8e0ff")
    VIOLET = ("#5b3fd0", "#a99bff")  # these four are only for methods
    LEAF = ("#4c9a1a", "#8fd460")
    GRAPHITE = ("#3a3a3a", "#b0b0b0")
    CRIMSON = ("#c4123f", "#ff6b81")
    TEXT = ("#1c2128", "#e6e9ee")
    FAINT = ("#636c76", "#9aa4b0")
    GRID = ("#e9ecf0", "#2c323a")
    PAPER = ("#ffffff", "#1b1f24")
    GOOD = ("#00715a", "#4fd6b0")
    BAD = ("#b3400a", "#ff9d70")

    def colour(self, is_dark: bool) -> str:
        return self.value[is_dark]


class Shade(NamedTuple):
    """A shade is an ink made stronger (up to 1) or paler (down to −1) against the background."""

    ink: Ink
    strength: float

    def colour(self, is_dark: bool) -> str:
        rgb = (part / 255 for part in bytes.fromhex(self.ink.colour(is_dark)[1:]))
        hue, lightness, saturation = colorsys.rgb_to_hls(*rgb)
        palest, strongest = (0.36, 0.86) if is_dark else (0.68, 0.16)
        lightness += abs(self.strength) * ((strongest if self.strength > 0 else palest) - lightness)
        shaded = colorsys.hls_to_rgb(
            hue, lightness, saturation * (1 + 0.25 * min(0, self.strength))
        )
        return "#" + bytes(round(255 * part) for part in shaded).hex()


Colour = Ink | Shade

# A run has its method's colour everywhere, in the order of their table. None is that of a set,
# a path or a step.
METHOD_INKS = (Ink.V, Ink.VIOLET, Ink.LEAF, Ink.GRAPHITE, Ink.CRIMSON)


def signed_colours(is_dark: bool) -> tuple[str, ...]:
    """Return evenly spaced colours from most negative to most positive. Zero is the background."""
    if is_dark:
        return ("#d9c8ff", "#7f62c4", Ink.PAPER.colour(True), "#2a9688", "#b4f2e0")
    return ("#4b2a8a", "#a58fd2", Ink.PAPER.colour(False), "#5fb8aa", "#00564d")


class ColourScale(NamedTuple):
    size: float  # the size of the entries with the strongest colour
    decades: int = 0  # how far below that size colours reach; 0 for a linear scale
    rounding: float = 0.0  # entries up to this size cannot be told from 0

    @classmethod
    def fitted(
        cls, values: Array, colouring: str = "linear", rounding: float = 0.0
    ) -> "ColourScale":
        """Fit a scale. `automatic` is logarithmic where a linear one would hide most entries."""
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
        """Map values to places on the colour bar, from −1 to 1."""
        if not self.decades:
            return values / self.size
        sizes = np.maximum(np.abs(values) / self.size, 10.0**-self.decades)
        return np.asarray(np.sign(values) * (1 + np.log10(sizes) / self.decades))

    def ticks(self) -> Ticks:
        """Return the ticks of a colour bar that runs from −1 to 1."""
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
