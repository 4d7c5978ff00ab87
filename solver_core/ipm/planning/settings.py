"""What the user may choose."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any

from solver_core.errors import InputError, UnknownSetting
from solver_core.ipm.methods import (
    METHODS,
    check_direction,
    check_kernel,
    check_proximity,
    function_of,
)

DEFAULT_EPS = {"absolute": 1e-6, "relative": 1e-7}
MOST_ORDER, MOST_DIGITS = 16, 100
_OPEN_RANGES = {"theta": (0, 1), "tau": (0, 1), "zeta": (1e-100, 1e100), "eps": (0, math.inf)}


@dataclass(frozen=True)
class Settings:
    """A setting that is None asks for the method's default. Formulas are kept as text."""

    method: str = "adaptive"
    kernel: str | None = None
    theta: float | str | None = None
    tau: float | str | None = None
    zeta: float | None = None
    eps: float | None = None
    stop: str | None = None
    max_iter: int | None = None
    order: int | None = None
    digits: int | None = None
    direction: str | None = None
    proximity: str | None = None

    @classmethod
    def of(cls, method: str, settings: Mapping[str, Any]) -> "Settings":
        known = [field.name for field in fields(cls) if field.name != "method"]
        if unknown := [name for name in settings if name not in known]:
            raise UnknownSetting(
                f"there is no setting {unknown[0]!r}; the settings are {', '.join(known)}"
            )
        return cls(method, **settings)

    def __post_init__(self) -> None:
        _check_choice("method", self.method, tuple(METHODS))
        for name in (field.name for field in fields(self)):
            if getattr(self, name) is not None and not METHODS[self.method].accepts(name):
                users = " and ".join(key for key, method in METHODS.items() if method.accepts(name))
                raise InputError(
                    f"the method {self.method} does not use {name}; only {users} can use it"
                )
        if self.stop is not None:
            _check_choice("stop", self.stop, tuple(DEFAULT_EPS))
        self._check_variant()
        for name in _OPEN_RANGES:
            value = getattr(self, name)
            if name in ("theta", "tau") and isinstance(value, str):
                if (function := function_of(name, value)).used:
                    object.__setattr__(self, name, " ".join(value.split()))
                    continue
                value = float(function(n=1))
            if value is not None:
                object.__setattr__(self, name, self._in_range(name, value))
        if self.max_iter is not None:
            if not (isinstance(self.max_iter, Integral) and self.max_iter >= 0):
                raise InputError(f"max_iter must be a whole number ≥ 0, not {self.max_iter!r}")
            object.__setattr__(self, "max_iter", int(self.max_iter))
        for name, most in (("order", MOST_ORDER), ("digits", MOST_DIGITS)):
            if (value := getattr(self, name)) is not None:
                if not (isinstance(value, Integral) and 1 <= int(value) <= most):
                    wanted = f"a whole number from 1 to {most}"
                    raise InputError(f"{name} must be {wanted}, not {value!r}")
                object.__setattr__(self, name, int(value))
        if self.digits and (self.eps or self.stop == "absolute"):
            raise InputError("digits sets ε and the relative stopping rule, so leave those out")

    def _check_variant(self) -> None:
        if self.kernel is not None and self.direction is not None:
            raise InputError("give a kernel or a direction, not both: a kernel ψ sets R = −ψ′(v)")
        checks = {
            "kernel": check_kernel,
            "direction": check_direction,
            "proximity": check_proximity,
        }
        for name, check in checks.items():
            if (text := getattr(self, name)) is None:
                continue
            if not isinstance(text, str):
                raise InputError(f"{name} must be a formula, written as text, not {text!r}")
            object.__setattr__(self, name, text := " ".join(text.split()))
            check(text)  # type: ignore[operator]

    def _in_range(self, name: str, value: Any, remark: str = "") -> float:
        low, high = _OPEN_RANGES[name]
        if name == "tau" and self.proximity is not None:
            high = math.inf  # only the paper's δ must stay below 1
        if not (isinstance(value, Real) and low < float(value) < high):
            wanted = "positive" if high == math.inf else f"strictly between {low:g} and {high:g}"
            raise InputError(f"{name} must be a number, {wanted}, not {value!r}{remark}")
        if name == "theta" and float(value) < 1e-12:
            raise InputError(f"theta = {value:g} is lost in rounding{remark}; use at least 1e-12")
        return float(value)

    def value_for(self, name: str, n: int) -> float | None:
        """Return θ or τ for a problem of order n, or None if it is left to the method."""
        if not isinstance(given := getattr(self, name), str):
            return given
        value = float(function_of(name, given)(n=n))
        return self._in_range(name, value, f", which {given} gives for n = {n}")


def _check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
