"""The problem in a basis in which the iterate is near X = S = I and the constraints orthonormal.

Any invertible G and T, any y₀ and any σ > 0 give an equivalent *local problem*:

    C' = Gᵀ(C − Aᵀy₀)G,    A' = T(GᵀAG),    b' = Tb/σ.

Its points map back by X = σGX'Gᵀ and y = y₀ + Tᵀy', and its objective by σ·value + bᵀy₀.
So a change of basis needs few digits itself. Only its products with the data need many.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from solver_core.cones import Algebra, Layout
from solver_core.errors import Breakdown
from solver_core.ipm.digits.data import DecimalData
from solver_core.ipm.digits.extended import Extended, norm_bound
from solver_core.ipm.digits.local import LocalProblem
from solver_core.ipm.newton import ScaledIterate, factor_schur
from solver_core.ipm.newton.factor import SchurFactor
from solver_core.linalg import Array, Decimals, Indices, largest_entry

_LEAST_SEPARATION = 1e-12  # of a constraint from the others, as a share of its norm
_SPARE_BITS = 8  # by which a factor's rounding stays below its least singular value


class Change(NamedTuple):
    """One change of basis. H = [Tᵀ −y₀; 0 1] acts on the columns [A₁ … Aₘ C] from the right."""

    G: Extended  # flat
    H: Extended
    log_sigma: int

    @classmethod
    def centring(cls, iterate: ScaledIterate) -> "Change":
        """Return the change that takes this iterate to about X = S = I and y = 0."""
        workspace, m = iterate.homotopy.workspace, len(iterate.r_p)
        log_sigma = round(math.log2(iterate.mu))
        root_sigma = 2.0 ** (log_sigma / 2)
        layout = workspace.layout
        factors = zip(layout.stacks, iterate.scaling.G, strict=True)
        G = layout.join([s.algebra.factor_as_blocks(G) for s, G in factors]) / math.sqrt(root_sigma)
        inverse_size = max(_size(algebra.inverse(part)) for algebra, part in layout.parts(G))

        inverse = np.eye(m + 1)
        if m:
            factor = factor_schur(workspace, iterate.scaling)
            assert isinstance(factor, SchurFactor)
            inverse[:m, :m] = np.tril(factor.L).T / root_sigma
            inverse[:m, m] = inverse[:m, :m] @ iterate.point.y
        H = solve_triangular(inverse, np.eye(m + 1), check_finite=False)
        return cls(_shortened(G, inverse_size), _shortened(H, _size(inverse)), log_sigma)

    @classmethod
    def separating(cls, local: LocalProblem) -> "Change":
        """Return a change that brings nearly dependent constraints closer to orthonormal ones."""
        A, inverse = local.dense_A, np.eye(local.m + 1)
        padded = np.vstack([A.T, np.diag(_LEAST_SEPARATION * np.linalg.norm(A, axis=1))])
        inverse[:-1, :-1] = np.linalg.qr(padded, mode="r")
        H = solve_triangular(inverse, np.eye(len(inverse)), check_finite=False)
        return cls(
            _shortened(local.layout.diagonal_matrix(1.0), 1.0), _shortened(H, _size(inverse)), 0
        )

    def moved(self, iterate: ScaledIterate) -> tuple[Array, Array, Array]:
        """Return X, y and S in the new basis."""
        point, layout = iterate.point, iterate.point.problem.layout
        H, X, S = self.H.rounded(), [], []
        for algebra, G, X_part, S_part in layout.parts(self.G.rounded(), point.X, point.S):
            X.append(algebra.congruence(algebra.transposed(algebra.inverse(G)), X_part))
            S.append(algebra.congruence(G, S_part))
        y = np.linalg.inv(H[:-1, :-1]) @ (point.y + H[:-1, -1])
        return np.ldexp(symmetric(layout, X), -self.log_sigma), y, symmetric(layout, S)


class Basis(NamedTuple):
    """The local problem's data in extended precision, and the way back from it."""

    layout: Layout
    matrices: Extended  # the flat A'₁, …, A'ₘ and C' as columns
    b: Extended  # b', and then −bᵀy₀/σ
    R_d0: Extended  # the start's residuals, which change as C and b do
    r_p0: Extended
    G: Extended
    H: Extended  # [Tᵀ −y₀]
    log_sigma: int
    precision: int  # the data as given was rounded to multiples of 2^−precision
    changes: tuple[Change, ...]

    @classmethod
    def as_given(
        cls, data: DecimalData, rows: Indices, residuals: tuple[Decimals, Decimals], precision: int
    ) -> "Basis":
        """Take these rows of A(X) = b, and the residuals r_p⁰ and R_d⁰ of the start."""
        r_p0, R_d0 = residuals
        layout = data.problem.layout
        return cls(
            layout,
            Extended.of_decimals(data.columns_of(rows), -precision),
            Extended.of_decimals(np.append(data.b[rows], 0), -precision),
            Extended.of_decimals(R_d0[:, None], -precision),
            Extended.of_decimals(np.append(r_p0[rows], 0), -precision),
            Extended.of_decimals(layout.diagonal_matrix(1.0).astype(object), -precision),
            Extended.of_decimals(np.eye(len(rows), len(rows) + 1, dtype=object), -precision),
            0,
            precision,
            (),
        )

    def changed(self, change: Change) -> "Basis":
        layout, G, H = self.layout, change.G, change.H
        size, H_gain = longest_row(layout), norm_bound(H.rounded())
        G_gain = max(norm_bound(algebra.in_plane(F)) for algebra, F in layout.parts(G.rounded()))

        def congruent(columns: Extended) -> Extended:
            half = columns.times(G, partial(_on_rows, layout), size, G_gain)
            return half.times(G, partial(_on_columns, layout), size, G_gain)

        def mixed(rows: Extended) -> Extended:
            return rows.times(H, _from_the_right, H.limbs.shape[1], H_gain)

        return Basis(
            layout,
            mixed(congruent(self.matrices)),
            mixed(self.b).scaled(-change.log_sigma),
            congruent(self.R_d0),
            mixed(self.r_p0).scaled(-change.log_sigma),
            self.G.times(G, partial(block_product, layout), size, G_gain),
            mixed(self.H),
            self.log_sigma + change.log_sigma,
            self.precision,
            (*self.changes, change),
        )

    def log_error(self, nu: float) -> float:
        """Bound log₂ of the error in the local problem, perturbed by ν times the residuals."""
        residuals = max(self.R_d0.log_error, self.r_p0.log_error) + math.log2(nu)
        return max(self.matrices.log_error, self.b.log_error, residuals)

    def local_problem(self) -> LocalProblem:
        rows = self.symmetric_columns(self.matrices.rounded()).T.copy()
        return LocalProblem(self.layout, rows[-1], rows[:-1], self.b.rounded()[:-1])

    def symmetric_columns(self, columns: Array) -> Array:
        """Return the symmetric parts. Dropped limbs can make a matrix differ from its mirror."""
        return (columns + columns[self.layout.mirror]) / 2


