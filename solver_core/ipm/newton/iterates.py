"""Iterates are immutable and complete, so that a method can go on from any of them."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solver_core.errors import Breakdown, LeftCone
from solver_core.ipm.newton.scaling import Scaling, nt_scaling
from solver_core.ipm.newton.workspace import Workspace
from solver_core.linalg import Array, frozen, largest_entry, norm
from solver_core.problem import DimacsErrors, Point, Problem

_MARGINS = (1e-15, 1e-13, 1e-11, 1e-9, 1e-7)  # as shares of the diagonal
_SHIFTS = (1e-15, 1e-12, 1e-9, 1e-6, 1e-3)  # as shares of the largest entry


class StepKind(IntEnum):
    """Saved runs store these numbers."""

    START = 0
    MAIN = 1
    CENTERING = 2
    FALLBACK = 3  # `adaptive` took the paper's step
    RESTART = 4


class Step(NamedTuple):
    """The step that led to an iterate."""

    kind: StepKind
    theta: float = 0.0
    alpha_primal: float = 0.0
    alpha_dual: float = 0.0
    size: float = 0.0  # ‖D_X‖² + ‖D_S‖²
    order: int = 0  # 1 for a straight step
    denominator: tuple[float, ...] = ()  # q₁, q₂, … of a curved step, where they are known


class SpectrumEnds(NamedTuple):
    lowest: float
    highest: float


class Homotopy(NamedTuple):
    """The perturbed problems (P_ν) and (D_ν), which lead from the start to the true ones.

    The start is X = ζB and S = ζB⁻¹, with the diagonal B of `balance`. The paper's has B = I. A
    block whose log det has the weight w starts from ζ + w/ζ in S, which puts it on its path.
    """

    workspace: Workspace
    zeta: float
    balance: Array | float
    r_p0: Array
    R_d0: Array

    @classmethod
    def of(cls, workspace: Workspace, zeta: float, balance: Array | float = 1.0) -> "Homotopy":
        problem, diagonal = workspace.problem, workspace.layout.diagonal_matrix
        r_p0 = problem.b - workspace.apply(diagonal(zeta * balance))
        return cls(
            workspace, zeta, balance, r_p0, problem.flat_C - _first_S(problem, zeta, balance)
        )

    def start(self, k: int = 0) -> "ScaledIterate":
        X = self.workspace.layout.diagonal_matrix(self.zeta * self.balance)
        S = _first_S(self.workspace.problem, self.zeta, self.balance)
        step = Step(StepKind.RESTART if k else StepKind.START)
        point = Point(self.workspace.problem, X, np.zeros(len(self.r_p0)), S)
        return self.measure(point, k, self.zeta**2, 1.0, step)

    def measure_stored(
        self, point: Point, k: int, mu: float, nu: float, step: Step
    ) -> "ScaledIterate":
        """Measure a stored point, which this computer's rounding may put just outside the cone."""
        with suppress(LeftCone):
            return self.measure(point, k, mu, nu, step)
        for inside in _moved_inwards(point):
            with suppress(LeftCone):
                iterate = self.measure(inside, k, mu, nu, step)
                return iterate._replace(point=point, is_scaled_inside=True)
        raise LeftCone

    def measure(self, point: Point, k: int, mu: float, nu: float, step: Step) -> "ScaledIterate":
        """Scale a point and find its residuals. This raises `LeftCone` unless X ≻ 0 and S ≻ 0."""
        workspace, problem = self.workspace, self.workspace.problem
        X, y, S = frozen(point.X), frozen(point.y), frozen(point.S)
        r_p = problem.b - workspace.apply(X)
        R_d = problem.flat_C - S
        R_d -= workspace.adjoint(y)
        gap, r_p_norm, R_d_norm = float(X.dot(S)), norm(r_p), norm(R_d)
        if not (math.isfinite(gap + r_p_norm + R_d_norm) and mu > 0):
            raise Breakdown("the numbers left the range of double precision")
        scaling = nt_scaling(workspace, X, S)
        v = scaling.sigma / math.sqrt(mu)
        objectives = float(problem.flat_C.dot(X)), float(problem.b.dot(y))
        iterate = ScaledIterate(
            point,
            k,
            mu,
            nu,
            step,
            self,
            scaling,
            v,
            norm(1 - v),
            r_p,
            R_d,
            gap,
            r_p_norm,
            R_d_norm,
            *objectives,
        )
        if (terms := problem.log_terms) is None:
            return iterate
        in_primal, in_dual = terms.in_objectives(X, S)
        if not math.isfinite(in_primal + in_dual):
            raise LeftCone
        return iterate.at_mu(mu)._replace(
            gap=terms.gap(scaling.sigma**2),
            primal_objective=objectives[0] + in_primal,
            dual_objective=objectives[1] + in_dual,
        )


