"""An iterate in the terms of the problem as given, with all its digits and its measured errors."""

import math
from decimal import Decimal, InvalidOperation
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.errors import Breakdown
from solver_core.ipm.digits.basis import block_product, longest_row
from solver_core.ipm.digits.data import EXACT
from solver_core.ipm.digits.extended import Extended
from solver_core.ipm.digits.iterates import PreciseIterate
from solver_core.linalg import (
    Array,
    Decimals,
    Indices,
    Rationals,
    frozen,
    norm,
    rationals,
    with_digits,
)
from solver_core.problem import DimacsErrors, Point, Problem
from solver_core.problem.exact import ExactModel

_UNSEEN = 1e-12  # a share of an error that shows neither in it nor in a proof
_SPARE_DIGITS = 30
_MOST_CORRECTIONS = 30  # each gains about 15 digits
_LOCAL_BITS = 59


class PreciseSolution(NamedTuple):
    """X and S are flat. `digits` significant digits of each entry leave the errors as they are."""

    problem: Problem
    X: Decimals
    y: Decimals
    S: Decimals
    primal_objective: Decimal
    dual_objective: Decimal
    errors: DimacsErrors
    digits: int

    def rounded(self) -> Point:
        X, y, S = (frozen(part.astype(float)) for part in (self.X, self.y, self.S))
        return Point(self.problem, X, y, S)

    def shortened(self) -> "PreciseSolution":
        """Drop the digits that served only the computation."""
        with with_digits(self.digits):
            return self._replace(X=+self.X, y=+self.y, S=+self.S)

    def as_texts(self, rows: Indices, columns: Indices) -> NDArray[np.bytes_]:
        """Return the count of digits, C•X, bᵀy, y, and these entries of X and then of S."""
        short = self.shortened()
        X, S = (short.entries_of(matrix, rows, columns) for matrix in (short.X, short.S))
        values = self.digits, self.primal_objective, self.dual_objective, *short.y, *X, *S
        return np.array(list(map(str, values)), np.bytes_)

    @classmethod
    def of_texts(
        cls, problem: Problem, texts: NDArray[np.bytes_], entries: Indices, errors: DimacsErrors
    ) -> "PreciseSolution":
        """Undo `as_texts`. This raises `ValueError` for damaged texts."""
        with with_digits(1) as context:
            context.traps[InvalidOperation] = False
            digits, primal, dual, *rest = map(Decimal, texts.astype(str).tolist())
        layout, m, (rows, columns) = problem.layout, problem.m, entries
        if not all(x.is_finite() for x in (digits, primal, dual, *rest)) or not 0 < digits < EXACT:
            raise ValueError("the digits of the solution are damaged")
        y, halves = np.array(rest[:m], object), np.array(rest[m:], object).reshape(2, len(rows))
        matrices, is_stored = (
            np.full((2, layout.length), Decimal(0)),
            layout.is_stored(rows, columns),
        )
        for i, j in ((rows, columns), (columns, rows)):
            matrices[:, layout.positions(i[is_stored], j[is_stored])] = halves[:, is_stored]
        return cls(problem, matrices[0], y, matrices[1], primal, dual, errors, int(digits))

    def entries_of(self, matrix: Decimals, rows: Indices, columns: Indices) -> Decimals:
        """Return entries of X or S. Those between the pieces of a block are zero."""
        layout = self.problem.layout
        values = matrix.take(layout.positions(rows, columns), mode="clip")
        return np.where(layout.is_stored(rows, columns), values, np.array(Decimal(0)))

    def in_the_model(self, model: ExactModel) -> tuple[Rationals, Rationals]:
        """Return the model's variables and its multipliers."""
        return model.exactly(rationals(self.X), rationals(self.y))


