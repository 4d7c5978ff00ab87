"""Bounds on the optimum that are proved, or absent.

A y with C − Aᵀy ⪰ 0 proves that both optimal values are at least bᵀy. An X ⪰ 0 with A(X) = b proves
that both are at most C•X. Each datum may be off by half a unit in its last place, so the bounds
hold for the decimals in a file too.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver_core.evidence.definite import UNDERFLOW, gamma, is_definite, powers_of_two
from solver_core.evidence.equations import ScaledEquations, are_implied
from solver_core.linalg import Array, Dependence, find_dependence, norm
from solver_core.problem import Problem, Side


class Bounds(NamedTuple):
    """None stands for a bound that is not proved."""

    lower: float | None = None
    upper: float | None = None

    def proves_feasible(self, side: Side) -> bool:
        return (self.upper if side == "primal" else self.lower) is not None

    @property
    def are_both_proved(self) -> bool:
        return None not in self

    def distance_to(self, value: float) -> float:
        """Return how far a value lies outside the bounds."""
        below = 0.0 if self.lower is None else self.lower - value
        return max(0.0, below, 0.0 if self.upper is None else value - self.upper)

    def tightened(self, other: "Bounds") -> "Bounds":
        return Bounds(
            max((x for x in (self.lower, other.lower) if x is not None), default=None),
            min((x for x in (self.upper, other.upper) if x is not None), default=None),
        )

    def mapped(self, sign: float, constant: float) -> "Bounds":
        """Return the bounds on sign·value + constant, rounded outwards."""

        def moved(bound: float | None, outwards: float) -> float | None:
            if bound is None or constant == 0:
                return None if bound is None else sign * bound + 0.0
            allowance = float(gamma(4)) * (abs(sign * bound) + abs(constant))
            return sign * bound + constant + outwards * allowance

        lower, upper = (self.lower, self.upper) if sign > 0 else (self.upper, self.lower)
        return Bounds(moved(lower, -1), moved(upper, 1))


class Prover:
    """It proves bounds from points that are strictly feasible, or nearly so in the case of X.

    `doubt` is a further absolute error that every entry of C, the A_i and b may have.
    """

    def __init__(
        self,
        problem: Problem,
        doubt: float = 0.0,
        dependence: Dependence | None = None,
    ) -> None:
        self._problem, self._doubt, self._dependence = problem, doubt, dependence

    def lower_bound(self, y: Array) -> float | None:
        problem, sizes = self._problem, np.abs(y)
        A, C = problem.quick_A, problem.flat_C
        S = C - y @ A
        if not S[problem.layout.diagonal].min() > 0:
            return None
        errors = np.abs(C) + sizes @ self._A_sizes
        errors *= self._rounding_of_slack
        doubt = (self._doubt + UNDERFLOW) * (1 + float(sizes.sum()))
        if not is_definite(problem.layout, S, errors, doubt):
            return None
        value, error = _product(problem.b, y, self._doubt)
        return _finite(value - error)

    @cached_property
    def _A_sizes(self) -> Array:
        return abs(self._problem.quick_A)

    @cached_property
    def _rounding_of_slack(self) -> Array:
        A = self._problem.flat_A
        return gamma(np.bincount(A.indices, minlength=A.shape[1]) + 3)

    def upper_bound(self, X: Array) -> float | None:
        """The residual of X is removed first, in the problem's units or else in those of X."""
        problem, layout = self._problem, self._problem.layout
        if not X[layout.diagonal].min() > 0 or (equations := self._equations) is None:
            return None
        X = layout.join([(part + part.mT) / 2 for part in layout.split(X)])
        if (bound := self._upper_bound_in(equations, X)) is None and is_definite(layout, X):
            d = powers_of_two(np.sqrt(X[layout.diagonal]))
            return self._upper_bound_in(ScaledEquations(problem, equations.rows, d, self._doubt), X)
        return bound

    def _upper_bound_in(self, equations: ScaledEquations, X: Array) -> float | None:
        if equations.sigma == 0:
            return None
        X, d = equations.projected(X), equations.d
        distance = equations.distance(X)
        if not is_definite(self._problem.layout, X, margin=distance * d**2):
            return None
        value, error = _product(self._problem.flat_C, X, self._doubt)
        size_of_C = norm(equations.weights * self._problem.flat_C) + self._doubt * float(d @ d)
        return _finite(value + 1.01 * (error + distance * size_of_C))

    @property
    def has_all_equations(self) -> bool:
        """Whether the equations that are left out are proved to follow from the rest."""
        return self._equations is not None

    @cached_property
    def _equations(self) -> ScaledEquations | None:
        """The independent equations, or None if the others are not proved to follow from them."""
        problem, units = self._problem, self._problem.units
        dependence = self._dependence or find_dependence(units.A, problem.b, units.row_norms)
        d = powers_of_two(np.broadcast_to(np.sqrt(units.squares), problem.n))
        equations = ScaledEquations(problem, dependence.kept, d, self._doubt)
        if len(dependence.dropped) == 0:
            return equations
        is_exact = self._doubt == 0 and are_implied(problem, dependence.dropped, equations)
        return equations if is_exact else None


def _product(data: Array, x: Array, doubt: float) -> tuple[float, float]:
    """Return dataᵀx, and a bound on its error."""
    sizes = np.abs(x)
    rounding = gamma(np.count_nonzero(data) + 4) * float(np.abs(data) @ sizes)
    underflow = UNDERFLOW * bool(data.any())
    return float(data @ x), float(rounding + (1.01 * doubt + underflow) * sizes.sum() + underflow)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
