"""The rank of each matrix constraint, with its multiplier as the indicator of a zero eigenvalue.

An eigenvalue λ that is small beside the largest may be a zero, or may only have other units. Near
the central path λz ≈ μ for the multiplier z along its eigenvector. At a true zero, z helps to
balance the costs c = Gᵀz. Where z is too small for that, λ counts as nonzero.
"""

import math
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from solver_core.linalg import ROUNDOFF, Array, row_maxima
from solver_core.problem import Point
from solver_core.problem.conic import Program
from solver_core.problem.model.coordinates import Coordinates

_PLAINLY_NONZERO = 1e-6  # of the largest eigenvalue, or of 1 if that is more
_NEGLIGIBLE_SHARE = 1e-4  # of the terms that a multiplier stands beside
_TINY = 1e-150


def ranks(coordinates: Coordinates, point: Point) -> Array:
    """Return the rank of each constraint, added over a batch of matrices, or NaN if it has none."""
    program, found = coordinates.program, np.zeros(coordinates.count + 1)
    is_matrix = np.zeros(coordinates.count + 1, bool)
    groups = [(cone, heads) for cone, heads in coordinates.groups if cone.is_matrix]
    if groups:
        values, multipliers = coordinates.values(point), coordinates.multipliers(point)
        leverages = _leverages(program, multipliers)
        objective = float(np.abs(program.c) @ np.abs(values[: len(program.c)]))
    for cone, heads in groups:
        for part in coordinates.batches(cone, heads):
            F, Z, L = (
                cone.matrices(coordinates.entries(each, cone, part))
                for each in (values, multipliers, leverages)
            )
            # A constant entry balances no cost. Its multiplier counts by its share of hᵀz.
            shares = np.maximum(_diagonals(L), _diagonals(F) / max(objective, _TINY))
            counts = _nonzero_counts(
                F, Z, _NEGLIGIBLE_SHARE / (shares + _TINY) if objective else None
            )
            np.add.at(found, coordinates.written[part], counts)
        is_matrix[coordinates.written[heads]] = True
    return np.where(is_matrix, found, np.nan)[:-1]


def _leverages(program: Program, multipliers: NDArray[Any]) -> Array:
    """Return, for each coordinate, the largest share of a sum c_j − (Gᵀz)_j for a multiplier 1."""
    G = abs(program.G)
    of_variables = 1 / (np.abs(program.c) + np.abs(multipliers[G.shape[1] :]) @ G + _TINY)
    scaled = sp.csr_array((G.data * of_variables[G.indices], G.indices, G.indptr), shape=G.shape)
    return np.append(of_variables, row_maxima(scaled))


def _diagonals(matrices: NDArray[Any]) -> Array:
    return np.abs(np.linalg.diagonal(matrices))


def _nonzero_counts(F: NDArray[Any], Z: NDArray[Any], negligible: Array | None) -> Array:
    """Count each F's nonzero eigenvalues. `negligible` has a multiplier's limit for each row."""
    eigenvalues, Q = np.linalg.eigh(F)
    largest = np.abs(eigenvalues).max(axis=1, keepdims=True)
    is_large = np.abs(eigenvalues) > _PLAINLY_NONZERO * np.maximum(largest, 1.0)
    # An eigenvalue below 0 shows how far the matrix is off.
    noise = np.maximum(10 * math.sqrt(F.shape[1]) * ROUNDOFF * largest, -10 * eigenvalues[:, :1])
    z = np.abs((Q.conj() * (Z @ Q)).sum(axis=1))
    is_free = eigenvalues > np.maximum(noise, z)
    if negligible is not None:
        is_free &= z < (negligible[:, :, None] * np.abs(Q) ** 2).sum(axis=1)
    return np.asarray((is_large | is_free).sum(axis=1), float)
