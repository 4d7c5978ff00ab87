"""The formulas that make a variant of the paper's method: a kernel, a direction and a proximity.

Each is a function of V's eigenvalues. V is diagonal in G's basis, so it acts entry by entry.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

import numpy as np

from solver_core.errors import InputError
from solver_core.expressions import RealFunction, quoted, real_function
from solver_core.linalg import Array

KERNELS = {"quadratic": "(t - 1)^2/2", "log": "(t^2 - 1)/2 - log(t)"}  # those that have a name
VARIABLES = {
    "kernel": ("t",),
    "direction": ("v", "theta", "n"),
    "proximity": ("v",),
    "theta": ("n",),
    "tau": ("n",),
}
_NEAR_ONE = 1 + np.array(sorted(range(-100, 101), key=abs)) / 1000  # the nearest come first
_AWAY_FROM_ONE = np.logspace(0, 4, 801)
_ROUNDING = 1e-10


def function_of(setting: str, text: str) -> RealFunction:
    """Parse the formula of a setting, which for a kernel may also be one of the names."""
    with _blaming(setting, text):
        formula = KERNELS.get(text, text) if setting == "kernel" else text
        return real_function(formula, *VARIABLES[setting])


@contextmanager
def _blaming(setting: str, text: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{setting} {quoted(text)}: {error}") from error


def right_side(v: Array, kernel: str, direction: str | None, theta: float, n: int) -> Array:
    """Return R of D_X + D_S = R: the direction if there is one, or else −ψ′(v) as in (3.12)."""
    if direction is not None:
        return function_of("direction", direction)(v=v, theta=theta, n=n)
    if kernel in KERNELS:
        return 1 - v if kernel == "quadratic" else 1 / v - v
    return -function_of("kernel", kernel).with_derivatives(v).slope


def proximity_norm(v: Array, proximity: str, c: Array | float = 1.0) -> float:
    """Return ‖c·p(V/c)‖_F, which is infinite where p is undefined."""
    v = v / c
    p = function_of("proximity", proximity)(v=v)
    p[np.isnan(p) & (np.abs(v - 1) < 1e-6)] = 0.0  # under a root, rounding may make 0 negative
    return math.hypot(*(c * p).tolist()) if np.isfinite(p).all() else math.inf


@lru_cache(maxsize=64)
def is_papers_direction(kernel: str, direction: str | None) -> bool:
    """Whether R expands to 1 − v. A formula that only agrees with it at samples does not count."""
    if direction is not None:
        return function_of("direction", direction).coefficients() == (1, -1)
    return function_of("kernel", kernel).coefficients() == (0.5, -1, 0.5)


@lru_cache(maxsize=64)
def is_papers_proximity(proximity: str | None) -> bool:
    if proximity is None:
        return True
    return function_of("proximity", proximity).coefficients() in ((1, -1), (-1, 1))


@lru_cache(maxsize=64)
def check_kernel(text: str) -> None:
    """Hold ψ to Definition 2.1, at samples from 10⁻⁴ to 10⁴."""
    if text.isalpha() and len(text) > 1 and text not in KERNELS:
        raise InputError(
            f"kernel must be one of {', '.join(KERNELS)}, or a formula in t, not {quoted(text)}"
        )
    psi = function_of("kernel", text)
    fault = (
        _fault_at_one(psi)
        or _fault_along(psi, 1 / _AWAY_FROM_ONE)
        or _fault_along(psi, _AWAY_FROM_ONE)
    )
    if fault:
        raise InputError(f"{quoted(text)} is no kernel by Definition 2.1: {fault}")


def _fault_at_one(psi: RealFunction) -> str | None:
    jet = psi.with_derivatives(np.array(1.0))
    if not np.isfinite([jet.value, jet.slope, jet.curvature]).all():
        return "it is not defined and twice differentiable at t = 1"
    for name, value in (("ψ", jet.value), ("ψ′", jet.slope)):
        if abs(value) > _ROUNDING * max(1, abs(jet.curvature)):
            return f"{name}(1) must be 0, but is {value:.6g}"
    return None


def _fault_along(psi: RealFunction, t: Array) -> str | None:
    """Look for the first fault on one side of t = 1. Where doubles end, so does the search."""
    jet = psi.with_derivatives(t)
    is_finite = np.isfinite(jet.value) & np.isfinite(jet.slope) & np.isfinite(jet.curvature)
    with np.errstate(all="ignore"):
        # Far out, a ψ″ that tends to 0 is lost in the rounding of larger terms.
        rounding = np.where(np.abs(np.log2(t)) > 1, _ROUNDING * np.abs(jet.slope), 0.0)
        is_convex = jet.curvature > -rounding / t
        is_rising = np.diff(jet.slope, prepend=jet.slope[0]) * np.sign(t - 1) >= -rounding
    first = int(np.argmin(is_sound := is_finite & is_convex & is_rising))
    if is_sound.all() or psi.leaves_the_doubles(t[first]):
        return None
    if not is_finite[first]:
        return f"it is not defined and twice differentiable at t = {t[first]:.3g}"
    if not is_convex[first]:
        return f"ψ″ must be positive, but ψ″({t[first]:.3g}) = {jet.curvature[first] + 0:.3g}"
    return f"ψ′ must rise, but it falls near t = {t[first]:.3g}"


def check_direction(text: str, theta: float | None = None, n: int | None = None) -> None:
    """Without θ and n, a formula that uses them is only parsed."""
    R = function_of("direction", text)
    if theta is not None and n is not None:
        _check_near_one("direction", text, R(v=_NEAR_ONE, theta=theta, n=n))
    elif R.used <= {"v"}:
        _check_near_one("direction", text, R(v=_NEAR_ONE))


def check_proximity(text: str) -> None:
    p = function_of("proximity", text)(v=_NEAR_ONE)
    _check_near_one("proximity", text, p)
    with _blaming("proximity", text):
        if abs(p[0]) > math.sqrt(_ROUNDING) * np.abs(p).max():
            raise InputError(f"it must be 0 at v = 1, which is on the path, but is {p[0]:.6g}")
        if not p.any():
            raise InputError("it is 0 all around v = 1, so it measures no distance")


def _check_near_one(setting: str, text: str, values: Array) -> None:
    if len(undefined := _NEAR_ONE[~np.isfinite(values)]):
        with _blaming(setting, text):
            raise InputError(
                f"it has no finite value at v = {undefined[0]:g}, "
                "and V's eigenvalues lie on both sides of 1"
            )
