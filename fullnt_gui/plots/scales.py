"""Axis scales. Both renderers draw on linear axes, with the positions and the ticks from here."""

import math

import numpy as np

from fullnt_gui.text.notation import number, power_of_ten
from solver_core.linalg import Array

Ticks = list[tuple[float, str]]


def round_step(least: float) -> float:
    """Return the smallest of 1, 2, 5, 10, 20, … (or tenths of them) that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= least)


def _multiples(low: float, high: float, step: float) -> list[float]:
    return [
        i * step for i in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    ]


class Scale:
    """This base class is the linear scale."""

    is_whole = False  # only whole numbers lie on it

    def position(self, values: Array) -> Array:
        return values

    def place(self, value: float) -> float:
        """Return the position of one value."""
        return float(self.position(np.array(value)))

    def value(self, position: float) -> float:
        return position

    def ticks_across(self, low: float, high: float, characters: float) -> Ticks:
        """Return as many ticks as fit in a row of so many characters."""
        for most in range(max(2, int(characters / 7)), 0, -1):
            ticks = self.ticks(low, high, most)
            if len(ticks) * (2 + max((len(label) for _, label in ticks), default=0)) <= characters:
                break
        return ticks

    def ticks(self, low: float, high: float, most: int) -> Ticks:
        """Return about `most` pairs of a position and a label, between two positions."""
        low, high = self.value(low), self.value(high)
        if not high - low > max(1e-15 * abs(high), 1e-300):
            return []
        step, size = round_step((high - low) / most), max(abs(low), abs(high))
        values = _multiples(low, high, step)
        if size < 1e6 and (step >= 1e-4 or size >= 1e-2):
            decimals = max(0, -math.floor(math.log10(step) + 1e-9))
            labels = [f"{value + 0.0:.{decimals}f}".replace("-", "−") for value in values]
        else:
            labels = [number(value, math.ceil(math.log10(size / step)) + 1) for value in values]
        ticks = zip(self.position(np.array(values)).tolist(), labels, strict=True)
        return [tick for tick in ticks if math.isfinite(tick[0])]  # a scale may end at infinity


class Counting(Scale):
    is_whole = True

    def ticks(self, low: float, high: float, most: int) -> Ticks:
        step = round_step(max(1.0, (high - low) / most))
        return [(value, f"{value:,.0f}") for value in _multiples(max(0.0, low), high, step)]


class FromZero(Counting):
    """The first row or entry lies at position 1, as everywhere, but has the number 0."""

    def position(self, values: Array) -> Array:
        return values + 1

    def value(self, position: float) -> float:
        return position - 1

    def ticks(self, low: float, high: float, most: int) -> Ticks:
        return [(at + 1, label) for at, label in super().ticks(low - 1, high - 1, most)]


class Logarithmic(Scale):
    def position(self, values: Array) -> Array:
        return np.log10(np.where(values > 0, values, np.nan))

    def value(self, position: float) -> float:
        return float(10.0 ** min(300.0, position))

    def ticks(self, low: float, high: float, most: int) -> Ticks:
        if high - low < 1:
            return super().ticks(low, high, most)
        if high - low < 2.2:
            factors = (1, 2, 5) if 3 * (high - low) <= most else (1, 3)
            decades = range(max(-300, math.floor(low)), min(300, math.ceil(high)))
            values = [factor * 10.0**decade for decade in decades for factor in factors]
            return [(math.log10(v), number(v)) for v in values if low <= math.log10(v) <= high]
        step = math.ceil((high - low) / most)
        return [(power, power_of_ten(int(power))) for power in _multiples(low, high, step)]


class SignedLogarithmic(Scale):
    """The asinh scale is linear near zero, and logarithmic far from it for either sign."""

    def position(self, values: Array) -> Array:
        return np.arcsinh(values) / math.log(10)

    def value(self, position: float) -> float:
        return math.sinh(max(-300.0, min(300.0, position)) * math.log(10))

    def ticks(self, low: float, high: float, most: int) -> Ticks:
        step = math.ceil((high - low) / most)
        first = 0 if high - low < 0.45 * most else step
        labelled = {0.0: "0"}
        for power in range(first, min(300, math.ceil(max(-low, high))), step):
            label = "10" if power == 1 else power_of_ten(power)
            labelled |= {10.0**power: label, -(10.0**power): "−" + label}
        positions = self.position(np.array(list(labelled))).tolist()
        ticks = [
            tick
            for tick in zip(positions, labelled.values(), strict=True)
            if low <= tick[0] <= high
        ]
        if len(ticks) >= 2 and high - low > 1.2:
            return ticks
        spaced: Ticks = []
        for tick in super().ticks(low, high, most):
            if not spaced or tick[0] - spaced[-1][0] > 0.5 * (high - low) / most:
                spaced.append(tick)
        return spaced


class LogCounting(SignedLogarithmic):
    is_whole = True

    def ticks(self, low: float, high: float, most: int) -> Ticks:
        """Add ticks between the powers of ten below 100, where those alone would be too few."""
        for counts in (
            (0, 1, 2, 3, 5, 10, 20, 30, 50),
            (0, 1, 2, 5, 10, 20, 50),
            (0, 1, 3, 10, 30),
        ):
            spaced = zip(self.position(np.array(counts)).tolist(), map(str, counts), strict=True)
            ticks = [tick for tick in spaced if low <= tick[0] <= high]
            if self.value(high) < 100 and 2 <= len(ticks) <= most:
                return ticks
        return super().ticks(low, high, most)


LINEAR, LOG, SIGNED_LOG = Scale(), Logarithmic(), SignedLogarithmic()
COUNTING, LOG_COUNTING, FROM_ZERO = Counting(), LogCounting(), FromZero()
