"""Mehrotra's method in NT scaling, with damped steps: what production solvers do."""

from contextlib import suppress
from functools import partial

import numpy as np

from solver_core.errors import LeftCone
from solver_core.ipm.methods.method import (
    Curves,
    Formula,
    Method,
    Parameters,
    StepFormulas,
)
from solver_core.ipm.newton import (
    Direction,
    Move,
    NewtonSystem,
    ScaledIterate,
    Step,
    StepKind,
    step_size,
)
from solver_core.linalg import Array
from solver_core.problem import Point

_GREATEST_LEAD = 1e-4  # it is not in the trace, so another value alters the replay of saved runs
_BACKTRACKING = (1.0, 0.8, 0.5, 0.2)  # the distance to a large block's boundary is an estimate


def step(iterate: ScaledIterate, parameters: Parameters) -> ScaledIterate:
    # Predictor: aim at μ = 0. How far that gets sets the centering weight σ = 1 − θ.
    system = NewtonSystem(iterate)
    predictor = _predictor(system)
    sigma, reach = _centering_weight(iterate, predictor)
    theta = 1 - sigma

    corrector = _corrector(system, predictor, theta)
    del predictor
    move = system.move(corrector)
    del corrector, system

    damping = 0.9 + 0.099 * reach
    primal = _step_length(iterate.relative_spectrum(move.direction.D_X).lowest, damping)
    dual = _step_length(iterate.relative_spectrum(move.direction.D_S).lowest, damping)
    for caution in _BACKTRACKING:
        with suppress(LeftCone):
            return _damped_step(iterate, move, theta, caution * primal, caution * dual)
    raise LeftCone


def repeat(iterate: ScaledIterate, parameters: Parameters, taken: Step) -> ScaledIterate:
    system = NewtonSystem(iterate)
    move = system.move(_corrector(system, _predictor(system), taken.theta))
    return _damped_step(iterate, move, taken.theta, taken.alpha_primal, taken.alpha_dual)


def curves(system: NewtonSystem, parameters: Parameters) -> Curves:
    """The curve is that of the corrector, before it is damped."""
    return {1: partial(_corrector, system, _predictor(system))}


def _predictor(system: NewtonSystem) -> Direction:
    """Aim at μ = 0, where a block with a weight has XS = wI, and any other has XS = 0."""
    iterate = system.iterate
    Z = system.unless_rounding(iterate.R_d)
    if iterate.centre is None:
        return system.solve_affine(Z)
    return system.solve(iterate.W / iterate.v - iterate.v, iterate.r_p, Z)


def _centering_weight(iterate: ScaledIterate, predictor: Direction) -> tuple[float, float]:
    """Return Mehrotra's σ, and the share of the predictor that keeps both X and S in the cone."""
    # Without weights, one spectrum serves both X and S, since D_X = −V − D_S.
    is_plain = iterate.centre is None
    lowest, highest = iterate.relative_spectrum(predictor.D_S, needs_top=is_plain)
    of_X = -1 - highest if is_plain else iterate.relative_spectrum(predictor.D_X).lowest
    reach_primal, reach_dual = _step_length(of_X, 1.0), _step_length(lowest, 1.0)
    reach = min(reach_primal, reach_dual)
    shrink = _gap_ratio(iterate, predictor, reach_primal, reach_dual)
    return min(1.0, max(0.0, shrink)) ** max(1.0, 3 * reach**2), reach


def _corrector(system: NewtonSystem, predictor: Direction, theta: float) -> Direction:
    """Aim at (1 − θ)μ, and make up for the predictor's second-order error."""
    iterate = system.iterate
    R = _corrector_rhs(iterate, predictor, 1 - theta)
    primal_share, dual_share = _shares_to_remove(iterate, theta)
    Z = None if predictor.Z is None else dual_share * predictor.Z
    return system.solve(R, primal_share * iterate.r_p, Z)


