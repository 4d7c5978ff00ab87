"""Colours by meaning. They are after Okabe and Ito, and so safe for the colour-blind."""

import colorsys
from enum import Enum
from typing import NamedTuple


class Ink(Enum):
    """Each on a light and on a dark ground."""

    PRIMAL = ("#0072b2", "#56b4e9")  # X, r_p, C•X
    DUAL = ("#d55e00", "#f0a030")  # y, S, R_d, bᵀy
    GAP = ("#00876a", "#35c9a0")
    V = ("#a2478a", "#e09ac4")
    STEP = ("#7a6a00", "#e6dc5a")
    SKY = ("#3aa0dc", "#7cc4ff")
    SHADE = ("#1f74b8", "#1f4a78")  # of a body, with the light on it and its edges
    LIGHT = ("#f4fbff", "#8ccbff")
    EDGE = ("#14548a", "#b8e0ff")
    TEXT = ("#1c2128", "#e6e9ee")
    FAINT = ("#636c76", "#9aa4b0")
    GRID = ("#e9ecf0", "#2c323a")
    PAPER = ("#ffffff", "#1b1f24")
    GOOD = ("#00715a", "#4fd6b0")
    BAD = ("#b3400a", "#ff9d70")

    def colour(self, is_dark: bool) -> str:
        return self.value[is_dark]


class Shade(NamedTuple):
    """An ink made stronger (up to 1) or paler (down to −1) against the ground."""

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

# Where runs are overlaid, colour tells the method, in the order of their table.
METHOD_INKS = (Ink.PRIMAL, Ink.DUAL, Ink.GAP, Ink.V, Ink.STEP, Ink.SKY)


def signed_colours(is_dark: bool) -> tuple[str, ...]:
    """Evenly spaced stops from most negative to most positive. Zero is the ground."""
    if is_dark:
        return ("#d9c8ff", "#7f62c4", Ink.PAPER.colour(True), "#2a9688", "#b4f2e0")
    return ("#4b2a8a", "#a58fd2", Ink.PAPER.colour(False), "#5fb8aa", "#00564d")
