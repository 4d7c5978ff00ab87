"""Every kind of cone as the exact image of real matrices and rotated cones.

A coordinate x of the user's program has scale·x = (Pu), where u lies in those plain cones. P holds
only powers of two, perhaps times i. The scale is √2 off the diagonal of a triangle, and is 1
elsewhere.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.cones import (
    Cone,
    ConeKind,
    ConeProduct,
    ConeStack,
    RotatedCones,
    SemidefiniteCones,
    equal_cones,
    starts_of,
)
from solver_core.linalg import Array, Indices, Mask, Matrix, matrices
from solver_core.problem.conic.cone_blocks import block_map

_SCALED = (ConeKind.PSD_TRIANGLE, ConeKind.HERMITIAN_PARTS)
_LARGEST_CACHED = 32


class RealCones(NamedTuple):
    """The entries of P, with what undoes it: u = Re(Pᴴ·scale·x)/norms."""

    product: ConeProduct
    rows: Indices
    columns: Indices
    weights: NDArray[Any]
    norms: Array
    is_scaled: Mask

    @property
    def scale(self) -> Array:
        return np.where(self.is_scaled, math.sqrt(2), 1.0)

    def matrix(self, model: Matrix, extra: int = 0) -> Matrix:
        """Return P, stored as the model is, and with so many more ones along its diagonal."""
        height, width, more = len(self.is_scaled), len(self.norms), np.arange(extra)
        rows, columns = np.append(self.rows, height + more), np.append(self.columns, width + more)
        weights = np.append(self.weights, np.ones(extra))
        return matrices.like(model, (height + extra, width + extra), rows, columns, weights)

    def inverse(self, model: Matrix) -> Matrix:
        """Return the matrix that gives u as the real part of its product with x."""
        weights = self.weights.conj() * self.scale[self.rows] / self.norms[self.columns]
        shape = len(self.norms), len(self.is_scaled)
        return matrices.like(model, shape, self.columns, self.rows, weights)

    def users_coordinates(self, u: Array) -> NDArray[Any]:
        x = np.zeros(len(self.is_scaled), self.weights.dtype)
        np.add.at(x, self.rows, self.weights * u[self.columns])
        return x / self.scale


class _Image(NamedTuple):
    """P for a single cone."""

    rows: Indices
    columns: Indices
    weights: NDArray[Any]
    norms: Array
    is_scaled: Mask


def real_cones(cones: list[Cone]) -> RealCones:
    starts, length = starts_of(cones), 0
    is_scaled = np.zeros(starts[-1], bool)
    none = np.zeros(0, np.intp)
    parts: list[tuple[Any, ...]] = [(none, none, np.zeros(0), np.zeros(0), np.zeros(0, bool))]
    stacks: list[ConeStack] = []
    for cone, places in equal_cones(cones):
        image = (_cached_image if cone.size <= _LARGEST_CACHED else _image)(cone)
        count, width, first = len(places), len(image.norms), starts[places, None]
        own = slice(length, length := length + count * width)
        is_scaled[first + np.arange(cone.length)] = image.is_scaled
        parts.append(
            (
                (first + image.rows).ravel(),
                (own.start + width * np.arange(count)[:, None] + image.columns).ravel(),
                np.tile(image.weights, count),
                np.tile(image.norms, count),
                np.full(count * width, cone.kind is ConeKind.ZERO),
            )
        )
        if cone.is_matrix:
            stacks.append(SemidefiniteCones(own, (count, cone.block_size, cone.block_size)))
        elif cone.is_quadratic and cone.size > 1:
            stacks.append(RotatedCones(own, (count, width)))
        elif cone.block_size:
            stacks.append(SemidefiniteCones(own, (count * width, 1, 1)))
    rows, columns, weights, norms, is_zero = map(np.concatenate, zip(*parts, strict=True))
    return RealCones(ConeProduct(stacks, is_zero), rows, columns, weights, norms, is_scaled)


def _image(cone: Cone) -> _Image:
    if cone.is_matrix:
        return _image_of_matrices(cone)
    index, ones, unscaled = np.arange(cone.size), np.ones(cone.size), np.zeros(cone.size, bool)
    if cone.kind is ConeKind.SECOND_ORDER and cone.size > 1:  # t = a + b/2 and x₁ = a − b/2
        rows, columns = np.r_[0, 0, 1, 1, index[2:]], np.r_[0, 1, 0, 1, index[2:]]
        weights, norms = np.r_[1, 0.5, 1, -0.5, ones[2:]], np.r_[2, 0.5, ones[2:]]
        return _Image(rows, columns, weights, norms, unscaled)
    return _Image(
        index, index, -ones if cone.kind is ConeKind.NONPOSITIVE else ones, ones, unscaled
    )


def _image_of_matrices(cone: Cone) -> _Image:
    """Each term of the cone's block is shared between an entry and its mirror."""
    (coordinates, i, j, weights), order = block_map(cone), cone.block_size
    is_scaled = np.not_equal(*cone.rows_and_columns()) & (cone.kind in _SCALED)
    halves = np.where(is_scaled[coordinates], np.sign(weights), weights / 2)
    keys = np.append(i * order + j, j * order + i) + order**2 * np.tile(coordinates, 2)
    keys, places = np.unique(keys, return_inverse=True)
    np.add.at(sums := np.zeros(len(keys), halves.dtype), places, np.tile(halves, 2))
    rows, columns = np.divmod(keys[sums != 0], order**2)
    sizes = np.abs(sums := sums[sums != 0])
    # A real matrix of this form has Re(PᴴP)u = norms·u.
    norms = np.bincount(columns, sizes * np.bincount(rows, sizes)[rows], order**2)
    if cone.kind is ConeKind.HERMITIAN:  # the real and the imaginary parts do not mix
        norms[:] = 2
    return _Image(rows, columns, sums, np.where(norms > 0, norms, 1.0), is_scaled)


_cached_image = lru_cache(maxsize=None)(_image)
