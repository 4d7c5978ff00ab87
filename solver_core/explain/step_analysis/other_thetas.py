"""δ⁺ against θ from one iterate, and where X or S would leave the cone.

For a variant with its own proximity, that stands in the place of δ.

(V⁺)² is similar to (V + D_X)(V + D_S)·μ/μ⁺, so a θ costs one Cholesky factorisation and, inside
the cone, one spectrum. θ is sampled in u = log(θ/(1 − θ)), finely only where something happens.
"""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver_core.cones import Layout
from solver_core.explain.step_analysis.cone import stepped
from solver_core.explain.step_analysis.options import StepOptions
from solver_core.ipm import paper_theta
from solver_core.ipm.methods import proximity_norm
from solver_core.ipm.newton import Direction
from solver_core.linalg import Array, Mask, norm

Span = tuple[float, float]


class _Effort(NamedTuple):
    """The widths of the intervals between samples, in u = log(θ/(1 − θ))."""

    first: float
    at_bends: float
    at_edges: float  # of the cone, and of δ⁺ ≤ τ


_EFFORTS = {  # by whether samples are costly, and whether the edges are to be read off
    (False, True): _Effort(0.8, 0.1, 0.004),
    (False, False): _Effort(0.8, 0.1, 0.1),
    (True, True): _Effort(1.6, 0.8, 0.03),
    (True, False): _Effort(1.6, 0.8, 0.4),
}
_UNSEEN_BEND = 0.04  # in log δ⁺


class _Sample(NamedTuple):
    delta: float  # NaN outside the cone, and beyond a pole
    is_X_outside: bool  # after the full step
    is_S_outside: bool


class WhatIf(NamedTuple):
    """For a damped method δ⁺ is that of the damped step, and the spans are of the full one."""

    order: int
    theta: Array  # ascending
    delta: Array
    X_outside: list[Span]  # of θ
    S_outside: list[Span]
    within_tau: list[Span]
    is_fine: bool  # the ends of the spans are good to about two digits


# SciPy has these two, but is slow to import them.
def logit(theta: ArrayLike) -> Array:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.log(theta) - np.log1p(np.negative(theta)), float)


def expit(u: ArrayLike) -> Array:
    return np.asarray(np.exp(-np.logaddexp(0, np.negative(u))), float)


def theta_range(options: StepOptions) -> Span:
    """The range runs from below the paper's θ to nearly 1, and holds the method's own θ."""
    own, least = options.step.theta, paper_theta(len(options.iterate.v))
    most = 0.99 if options.plan.method.has_fixed_theta else 0.999
    return min(least, own or least) / 5, min(max(most, (4 + own) / 5), 1 - 1e-6)


def what_if(
    options: StepOptions, order: int, is_fine: bool = True, check: Callable[[], None] = lambda: None
) -> WhatIf:
    """`check` is called before each sample, and may raise to cancel."""
    effort, tau = _EFFORTS[options.is_costly, is_fine], options.plan.parameters.tau
    low, high = logit(theta_range(options))
    wanted = np.linspace(low, high, math.ceil((high - low) / effort.first) + 1).tolist()
    if order == options.order and low < (own := float(logit(options.step.theta))) < high:
        wanted.append(own)
    samples: dict[float, _Sample] = {}
    curve = options.quick_curve(order)
    while wanted:
        for place, theta in zip(wanted, expit(wanted).tolist(), strict=True):
            check()
            samples[place] = _sample(options, theta, curve(theta))
        u = np.array(sorted(samples))
        delta, X_outside, S_outside = np.array([samples[place] for place in u]).T
        states = np.array([X_outside, S_outside, delta <= tau, np.isnan(delta)], bool)
        is_edge, widths = (states[:, 1:] != states[:, :-1]).any(axis=0), u[1:] - u[:-1]
        is_split = widths > np.where(is_edge, effort.at_edges, effort.at_bends)
        wanted = (u[:-1] + widths / 2)[is_split & (is_edge | _is_bent(u, delta))].tolist()
    of_X, of_S, within_tau = (_spans(u, state) for state in states[:3])
    return WhatIf(order, expit(u), delta, of_X, of_S, within_tau, is_fine)


def _sample(options: StepOptions, theta: float, direction: Direction | None) -> _Sample:
    iterate, layout = options.iterate, options.iterate.homotopy.workspace.layout
    if direction is None:
        return _Sample(math.nan, False, False)
    X, S = stepped(iterate, direction.D_X), stepped(iterate, direction.D_S)
    if options.plan.method.full_steps:
        if (squares := _product_spectrum(layout, X, S)) is None:
            return _Sample(math.nan, True, layout.cholesky(S) is None)
        if not squares.min() > 0:  # LᵀSL has the inertia of S
            return _Sample(math.nan, False, True)
        return _Sample(_distance(options, squares / (1 - theta)), False, False)
    outside = layout.cholesky(X) is None, layout.cholesky(S) is None
    primal, dual = options.lengths(direction)
    X, S = stepped(iterate, direction.D_X, primal), stepped(iterate, direction.D_S, dual)
    squares = _product_spectrum(layout, X, S)
    return _Sample(
        math.nan if squares is None else _distance(options, squares * layout.n / (X @ S)), *outside
    )


def _product_spectrum(layout: Layout, X: Array, S: Array) -> Array | None:
    """Return the eigenvalues of XS, or None unless X is positive definite."""
    if (factors := layout.cholesky(X)) is None:
        return None
    parts = zip(factors, layout.parts(S), strict=True)
    return layout.eigenvalues(layout.join([algebra.congruence(L, B) for L, (algebra, B) in parts]))


def _distance(options: StepOptions, squares: Array) -> float:
    """Return the proximity from the eigenvalues of V², or NaN where it has no finite value."""
    v, proximity = np.sqrt(np.maximum(squares, 0)), options.plan.parameters.proximity
    distance = norm(1 - v) if proximity is None else proximity_norm(v, proximity)
    return distance if math.isfinite(distance) else math.nan


def _is_bent(u: Array, delta: Array) -> Mask:
    """Say for each interval whether one of its ends lies off the chord of that end's neighbours."""
    height = np.log(np.maximum(delta, 1e-12))
    share = (u[1:-1] - u[:-2]) / (u[2:] - u[:-2])
    is_off = np.zeros(len(u), bool)
    is_off[1:-1] = (
        np.abs(height[:-2] + share * (height[2:] - height[:-2]) - height[1:-1]) > _UNSEEN_BEND
    )
    return is_off[1:] | is_off[:-1]


def _spans(u: Array, holds: Mask) -> list[Span]:
    """Return the ranges of θ in which something holds. Each ends half way between two samples."""
    changes = np.flatnonzero(np.diff(holds))
    ends = expit([u[0], *(u[changes] + u[changes + 1]) / 2, u[-1]]).tolist()
    return list(pairwise(ends))[0 if holds[0] else 1 :: 2]
