"""Scales on which both the paper's cautious step and a bold one can be seen."""

import math
from dataclasses import dataclass

import numpy as np

from fullnt_gui.plots.scales import Logarithmic, Scale, Ticks
from fullnt_gui.text.notation import number
from solver_core.explain.step_analysis import expit, logit
from solver_core.linalg import Array


def _spaced(scale: Scale, values: list[float], low: float, high: float, most: int) -> Ticks:
    """Make ticks of the values that have room, preferring those that come first."""
    ticks: Ticks = []
    for value, at in zip(values, scale.position(np.array(values)).tolist(), strict=True):
        if low <= at <= high and all(
            abs(at - other) * most > 0.6 * (high - low) for other, _ in ticks
        ):
            ticks.append((at, number(value, 7)))
    return sorted(ticks) if len(ticks) > 1 else Scale.ticks(scale, low, high, most)


class Logit(Scale):
    """This scale for a share is logarithmic towards 0 and towards 1."""

    def position(self, values: Array) -> Array:
        return logit(values)

    def value(self, position: float) -> float:
        return float(expit(position))

    def ticks(self, low: float, high: float, most: int) -> Ticks:
        powers = [10.0**-power for power in range(1, 13)]
        values = [0.5, *powers, *(1 - power for power in powers[:6]), 0.25, 0.75, 0.03, 0.97]
        return _spaced(self, values, low, high, most)


@dataclass(frozen=True)
class AroundOne(Scale):
    """This scale is linear within `unit` of 1, and logarithmic further off."""

    unit: float

    def position(self, values: Array) -> Array:
        return np.arcsinh((values - 1) / self.unit)

    def value(self, position: float) -> float:
        return 1 + self.unit * math.sinh(max(-300.0, min(300.0, position)))

    def ticks(self, low: float, high: float, most: int) -> Ticks:
        offsets = [0.2, *(10.0**-power for power in range(1, 7)), 0.5, 0.05, 0.02]
        near = [1 + sign * offset for offset in offsets for sign in (1, -1)]
        far = [sign * 10.0**power for power in range(1, 13) for sign in (1, -1)]
        return _spaced(self, [1, 0, 2, *far, *near, 5, 3, -1, -3], low, high, most)


class Decades(Logarithmic):
    """This logarithmic scale has plain numbers, since only a few decades around 1 are in view."""

    def ticks(self, low: float, high: float, most: int) -> Ticks:
        return [(at, number(self.value(at), 6)) for at, _ in super().ticks(low, high, most)]


@dataclass(frozen=True)
class NamedPositions(Scale):
    """This scale has a name at each whole number from `first`, and short ones for a narrow plot."""

    first: int
    names: list[str]
    short_names: list[str]

    def ticks_across(self, low: float, high: float, characters: float) -> Ticks:
        has_room = characters >= 0.9 * max(map(len, self.names)) * (high - low)
        names = enumerate(self.names if has_room else self.short_names, self.first)
        return [(at, name) for at, name in names if name and low <= at <= high]


LOGIT, DECADES = Logit(), Decades()
