"""Full steps with about the largest θ that keeps δ ≤ τ. This project's own extension of the paper.

The paper's direction aims at the old μ, so δ settles at √n·θ/(1 − θ), which caps θ near τ/√n.
A step that aims at the new μ has no such drift, and one that bends with the path goes much further.
Where a step misses δ ≤ τ, θ shrinks; then the order falls; then the paper's step is taken. So every
iteration gains at least as much as the paper's.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from solver_core.errors import Breakdown, LeftCone
from solver_core.ipm.methods.curved_step import CurvedStep, series_for
from solver_core.ipm.methods.method import (
    PAPERS_STEP,
    Curves,
    Formula,
    Method,
    Parameters,
    StepFormulas,
)
from solver_core.ipm.methods.straight_step import StraightStep
from solver_core.ipm.newton import Direction, NewtonSystem, ScaledIterate, Step, StepKind
from solver_core.ipm.paper import PAPER_TAU, paper_theta
from solver_core.linalg import norm


def step(iterate: ScaledIterate, parameters: Parameters) -> ScaledIterate:
    system, tau, least_theta = NewtonSystem(iterate), parameters.tau, paper_theta(len(iterate.v))
    for curve in _falling_orders(system, parameters.order):
        for theta in curve.candidate_thetas(tau, least_theta):
            with suppress(LeftCone):
                trial = system.full_step(curve.direction(theta), theta, order=curve.order)
                if trial.delta <= tau and (curve.order == 1 or _has_landed(trial, iterate)):
                    return trial._replace(step=trial.step._replace(denominator=curve.denominator))
                del trial

    fallback = system.step_towards(iterate.c - iterate.v, least_theta, StepKind.FALLBACK)
    if fallback.delta > max(tau, PAPER_TAU):
        raise Breakdown("no full step keeps δ ≤ τ, not even the paper's")
    return fallback


def _has_landed(trial: ScaledIterate, before: ScaledIterate) -> bool:
    """Whether the step has kept to (P_ν⁺). In a long one, rounding can outgrow the gain."""
    miss = norm(trial.r_p - trial.nu * trial.homotopy.r_p0)
    gap = trial.relative_errors().complementarity * trial.homotopy.workspace.b_scale
    return miss <= max(gap, 2 * before.primal_residual)


def _falling_orders(system: NewtonSystem, order: int) -> Iterator[CurvedStep | StraightStep]:
    """Yield the step of the order that is asked for, then about half of it, and so on down to 1."""
    if order > 1:
        series = series_for(system, order)
        while order > 1:
            yield CurvedStep(series, order)
            order //= 2
    yield StraightStep(system)


def repeat(iterate: ScaledIterate, parameters: Parameters, taken: Step) -> ScaledIterate:
    """A rejected trial may have switched to the QR factor. Only the step's size records that."""
    system = NewtonSystem(iterate)

    def take(direction: Direction) -> ScaledIterate:
        return system.full_step(direction, taken.theta, taken.kind, taken.order)

    def solve() -> Direction:
        if taken.kind is StepKind.FALLBACK:
            return system.direction_towards(iterate.c - iterate.v, taken.theta)
        if taken.order == 1:
            return StraightStep(system).direction(taken.theta)
        series = series_for(system, taken.order)
        return CurvedStep(series, taken.order, taken.denominator).direction(taken.theta)

    plain = take(direction := solve())
    if system.was_refined and plain.step.size != taken.size:
        system.switch_to_qr()
        for candidate in (direction, solve()):
            with suppress(LeftCone):
                if (trial := take(candidate)).step.size == taken.size:
                    return trial
    return plain


def curves(system: NewtonSystem, parameters: Parameters) -> Curves:
    series = series_for(system, parameters.order)
    steps: list[StraightStep | CurvedStep] = [StraightStep(system)]
    steps += [CurvedStep(series, order) for order in range(2, parameters.order + 1)]
    papers = partial(system.direction_towards, system.iterate.c - system.iterate.v)
    return {PAPERS_STEP: papers} | {curve.order: curve.direction for curve in steps}


def _pseudocode(parameters: Parameters, order: int) -> StepFormulas:
    if order == PAPERS_STEP:
        return StepFormulas()
    aim, solve = "R = (1 − θ)I − V", "feasible for ν⁺"
    if order > 1:
        aim, solve = "along the path", f"in {order} terms"
    return StepFormulas(
        Formula(f"{aim},  ν⁺ = (1 − θ)ν", "ours"), Formula(f"D_X + D_S = R, {solve}", "ours")
    )


METHOD = Method(
    name="adaptive",
    summary="FullNT's own extension of the paper: full, curved steps with the largest θ for δ ≤ τ.",
    heading="adaptive: FullNT's own extension",
    step=step,
    repeat=repeat,
    curves=curves,
    pseudocode=_pseudocode,
    stop="relative",
    default_tau=PAPER_TAU,
    has_order=True,
    has_digits=True,
    aims_at_new_mu=True,
    is_literal=False,
    falls_back_on_paper=True,
)