def _first_S(problem: Problem, zeta: float, balance: Array | float) -> Array:
    size = zeta if problem.log_terms is None else zeta + problem.log_terms.weights / zeta
    return problem.layout.diagonal_matrix(size / balance)


def _moved_inwards(point: Point) -> Iterator[Point]:
    """Yield the point with ever larger diagonals. A shift also lifts an entry that is near zero."""
    diagonal = point.problem.layout.diagonal

    def raised(Z: Array, margin: float, shift: float) -> Array:
        Z = Z.copy()
        Z[diagonal] = (1 + margin) * Z[diagonal] + shift * largest_entry(Z)
        return Z

    for margin in _MARGINS:
        yield point._replace(X=raised(point.X, margin, 0), S=raised(point.S, margin, 0))
    for shift in _SHIFTS:
        yield point._replace(X=raised(point.X, 0, shift), S=raised(point.S, 0, shift))


class ScaledIterate(NamedTuple):
    """A point with its NT scaling and its residuals: all that a step starts from."""

    point: Point
    k: int
    mu: float
    nu: float
    step: Step  # that led here
    homotopy: Homotopy
    scaling: Scaling
    v: Array  # the eigenvalues of V
    delta: float  # ‖I − V‖_F, with `centre` in the place of I
    r_p: Array
    R_d: Array
    gap: float  # Tr(XS), or what takes its place in `LogTerms`
    primal_residual: float
    dual_residual: float
    primal_objective: float
    dual_objective: float
    is_scaled_inside: bool = False  # the point is just outside the cone, so a nearby one was scaled
    centre: Array | None = None  # V's eigenvalues c at the μ-centre, unless they are all 1

    def at_mu(self, mu: float) -> "ScaledIterate":
        """Return the same point, measured against the centre for another μ."""
        terms, v = self.point.problem.log_terms, self.scaling.sigma / math.sqrt(mu)
        iterate = self._replace(mu=mu, v=v, centre=terms.centre(mu) if terms else None)
        return iterate._replace(delta=norm(iterate.c - v))

    @property
    def c(self) -> Array | float:
        """√(1 + W), which is 1 except in the blocks that have a weight."""
        return 1.0 if self.centre is None else self.centre

    @property
    def W(self) -> Array | float:
        """The weight of each row's log det, divided by μ."""
        terms = self.point.problem.log_terms
        return 0.0 if terms is None else terms.weights / self.mu

    @property
    def shifted_v(self) -> Array:
        """V's eigenvalues less c − 1, so that each is 1 at the centre and within δ of 1."""
        return self.v if self.centre is None else 1 + (self.v - self.centre)

    def about_centre(self, f: Callable[[Array], Array]) -> Array:
        """Return c·f(v/c), for a formula f that is written for the centre at 1."""
        return f(self.v) if self.centre is None else self.centre * f(self.v / self.centre)

    def square_distance(self) -> float:
        """Return ‖V² − I‖_F, or ‖(V² − c²)/c‖_F, either of which is about 2δ."""
        return norm(self.about_centre(lambda v: v**2 - 1))

    def relative_errors(self) -> DimacsErrors:
        """Two of the six errors vanish, since an iterate lies inside the cone."""
        workspace = self.homotopy.workspace
        size = 1 + abs(self.primal_objective) + abs(self.dual_objective)
        return DimacsErrors(
            self.primal_residual / workspace.b_scale,
            0.0,
            self.dual_residual / workspace.C_scale,
            0.0,
            (self.primal_objective - self.dual_objective) / size,
            self.gap / size,
        )

    def relative_spectrum(self, D: Array, needs_top: bool = False) -> SpectrumEnds:
        """Return the least and, if it is needed, the greatest eigenvalue of V^(−1/2) D V^(−1/2)."""
        workspace = self.homotopy.workspace
        weights = workspace.layout.split_values(self.v**-0.5)
        parts = zip(workspace.algebras, workspace.layout.split(D), weights, strict=True)
        ends = [algebra.spectrum_ends(part, w, needs_top) for algebra, part, w in parts]
        return SpectrumEnds(min(low for low, _ in ends), max(high for _, high in ends))