def _damped_step(
    iterate: ScaledIterate, move: Move, theta: float, primal: float, dual: float
) -> ScaledIterate:
    point = iterate.point
    X, S = point.X + primal * move.dX, point.S + dual * move.dS
    y = point.y + dual * move.direction.dy
    _, dual_share = _shares_to_remove(iterate, theta)
    mu = abs(float(X @ S)) / len(iterate.v)
    nu = (1 - dual_share * dual) * iterate.nu
    taken = Step(StepKind.MAIN, theta, primal, dual, step_size(move.direction), order=1)
    after = iterate.homotopy.measure(Point(point.problem, X, y, S), iterate.k + 1, mu, nu, taken)
    return after if after.centre is None else after.at_mu(after.gap / len(after.v))


def _shares_to_remove(iterate: ScaledIterate, theta: float) -> tuple[float, float]:
    """The corrector aims to remove all of r_p and of R_d, unless one of them is far ahead of μ.

    Where a side has no interior, the other side's iterates grow like μ over its residual and take
    the accuracy with them. So a residual that leads by much is shrunk only as fast as μ.
    """
    errors = iterate.relative_errors()
    lead = _GREATEST_LEAD * min(errors.complementarity, 1.0)
    return (
        theta if errors.primal_residual < lead else 1.0,
        theta if errors.dual_residual < lead else 1.0,
    )


def _step_length(lowest: float, damping: float) -> float:
    """Go this share of the way to where I + αB, with λmin(B) = lowest, leaves the cone."""
    return 1.0 if lowest >= -damping else -damping / lowest


def _gap_ratio(iterate: ScaledIterate, direction: Direction, primal: float, dual: float) -> float:
    """Return (V + α_p D_X)•(V + α_d D_S) / V•V, or estimate the same ratio of weighted gaps."""
    v, diagonal = iterate.v, iterate.homotopy.workspace.layout.diagonal
    if (terms := iterate.point.problem.log_terms) is not None:
        d_X, d_S = primal * direction.D_X[diagonal], dual * direction.D_S[diagonal]
        off_diagonal = primal * dual * (direction.D_X @ direction.D_S) - d_X @ d_S
        # The damped step stops short of the boundary, where a logarithm would be infinite.
        products = np.maximum(iterate.mu * (v + d_X) * (v + d_S), terms.weights)
        return float(terms.gap(products) + iterate.mu * off_diagonal) / iterate.gap
    linear = v @ (primal * direction.D_X[diagonal] + dual * direction.D_S[diagonal])
    return float(1 + (linear + primal * dual * (direction.D_X @ direction.D_S)) / (v @ v))


def _corrector_rhs(iterate: ScaledIterate, predictor: Direction, sigma: float) -> Array:
    """Solve for R in V∘R = σI − V² − D_X∘D_S, where A∘B = (AB + BA)/2.

    The predictor has D_X = −V − D_S, so R = σV⁻¹ − V + D_S + (V∘)⁻¹D_S². A block with a weight
    adds W to σ and WV⁻¹ to D_X.
    """
    workspace = iterate.homotopy.workspace
    layout, parts = workspace.layout, []
    for algebra, D_S, v in zip(
        workspace.algebras,
        layout.split(predictor.D_S),
        layout.split_values(iterate.v / 2),
        strict=True,
    ):
        square = algebra.gram(D_S.astype(workspace.rough_type, copy=False))
        rough_v = v.astype(workspace.rough_type, copy=False)
        square /= np.add(*algebra.pairs(rough_v, square.shape))
        parts.append(square + D_S)
    R = layout.join(parts)
    if iterate.centre is not None:
        R -= layout.outer(np.sqrt(iterate.W) / iterate.v) * predictor.D_S
    R[layout.diagonal] += np.subtract((sigma + iterate.W) / iterate.v, iterate.v)
    return R


METHOD = Method(
    name="predictor-corrector",
    summary="Mehrotra's method with damped steps, as in production solvers.",
    heading="Mehrotra's method, not the paper's",
    step=step,
    repeat=repeat,
    curves=curves,
    pseudocode=lambda parameters, order: StepFormulas(
        aim=Formula("R: at (1 − θ)μ, by a predictor"),
        solve=Formula("D_X + D_S = R, the corrector"),
        step=Formula("X⁺ = X + α_pΔX,  S⁺ = S + α_dΔS"),
        shrink=Formula("μ⁺ = X⁺•S⁺/n"),
    ),
    stop="relative",
    full_steps=False,
    aims_at_new_mu=True,
    is_literal=False,
)
