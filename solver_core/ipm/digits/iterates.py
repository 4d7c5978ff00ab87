"""Iterates of any precision: a point in doubles, in a basis that follows the path.

The method takes its ordinary step on the local problem. Once X or S has strayed far from I there,
the basis changes, so that no step ever meets an ill-conditioned matrix.
"""

import math
from collections.abc import Callable
from functools import cached_property, reduce

import numpy as np

from solver_core.errors import Breakdown
from solver_core.ipm.digits.basis import Basis, Change, symmetric
from solver_core.ipm.digits.data import DecimalData
from solver_core.ipm.digits.local import LocalProblem, LocalWorkspace
from solver_core.ipm.newton import Homotopy, ScaledIterate, Workspace
from solver_core.linalg import Array, frozen, norm
from solver_core.problem import DimacsErrors, Point

_MOST_STRAY = 1e3  # the factor by which an eigenvalue of the local X or S may differ from 1
_LOG_ERROR = -56  # of the local data, so that its doubles are right
# Along the path the data loses about so many bits for each halving of μ, once μ is below ζ.
_BITS_PER_HALVING, _SPARE_BITS = 1.35, 90
_MUCH_LARGER = 1e6
_SEPARATIONS = 3  # of nearly dependent constraints; each gains up to twelve digits
_MOST_PRECISION = 6000
_LEAST_NU = 1e-305


