"""One step, phase by phase: scale, aim, solve, step, shrink μ."""

import math
from typing import NamedTuple

import numpy as np

from solver_core.cones import Layout
from solver_core.errors import Breakdown
from solver_core.explain.step_analysis.cone import ConeExit, cone_exit, factors_in_plane
from solver_core.explain.step_analysis.options import StepOptions
from solver_core.ipm.newton import Direction, ScaledIterate, StepKind
from solver_core.linalg import Array, Indices, norm

_MOST_ROWS = 32  # of D_X and D_S that are kept


class ScaledStep(NamedTuple):
    """D_X and D_S are the leading rows and columns, in a basis in which V is diagonal."""

    D_X: Array
    D_S: Array
    D_X_norm: float
    D_S_norm: float
    alpha_primal: float
    alpha_dual: float


class NewIterate(NamedTuple):
    """The iterate after a step. Its spectra are in ascending order."""

    v_stepped: Array  # V's eigenvalues after the step, still with the old μ
    v: Array  # and once μ has shrunk
    mu: float

    @property
    def delta_stepped(self) -> float:
        return _distance(self.v_stepped)

    @property
    def delta(self) -> float:
        return _distance(self.v)


def _distance(v: Array) -> float:
    """Avoid BLAS, whose threads are slow to wake outside `numerics`."""
    return float(np.sqrt(np.square(1 - v).sum()))


class StepPhases(NamedTuple):
    """The numbers of each phase of one step. It holds no large matrix."""

    k: int  # of the iterate that the step leaves
    mu: float
    nu: float
    v: Array  # ascending
    delta: float
    kind: StepKind
    theta: float
    order: int
    D: Array  # the scaling as a 2 × 2 matrix, on the plane of V's two extreme eigenvectors
    solved: ScaledStep | None = None  # None beyond a pole of a curved step
    landing: NewIterate | None = None  # None where the step fails
    exits: tuple[ConeExit, ...] = ()
    trouble: str = ""  # why it fails, as a clause


def step_phases(options: StepOptions, theta: float | None = None, order: int = 1) -> StepPhases:
    """Work through the method's own step, or else the one with this θ and order."""
    iterate, point, step = options.iterate, options.iterate.point, options.step
    is_own = theta is None
    kind, trouble = (step.kind, options.trouble) if is_own else (StepKind.MAIN, "")
    theta, order = (step.theta, options.order) if theta is None else (theta, order)
    v, D = np.sort(iterate.v), _scaling_in_plane(iterate)
    aimed = StepPhases(iterate.k, iterate.mu, iterate.nu, v, iterate.delta, kind, theta, order, D)
    if (direction := options.direction(theta, order)) is None:
        cause = "the curve has a pole before this θ" if order > 1 else "R has no finite value here"
        return aimed._replace(trouble=cause)

    dX, dS, direction = options.system.move(direction)
    primal, dual = (step.alpha_primal, step.alpha_dual) if is_own else options.lengths(direction)
    D_X, D_S = _leading_parts(iterate, direction)
    solved = ScaledStep(D_X, D_S, norm(direction.D_X), norm(direction.D_S), primal, dual)
    X, y, S = point.X + primal * dX, point.y + dual * direction.dy, point.S + dual * dS
    is_full = options.plan.method.full_steps
    mu = (1 - theta) * iterate.mu if is_full else abs(float(X @ S)) / len(iterate.v)
    try:
        after = iterate.homotopy.measure(
            point._replace(X=X, y=y, S=S), iterate.k + 1, mu, iterate.nu, step
        )
    except Breakdown as error:
        exits = (
            cone_exit(iterate, "X", primal * direction.D_X, X),
            cone_exit(iterate, "S", dual * direction.D_S, S),
        )
        return aimed._replace(solved=solved, exits=tuple(filter(None, exits)), trouble=str(error))
    v = np.sort(after.v)
    landing = NewIterate(v * math.sqrt(mu / iterate.mu), v, mu)
    return aimed._replace(solved=solved, landing=landing, trouble=trouble)


def _scaling_in_plane(iterate: ScaledIterate) -> Array:
    """Return the images under D of V's least and greatest eigenvectors, as columns.

    They are columns of G. For n > 2 they are written in the principal axes of the plane that they
    span, with the long axis first. For n = 1 the one number is repeated on the diagonal.
    """
    layout, G = iterate.homotopy.workspace.layout, factors_in_plane(iterate)
    if layout.n == 1:
        return G[0].item() * np.eye(2)
    images = np.zeros((layout.order, 2))
    for image, row in zip(images.T, np.argsort(iterate.v)[[0, -1]], strict=True):
        for stack, factors in zip(layout.stacks, G, strict=True):
            if stack.values.start <= row < stack.values.stop:
                piece, column = divmod(row - stack.values.start, stack.size)
                image[stack.indices[piece]] = factors[piece, :, column]
    if layout.n > 2:
        _, lengths, turn = np.linalg.svd(images, full_matrices=False)
        return lengths[:, None] * turn
    return images


def _leading_parts(iterate: ScaledIterate, direction: Direction) -> list[Array]:
    """Order the rows by block and fix the signs of G's columns, so that like steps look alike."""
    layout = iterate.homotopy.workspace.layout
    homes, signs = np.full(layout.order, layout.order), np.empty(layout.order)
    for stack, G in zip(layout.stacks, factors_in_plane(iterate), strict=True):
        largest = np.abs(G).argmax(axis=1)
        homes[stack.indices] = np.take_along_axis(stack.indices, largest, axis=1)
        signs[stack.indices] = np.sign(np.take_along_axis(G, largest[:, None], axis=1))[:, 0]
    blocks = np.searchsorted(layout.starts, homes, side="right")
    rows = np.argsort(blocks, kind="stable")[: min(layout.n, _MOST_ROWS)]
    flips = np.outer(signs[rows], signs[rows])
    return [flips * _in_plane(layout, D, rows) for D in (direction.D_X, direction.D_S)]


def _in_plane(layout: Layout, D: Array, rows: Indices) -> Array:
    """Return these rows and columns of D. A second-order cone has ‖x‖ beside its diagonal."""
    matrix, places = np.zeros((len(rows),) * 2), np.full(layout.order, -1)
    places[rows] = np.arange(len(rows))
    for stack in layout.stacks:
        own = places[stack.indices]
        for piece in np.flatnonzero((own >= 0).any(axis=1)):
            is_shown, whole = own[piece] >= 0, stack.algebra.in_plane(stack.of(D)[piece])
            matrix[np.ix_(*[own[piece, is_shown]] * 2)] = whole[np.ix_(is_shown, is_shown)]
    return matrix