def precise_solution(iterate: PreciseIterate) -> PreciseSolution:
    """Map the local point back, and put it on the equations of (P_ν) and (D_ν).

    Its errors are measured against the data as given, dependent constraints included.
    """
    path, rounded = iterate.path, iterate.rounded
    data, workspace, point = path.data, path.homotopy.workspace, rounded.point
    size = 1 + abs(rounded.primal_objective) + abs(rounded.dual_objective)
    tolerance = _UNSEEN * rounded.gap * min(1 / size, 1 / (1 + norm(point.y)))
    sizes = (1 + norm(point.X) + norm(point.y) + norm(point.S), 1 + norm(data.problem.flat_A.data))
    digits = max(17, math.ceil(math.log10(math.prod(sizes)) - math.log10(tolerance)))
    with with_digits(digits + _SPARE_DIGITS + iterate.basis.precision // 6):
        nu, H, (r_p0, R_d0) = Decimal(iterate.nu), iterate.basis.H.decimals(), path.residuals
        y = np.full(data.problem.m, Decimal(0))
        y[path.rows] = H @ np.array([*map(Decimal, iterate.local.point.y), Decimal(-1)])
        S = data.C - data.adjoint(y) - nu * R_d0
        X = _on_the_equations(iterate, data.b - nu * r_p0, H[:, :-1].T, tolerance)
        primal, dual = _dot(data.C, X), _dot(data.b, y)
        scale = 1 + abs(primal) + abs(dual)
        errors = DimacsErrors(
            _norm(data.b - data.apply(X)) / workspace.b_scale,
            0.0,
            _norm(nu * R_d0) / workspace.C_scale,
            0.0,
            float((primal - dual) / scale),
            float(_dot(X, S) / scale),
        )
    return PreciseSolution(data.problem, X, y, S, primal, dual, errors, digits)


def _on_the_equations(
    iterate: PreciseIterate, b: Decimals, T: Decimals, tolerance: float
) -> Decimals:
    """Return an X with A(X) = b, by iterative refinement in the local basis.

    That both X and S are definite is checked there too, where doubles suffice.
    """
    local, data, rows = iterate.local, iterate.path.data, iterate.path.rows
    problem, nu = local.point.problem, local.nu
    A = problem.flat_A.toarray()
    local_X, inverse_gram = local.point.X, np.linalg.inv(A @ A.T)
    X, sigma = _mapped_back(iterate, local_X), Decimal(iterate.sigma)
    for _ in range(_MOST_CORRECTIONS):
        if _norm(miss := (b - data.apply(X))[rows]) <= tolerance:
            break
        local_miss = T @ miss / sigma
        size = np.abs(local_miss).max()
        correction = inverse_gram @ (local_miss / size).astype(float) @ A
        X, local_X = (
            X + size * _mapped_back(iterate, correction),
            local_X + float(size) * correction,
        )
    local_S = problem.flat_C - local.point.y @ A - nu * local.homotopy.R_d0
    for exact, taken in ((local_X, local.point.X), (local_S, local.point.S)):
        if not norm(exact - taken) < problem.layout.eigenvalues(taken).min() / 2:
            raise Breakdown("the iterate misses its equations by more than rounding")
    return X


def _mapped_back(iterate: PreciseIterate, local_X: Array) -> Decimals:
    """Return σGX'Gᵀ, with no rounding in the products."""
    layout, G = iterate.basis.layout, iterate.basis.G._replace(log_error=-math.inf)
    size, product = longest_row(layout), partial(block_product, layout)
    mirror = layout.mirror
    X = Extended.near(local_X + local_X[mirror], _LOCAL_BITS).scaled(iterate.basis.log_sigma - 1)
    transposed = G._replace(limbs=G.limbs[:, mirror])
    return G.times(X, product, size, 1.0).times(transposed, product, size, 1.0).decimals()


def _norm(values: Decimals) -> float:
    return float(_dot(values, values).sqrt())


def _dot(first: Decimals, second: Decimals) -> Decimal:
    return sum(first * second, Decimal(0))


def without_residuals(solution: PreciseSolution, iterate: PreciseIterate) -> PreciseSolution:
    """Return the point with (X − νX⁰)/(1 − ν), which meets A(X) = b if X meets (P_ν)."""
    X, nu = solution.X.copy(), Decimal(iterate.nu)
    with with_digits(2 * solution.digits):
        X[solution.problem.layout.diagonal] -= nu * Decimal(repr(iterate.path.homotopy.zeta))
        return solution._replace(X=X / (1 - nu)) if nu < 1 else solution
