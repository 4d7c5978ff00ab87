"""Whether a point or a certificate meets the user's own constraints, each row by its own size.

A row may miss by a small share of its own terms. Where those all tend to zero, as in x ≥ 0, it may
miss by that share of what its coefficients give for variables of size 1. A badly scaled conic
program is judged in its equilibrated units, so that this size means something.
"""

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver_core.cones import Cone, ConeKind, equal_cones, starts_of
from solver_core.linalg import ROUNDOFF, Array, Sparse, largest_entry, matrices, row_maxima
from solver_core.problem import Point
from solver_core.problem.conic import Program
from solver_core.problem.model.coordinates import Coordinates

_OWN_TERMS_ALLOWANCE = 100  # times ε
_RAY_TOLERANCE = 1e-9  # of a row's terms, which allows for the elimination
_RAY_FLOOR = 0.01  # of a ray's largest entry: the size that its vanishing entries count with
_TINY = 1e-150


def _row_sizes(G: Sparse, h: Array, v: NDArray[Any]) -> tuple[Array, Array]:
    """Return the terms of each row of Gv + h, and the size that counts where those vanish."""
    G = matrices.quick(G)
    coefficients, h = row_maxima(G), np.abs(h)
    suggested = largest_entry(h[coefficients > 0] / coefficients[coefficients > 0]) or 1.0
    return abs(G) @ np.abs(v) + h, np.minimum(1.0, coefficients * min(1.0, suggested))


def worst_equation(point: Point, eps: float) -> tuple[int, float] | None:
    """Return the row of A(X) = b that is missed most, and its residual, if that is beyond eps."""
    A, b = point.problem.flat_A, point.problem.b
    terms, floors = _row_sizes(A, b, point.X)
    residuals = np.abs(b - A @ point.X)
    excess = residuals / (_share(eps) * (terms + floors) + _TINY)
    if largest_entry(excess) <= 1:
        return None
    worst = int(excess.argmax())
    return worst, float(residuals[worst])


def worst_index(point: Point, eps: float) -> tuple[int, float] | None:
    """Return the row in which C − Aᵀy ⪰ 0 fails most, and by how much, if that is beyond eps."""
    problem, layout = point.problem, point.problem.layout
    A, C = problem.flat_A, problem.flat_C
    terms, floors = _row_sizes(A[:, layout.diagonal].T.tocsr(), C[layout.diagonal], point.y)
    # A row whose diagonal entry does not depend on y goes by the coefficients beside that.
    beside = np.zeros(layout.n)
    np.maximum.at(beside, layout.indices(A.indices)[0], np.abs(A.data))
    indices = layout.indices(layout.diagonal)[0]
    sizes = terms + np.where(floors > 0, floors, np.minimum(1.0, beside[indices]))
    factors = layout.split_values((_share(eps) * sizes + _TINY) ** -0.5)
    worst, most = None, 1.0
    for stack, S, d in zip(layout.stacks, layout.split(C - point.y @ A), factors, strict=True):
        scaled = d[:, :, None] * S * d[:, None, :]
        with suppress(np.linalg.LinAlgError):
            np.linalg.cholesky(scaled + np.eye(stack.size))
            continue
        eigenvalues, vectors = np.linalg.eigh(scaled)
        piece = eigenvalues[:, 0].argmin()
        if -eigenvalues[piece, 0] > most:
            most, vector = -eigenvalues[piece, 0], vectors[piece, :, 0]
            residual = most / np.sum((d[piece] * vector) ** 2)
            worst = int(stack.indices[piece, np.abs(vector).argmax()]), float(residual)
    return worst


def _share(eps: float) -> float:
    return _OWN_TERMS_ALLOWANCE * eps + 16 * ROUNDOFF


def worst_coordinate(coordinates: Coordinates, point: Point, eps: float) -> int | None:
    """Return the coordinate of a conic program that is missed most, if that is beyond eps."""
    program, v = _variables(coordinates, point)
    terms, floors = _row_sizes(program.G, program.h, v)
    terms, floors = np.append(np.abs(v), terms), np.append(np.ones(len(v)), floors)
    allowed = eps * np.minimum(
        1 + largest_entry(program.h), _OWN_TERMS_ALLOWANCE * (terms + floors)
    )
    values = np.append(v, (program.G @ v).real + program.h)
    excess = _misses(program.cones, values, allowed + 16 * ROUNDOFF * terms)
    return None if largest_entry(excess) <= 1 else int(excess.argmax())


def is_improving_ray(coordinates: Coordinates, ray: Point) -> bool:
    """Whether v and Gv lie in their cones, and cᵀv < 0."""
    program, v = _variables(coordinates, ray)
    sizes = np.abs(v) + _RAY_FLOOR * largest_entry(v)
    values, terms = np.append(v, (program.G @ v).real), np.append(sizes, abs(program.G) @ sizes)
    return _is_certificate(_misses(program.cones, values, terms), (program.c * v).real)


def is_farkas_ray(coordinates: Coordinates, ray: Point) -> bool:
    """Whether −Gᵀz and z lie in the dual cones, and hᵀz < 0."""
    program, z = coordinates.program, coordinates.z(ray)
    if units := ray.problem.equilibration:
        program, z = units.program, z @ units.from_rows
    sizes = np.abs(z) + _RAY_FLOOR * largest_entry(z)
    values, terms = np.append(-(z @ program.G).conj(), z), np.append(sizes @ abs(program.G), sizes)
    return _is_certificate(
        _misses([cone.dual for cone in program.cones], values, terms), program.h * z
    )


def _is_certificate(misses: Array, terms: Array) -> bool:
    """Whether the misses are small, and the terms' sum is more negative than they can explain."""
    miss = largest_entry(misses)
    explained = (4 * miss + 16 * ROUNDOFF) * np.abs(terms).sum()
    return bool(miss <= _RAY_TOLERANCE and terms.sum() < -explained)


def _variables(coordinates: Coordinates, point: Point) -> tuple[Program, NDArray[Any]]:
    """Return the program and its v, in the units in which they are judged."""
    v, units = coordinates.v(point), point.problem.equilibration
    return (units.program, v / units.variable_units) if units else (coordinates.program, v)


def _misses(cones: list[Cone], values: NDArray[Any], sizes: Array) -> Array:
    """Return how far the values lie outside their cones, in units of their sizes.

    A cone that is not linear has its miss at its first coordinate. Each row of a matrix has the
    size of its diagonal entry, or else the largest in that row.
    """
    starts, misses = starts_of(cones), np.zeros(len(values))
    for cone, places in equal_cones(cones):
        own = starts[places, None] + np.arange(cone.length)
        if cone.is_linear:
            least = cone.eigenvalues(values[own] / (sizes[own] + _TINY))
            if cone.kind is not ConeKind.FREE:
                misses[own] = np.abs(least) if cone.kind is ConeKind.ZERO else -least
            continue
        i, j = cone.rows_and_columns()
        on_diagonal, in_row = np.zeros((2, cone.size, len(places)))
        np.maximum.at(on_diagonal, i[i == j], sizes[own[:, i == j]].T)
        for index in (i, j):
            np.maximum.at(in_row, index, sizes[own].T)
        d = np.sqrt(np.where(on_diagonal > 0, on_diagonal, in_row) + _TINY).T
        misses[own[:, 0]] = -cone.eigenvalues(values[own] / (d[:, i] * d[:, j]))[:, 0]
    return misses.clip(0)
