"""The move of a lifted point back into the cone.

Reducing the other side lets the user's matrix be indefinite off the face. Adding enough of each W
mends that, last face first. Where the optimum is not attained, enough can be more than doubles
hold, and then the point is left as it is.
"""

import numpy as np

from solver_core.linalg import Array, largest_entry
from solver_core.problem import Point
from solver_core.solving.reduction.reduction_step import ReductionStep

_LENGTHS = 10.0 ** np.arange(-2, 9)  # relative to the point
_TOLERANCE = 1e-8  # of the data's size, as in the DIMACS errors


def completed(step: ReductionStep, lifted: Point) -> Point:
    problem, layout, point = step.problem, step.problem.layout, lifted

    def matrix(solution: Point) -> Array:
        return solution.S if step.side == "primal" else solution.X

    rows, columns = layout.indices(np.arange(layout.length))
    allowance = _TOLERANCE * (
        1 + largest_entry(problem.flat_C if step.side == "primal" else problem.b)
    )
    size, is_in = 1 + largest_entry(matrix(lifted)), np.zeros(layout.order, bool)
    is_in[step.kept_rows] = True
    if step.faces[0].is_diagonal:  # the reduced problem's own error is left as it is
        on_the_face = matrix(lifted) * (is_in[rows] & is_in[columns])
        allowance -= 2 * min(0.0, float(layout.eigenvalues(on_the_face).min()))
    for face in reversed(step.faces):
        is_in[face.rows] = True
        is_in = layout.with_tails(is_in)
        mask = is_in[rows] & is_in[columns]
        W = step.direction(face)
        unit = size / largest_entry(mask * matrix(W))
        for length in (0.0, *(unit * _LENGTHS)):
            moved = np.where(mask, matrix(point) + length * matrix(W), 0)
            if layout.cholesky(moved + layout.diagonal_matrix(allowance)):
                point = _moved(point, W, 2 * length)  # with room for the next face
                break
        else:
            return lifted
    return point if _is_as_accurate(point, lifted) else lifted


def _moved(point: Point, ray: Point, length: float) -> Point:
    X, y, S = point.X + length * ray.X, point.y + length * ray.y, point.S + length * ray.S
    return Point(point.problem, X, y, S)


def _is_as_accurate(point: Point, lifted: Point) -> bool:
    """Whether the equations and the gap are still met, as a long move magnifies rounding."""
    before, after = (
        np.abs([errors.primal_residual, errors.dual_residual, errors.objective_gap])
        for errors in (lifted.dimacs_errors(), point.dimacs_errors())
    )
    return bool((after <= 2 * before + _TOLERANCE).all())
