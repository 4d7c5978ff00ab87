"""A point (X, y, S) of a problem: an iterate, a solution or a certificate of infeasibility."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.linalg import ROUNDOFF, Array, largest_entry, norm
from solver_core.problem.standard_form import Problem

_ROUNDING = 8 * ROUNDOFF


class OwnValues(NamedTuple):
    """A point in the model's own terms, where those are known better than the map gives them."""

    v: NDArray[Any]
    z: Array
    objective: float


class Point(NamedTuple):
    """X and S are flat. A ray is a direction, such as a certificate of infeasibility."""

    problem: Problem
    X: Array
    y: Array
    S: Array
    is_ray: bool = False
    own: OwnValues | None = None

    def as_ray(self) -> "Point":
        """Return the point as a direction, which has none of the offsets in a point's values."""
        return self if self.is_ray else self._replace(is_ray=True, own=None)

    def objectives(self) -> tuple[float, float]:
        """Return C•X and bᵀy, with any logarithms added unless the point is a ray."""
        primal, dual = float(self.problem.flat_C @ self.X), float(self.problem.b @ self.y)
        in_primal, in_dual = self._logarithms()
        return primal + in_primal, dual + in_dual

    def _logarithms(self) -> tuple[float, float]:
        terms = self.problem.log_terms
        return (0.0, 0.0) if terms is None or self.is_ray else terms.in_objectives(self.X, self.S)

    @property
    def is_level_ray(self) -> bool:
        """Whether it is a certificate along which only a logarithm improves.

        Any other is scaled to C•X = −1 or to bᵀy = 1.
        """
        if not self.is_ray or self.problem.log_terms is None:
            return False
        return max(map(abs, self.objectives())) < 0.5

    def own_side_objective(self) -> float:
        """Return C•X or bᵀy, whichever is the objective of the user's side."""
        return self.objectives()[self.problem.origin.side == "dual"]

    def objective(self) -> float:
        """Return the objective in the convention of the user's model."""
        if self.own is not None:
            return self.own.objective
        return self.problem.origin.objective(*self.objectives())

    def least_zeta(self) -> float:
        """Return the least ζ with X + S ⪯ ζI."""
        return float(self.problem.layout.eigenvalues(self.X + self.S).max())

    def v(self) -> NDArray[Any]:
        """Return the variables of the user's model."""
        if self.own is not None:
            return self.own.v
        return self.problem.origin.map.v(self.problem.layout, self.X, self.y, self.is_ray)

    def z(self) -> Array:
        """Return the multipliers of the rows of the user's model."""
        if self.own is not None:
            return self.own.z
        return self.problem.origin.map.z(self.problem.layout, self.X, self.y, self.is_ray)

    def file_variables(self) -> dict[str, NDArray[Any]]:
        return self.problem.origin.map.arrays(self.problem.layout, self.v(), self.z(), self.is_ray)

    def dimacs_errors(self) -> "DimacsErrors":
        problem, (primal, dual) = self.problem, self.objectives()
        beta, gamma = 1 + largest_entry(problem.b), 1 + largest_entry(problem.flat_C)
        size = 1 + abs(primal) + abs(dual)
        in_primal, in_dual = self._logarithms()
        return DimacsErrors(
            norm(problem.b - problem.quick_A @ self.X) / beta,
            self._negative_part(self.X) / beta,
            norm(problem.flat_C - self.S - self.y @ problem.quick_A) / gamma,
            self._negative_part(self.S) / gamma,
            (primal - dual) / size,
            (float(self.X @ self.S) + in_primal - in_dual) / size,
        )

    def errors_beyond_rounding(self) -> float:
        """Return the worse relative residual, less the rounding in its own terms.

        For a huge solution that rounding alone can exceed ε, whichever point is returned.
        """
        problem, A, sizes = self.problem, self.problem.flat_A, abs(self.problem.flat_A)
        residuals = (
            (problem.b, A @ self.X, sizes @ np.abs(self.X)),
            (problem.flat_C, self.S + self.y @ A, np.abs(self.S) + np.abs(self.y) @ sizes),
        )
        return max(
            norm(np.maximum(np.abs(data - found) - _ROUNDING * terms, 0))
            / (1 + largest_entry(data))
            for data, found, terms in residuals
        )

    def _negative_part(self, matrix: Array) -> float:
        """Return max(0, −λmin). A Cholesky factorisation mostly settles it at little cost."""
        layout = self.problem.layout
        return (
            0.0 if layout.cholesky(matrix) else max(0.0, -float(layout.eigenvalues(matrix).min()))
        )


class DimacsErrors(NamedTuple):
    """The six relative errors of the DIMACS challenge, in their usual order."""

    primal_residual: float
    primal_cone: float
    dual_residual: float
    dual_cone: float
    objective_gap: float
    complementarity: float

    @property
    def worst(self) -> float:
        return max(map(abs, self))