class PrecisePath:
    """What the iterates from one start share. `last_mu` is about where the run will end."""

    def __init__(
        self, workspace: Workspace, data: DecimalData, zeta: float, last_mu: float
    ) -> None:
        self.homotopy, self.data = Homotopy.of(workspace, zeta), data
        self.rows = data.independent_rows
        self.residuals = self.data.start_residuals(zeta)
        self._log_last_mu = math.log2(last_mu)

    def start(self, k: int) -> "PreciseIterate":
        problem, zeta = self.data.problem, self.homotopy.zeta
        A, b = problem.flat_A[self.rows].toarray(), problem.b[self.rows]
        local = LocalProblem(problem.layout, problem.flat_C, A, b)
        basis = self._as_given(self._bits_lost_from(zeta) + _SPARE_BITS)
        for _ in range(_SEPARATIONS * self.data.is_nearly_dependent):
            basis = basis.changed(Change.separating(local))
            local = basis.local_problem()
        return self.centred(basis, Homotopy.of(LocalWorkspace(local), zeta).start(k), 1.0)

    def _bits_lost_from(self, mu: float) -> int:
        halvings = math.log2(min(mu, self.homotopy.zeta)) - self._log_last_mu
        return round(_BITS_PER_HALVING * max(30, halvings))

    def _as_given(self, precision: int) -> Basis:
        if precision > _MOST_PRECISION:
            raise Breakdown(f"the data would need more than {_MOST_PRECISION:,} bits")
        return Basis.as_given(self.data, self.rows, self.residuals, precision)

    def centred(self, basis: Basis, local: ScaledIterate, nu: float) -> "PreciseIterate":
        """Change the basis so that this iterate, whose true ν is given, is near X = S = I."""
        change = Change.centring(local)
        basis, mu = basis.changed(change), math.ldexp(local.mu, -change.log_sigma)
        while (lacking := math.ceil(basis.log_error(nu) - _LOG_ERROR)) > 0:
            ahead = self._bits_lost_from(math.ldexp(mu, basis.log_sigma))
            finer = self._as_given(basis.precision + lacking + ahead + basis.precision // 4)
            basis = reduce(Basis.changed, basis.changes, finer)
        workspace = LocalWorkspace(basis.local_problem())
        r_p0, R_d0 = (
            basis.r_p0.rounded(nu)[:-1],
            basis.symmetric_columns(basis.R_d0.rounded(nu)).ravel(),
        )
        point = Point(workspace.problem, *change.moved(local))
        homotopy = Homotopy(workspace, 1.0, 1.0, r_p0, R_d0)
        centred = homotopy.measure(point, local.k, mu, 1.0, local.step)
        return PreciseIterate(self, basis, centred, nu)


class PreciseIterate:
    """The local point stands for the nearest one that meets the equations of (P_ν) and (D_ν).

    The two differ by rounding in the local basis. `precise_solution` removes that difference.
    """

    def __init__(self, path: PrecisePath, basis: Basis, local: ScaledIterate, nu: float) -> None:
        """The local ν starts at 1 in each basis, where the true one is `nu`."""
        self.path, self.basis, self.local, self._nu_of_basis = path, basis, local, nu
        self.nu, self.sigma = nu * local.nu, math.ldexp(1.0, basis.log_sigma)

    def after(self, step: Callable[[ScaledIterate], ScaledIterate]) -> "PreciseIterate":
        """Take a step of the ordinary method."""
        local = step(self.local)
        if self._nu_of_basis * local.nu < _LEAST_NU:
            raise Breakdown("ν left the range of double precision")
        moved = PreciseIterate(self.path, self.basis, local, self._nu_of_basis)
        return moved.centred() if _has_strayed(local) else moved

    def centred(self) -> "PreciseIterate":
        if self.local.nu == 1:
            return self
        return self.path.centred(self.basis, self.local, self.nu)

    @cached_property
    def _dual_objective(self) -> float:
        shift = float(self.basis.b.rounded(-self.sigma)[-1])
        return shift + self.sigma * self.local.dual_objective

    @cached_property
    def _X(self) -> Array:
        layout, X = self.basis.layout, self.local.point.X
        parts = layout.parts(self.basis.G.rounded(math.sqrt(self.sigma)), X)
        return symmetric(
            layout, [algebra.congruence(algebra.transposed(G), Z) for algebra, G, Z in parts]
        )

    @cached_property
    def objective_gap(self) -> float:
        """C•X − bᵀy. Near the end it is far smaller than the rounding of either."""
        C, local = self.path.data.problem.flat_C, self.local
        if float(np.abs(C) @ np.abs(self._X)) < _MUCH_LARGER * self.sigma:
            return float(C @ self._X) - self._dual_objective
        shift = float(self.basis.r_p0.rounded(self.nu)[-1])
        return self.sigma * (local.primal_objective - local.dual_objective + shift)

    @cached_property
    def rounded(self) -> ScaledIterate:
        """The iterate of the problem as given, in doubles. No step can start from it."""
        local, homotopy, sigma = self.local, self.path.homotopy, self.sigma
        problem, H = homotopy.workspace.problem, self.basis.H.rounded()
        y = np.zeros(problem.m)
        y[self.path.rows] = H[:, :-1] @ local.point.y - H[:, -1]
        r_p, R_d = self.nu * homotopy.r_p0, self.nu * homotopy.R_d0
        S = problem.flat_C - R_d - homotopy.workspace.adjoint(y)
        return local._replace(
            point=Point(problem, frozen(self._X), frozen(y), frozen(S)),
            mu=sigma * local.mu,
            nu=self.nu,
            homotopy=homotopy,
            r_p=r_p,
            R_d=R_d,
            gap=sigma * local.gap,
            primal_residual=self.nu * norm(homotopy.r_p0),
            dual_residual=self.nu * norm(homotopy.R_d0),
            primal_objective=self._dual_objective + self.objective_gap,
            dual_objective=self._dual_objective,
        )

    def relative_errors(self) -> DimacsErrors:
        size = 1 + abs(self.rounded.primal_objective) + abs(self.rounded.dual_objective)
        return self.rounded.relative_errors()._replace(objective_gap=self.objective_gap / size)


def _has_strayed(local: ScaledIterate) -> bool:
    layout = local.point.problem.layout
    if local.nu * _MOST_STRAY < 1:
        return True
    values = np.concatenate([layout.eigenvalues(local.point.X), layout.eigenvalues(local.point.S)])
    return not 1 / _MOST_STRAY < values.min() <= values.max() < _MOST_STRAY