def longest_row(layout: Layout) -> int:
    """Return the most terms that an entry of a product can have."""
    return max(max(stack.shape[1:]) for stack in layout.stacks)


def block_product(layout: Layout, limbs: Array, factor: Array) -> Array:
    """Multiply each flat matrix among the limbs by a flat matrix from the right."""
    parts = [
        stack.algebra.product(stack.of(limbs), F).reshape(len(limbs), -1)
        for stack, F in zip(layout.stacks, layout.split(factor), strict=True)
    ]
    return np.concatenate(parts, axis=1)


def _on_rows(layout: Layout, limbs: Array, G: Array) -> Array:
    """Return GᵀZ for each matrix Z that is a column of a limb."""
    return _by_stacks(
        layout, limbs, G, lambda algebra, Z, F: algebra.left_product(algebra.transposed(F), Z)
    )


def _on_columns(layout: Layout, limbs: Array, G: Array) -> Array:
    """Return ZG for each matrix Z that is a column of a limb."""
    return _by_stacks(layout, limbs, G, lambda algebra, Z, F: algebra.right_product(Z, F))


def _by_stacks(
    layout: Layout, limbs: Array, G: Array, product: Callable[[Algebra, Array, Array], Array]
) -> Array:
    parts = []
    for stack in layout.stacks:
        Z = limbs[:, stack.entries].reshape(len(limbs), *stack.shape, -1)
        parts.append(product(stack.algebra, Z, stack.of(G)).reshape(len(limbs), -1, Z.shape[-1]))
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)


def _from_the_right(limbs: Array, H: Array) -> Array:
    return (limbs.reshape(-1, len(H)) @ H).reshape(limbs.shape)


def _size(matrices: Array) -> float:
    return largest_entry(matrices) * math.sqrt(matrices.shape[-1])


def _shortened(factor: Array, inverse_size: float) -> Extended:
    if not 0 < (condition := largest_entry(factor) * inverse_size) < math.inf:
        raise Breakdown("the numbers left the range of double precision")
    return Extended.near(factor, math.log2(condition) + _SPARE_BITS)


def symmetric(layout: Layout, parts: list[Array]) -> Array:
    flat = layout.join(parts)
    return (flat + flat[layout.mirror]) / 2
