"""Numbers that carry their first two derivatives through a formula, by the chain rule."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Rule = tuple[Callable[[Any], Any], Callable[[Any, Any], tuple[Any, Any]]]

# Each function f, and its f′ and f″ as functions of x and f(x).
FUNCTIONS: dict[str, Rule] = {
    "log": (np.log, lambda x, f: (1 / x, -1 / x**2)),
    "exp": (np.exp, lambda x, f: (f, f)),
    "sqrt": (np.sqrt, lambda x, f: (0.5 / f, -0.25 / (x * f))),
    "sin": (np.sin, lambda x, f: (np.cos(x), -f)),
    "cos": (np.cos, lambda x, f: (-np.sin(x), -f)),
    "tan": (np.tan, lambda x, f: (1 + f**2, 2 * f * (1 + f**2))),
    "cot": (lambda x: 1 / np.tan(x), lambda x, f: (-1 - f**2, 2 * f * (1 + f**2))),
    "sec": (lambda x: 1 / np.cos(x), lambda x, f: (f * np.tan(x), f * (2 * f**2 - 1))),
    "csc": (lambda x: 1 / np.sin(x), lambda x, f: (-f / np.tan(x), f * (2 * f**2 - 1))),
    "asin": (np.arcsin, lambda x, f: ((1 - x**2) ** -0.5, x * (1 - x**2) ** -1.5)),
    "acos": (np.arccos, lambda x, f: (-((1 - x**2) ** -0.5), -x * (1 - x**2) ** -1.5)),
    "atan": (np.arctan, lambda x, f: (1 / (1 + x**2), -2 * x / (1 + x**2) ** 2)),
    "sinh": (np.sinh, lambda x, f: (np.cosh(x), f)),
    "cosh": (np.cosh, lambda x, f: (np.sinh(x), f)),
    "tanh": (np.tanh, lambda x, f: (np.cosh(x) ** -2, -2 * f * np.cosh(x) ** -2)),
}


@dataclass(frozen=True, slots=True)
class Jet:
    """A function's value, slope and curvature, at one point or at each of an array."""

    value: Any
    slope: Any = 0.0
    curvature: Any = 0.0

    __array_ufunc__ = None  # so that NumPy's numbers leave their operators to ours

    @staticmethod
    def of(x: Any) -> "Jet":
        """A plain number is a constant function."""
        return x if isinstance(x, Jet) else Jet(x)

    def _composed(self, value: Any, slope: Any, curvature: Any) -> "Jet":
        """Return f of this function, given f, f′ and f″ at its value."""
        return Jet(value, slope * self.slope, curvature * self.slope**2 + slope * self.curvature)

    def __neg__(self) -> "Jet":
        return Jet(-self.value, -self.slope, -self.curvature)

    def __add__(self, other: Any) -> "Jet":
        other = Jet.of(other)
        return Jet(
            self.value + other.value, self.slope + other.slope, self.curvature + other.curvature
        )

    def __sub__(self, other: Any) -> "Jet":
        return self + -other

    def __rsub__(self, other: Any) -> "Jet":
        return -self + other

    def __mul__(self, other: Any) -> "Jet":
        f, g = self, Jet.of(other)
        curvature = f.curvature * g.value + 2 * f.slope * g.slope + f.value * g.curvature
        return Jet(f.value * g.value, f.slope * g.value + f.value * g.slope, curvature)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Any) -> "Jet":
        f, g = self, Jet.of(other)
        value = f.value / g.value
        slope = (f.slope - value * g.slope) / g.value
        return Jet(
            value, slope, (f.curvature - 2 * slope * g.slope - value * g.curvature) / g.value
        )

    def __rtruediv__(self, other: Any) -> "Jet":
        return Jet(other) / self

    def __pow__(self, p: Any) -> "Jet":
        if isinstance(p, Jet):
            return applied("exp", p * applied("log", self))
        x = self.value  # A zero factor is kept from the infinite power of x = 0.
        slope = p * x ** (p - 1) if p != 0 else 0.0
        return self._composed(x**p, slope, p * (p - 1) * x ** (p - 2) if p not in (0, 1) else 0.0)

    def __rpow__(self, base: Any) -> "Jet":
        value, logarithm = base**self.value, np.log(base)
        return self._composed(value, value * logarithm, value * logarithm**2)


def applied(name: str, x: Any) -> Any:
    """Apply one of `FUNCTIONS` to numbers, or to a `Jet`."""
    function, derivatives = FUNCTIONS[name]
    if not isinstance(x, Jet):
        return function(x)
    value = function(x.value)
    return x._composed(value, *derivatives(x.value, value))
