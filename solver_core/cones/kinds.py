"""Cones, and how a product of them is laid out in one vector of coordinates."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.linalg import Array, Indices, Mask


class ConeKind(Enum):
    """The kinds of cone. Files store these names."""

    FREE = auto()
    ZERO = auto()
    NONNEGATIVE = auto()
    NONPOSITIVE = auto()
    SECOND_ORDER = auto()  # x₁ ≥ ‖rest‖
    ROTATED = auto()  # 2x₁x₂ ≥ ‖rest‖²
    PSD = auto()  # all entries, by column
    PSD_TRIANGLE = auto()  # one triangle, with √2 off the diagonal
    HERMITIAN = auto()  # all entries, complex, by column
    HERMITIAN_PARTS = auto()  # by column: √2·Re above the diagonal, and √2·Im below it


_LINEAR = (ConeKind.FREE, ConeKind.ZERO, ConeKind.NONNEGATIVE, ConeKind.NONPOSITIVE)
_QUADRATIC = (ConeKind.SECOND_ORDER, ConeKind.ROTATED)
_VECTORS = _QUADRATIC + _LINEAR
_HERMITIAN = (ConeKind.HERMITIAN, ConeKind.HERMITIAN_PARTS)
_DUALS = {ConeKind.FREE: ConeKind.ZERO, ConeKind.ZERO: ConeKind.FREE}


class Cone(NamedTuple):
    """A weight w > 0 adds −w·log det of the cone's values to the objective that is minimised.

    Only nonnegative cones and real matrices may have one.
    """

    kind: ConeKind
    size: int
    weight: float = 0.0

    @property
    def may_have_weight(self) -> bool:
        return self.kind in (ConeKind.NONNEGATIVE, ConeKind.PSD, ConeKind.PSD_TRIANGLE)

    @property
    def is_linear(self) -> bool:
        """Whether each coordinate stands by itself."""
        return self.kind in _LINEAR

    @property
    def is_quadratic(self) -> bool:
        return self.kind in _QUADRATIC

    @property
    def is_matrix(self) -> bool:
        return self.kind not in _VECTORS

    @property
    def length(self) -> int:
        """The number of the cone's coordinates."""
        kind, size, _ = self
        if kind in _VECTORS:
            return size
        return size * (size + 1) // 2 if kind is ConeKind.PSD_TRIANGLE else size**2

    @property
    def dual(self) -> "Cone":
        return Cone(_DUALS[self.kind], self.size) if self.kind in _DUALS else self

    @classmethod
    def of_block(cls, block: "Cone | int") -> "Cone":
        """Return a block of the standard form. A negative size means a diagonal one, as in SDPA."""
        if isinstance(block, Cone):
            return block
        return cls(ConeKind.PSD if block > 0 else ConeKind.NONNEGATIVE, abs(int(block)))

    @property
    def rank(self) -> int:
        """The number of its eigenvalues."""
        return min(2, self.size) if self.is_quadratic else self.size

    @property
    def block(self) -> "Cone":
        """The block of the standard form that stands for the cone. Its size is 0 if none does."""
        if self.is_quadratic and self.size > 1:
            return Cone(ConeKind.ROTATED, self.size)
        return Cone.of_block(self.block_size)

    @property
    def block_size(self) -> int:
        """The size of the block that stands for the cone: negative if diagonal, 0 if none does."""
        if self.is_linear:
            return 0 if self.kind in _DUALS else -self.size
        return 2 * self.size if self.kind in _HERMITIAN else self.size

    def rows_and_columns(self) -> tuple[Indices, Indices]:
        """Return a pair (i, j) for each coordinate, such that factors dᵢdⱼ preserve the cone."""
        index = np.arange(self.length)
        if self.is_linear:
            return index, index
        if self.kind is ConeKind.SECOND_ORDER:
            return 0 * index, 0 * index
        if self.kind is ConeKind.ROTATED:
            return 1 * (index == 1), 1 * (index > 0)
        j, i = (
            np.tril_indices(self.size)
            if self.kind is ConeKind.PSD_TRIANGLE
            else np.divmod(index, self.size)
        )
        return i, j

    def matrices(self, values: NDArray[Any]) -> NDArray[Any]:
        """Return the matrix for each row of coordinates. The cone must be a matrix cone."""
        i, j = np.indices((self.size, self.size), sparse=True)
        if self.kind is ConeKind.PSD_TRIANGLE:
            return values[:, triangle_slot(i, j)] * np.where(i == j, 1, math.sqrt(0.5))
        square = values.reshape(-1, self.size, self.size).mT
        if self.kind is ConeKind.HERMITIAN_PARTS:
            square = square * np.select([i < j, i > j], [math.sqrt(2), 1j * math.sqrt(2)], 1)
        square = (square + square.conj().mT) / 2
        return square if self.kind in _HERMITIAN else square.real

    def eigenvalues(self, values: NDArray[Any]) -> Array:
        """Return the eigenvalues for each row of coordinates. In the cone, none is negative."""
        if self.is_matrix:
            return np.asarray(np.linalg.eigvalsh(self.matrices(values)), float)
        values = np.array(values.real)
        if self.is_linear:
            return -values if self.kind is ConeKind.NONPOSITIVE else values
        if self.kind is ConeKind.ROTATED:
            values[:, :2] = values[:, :2] @ [[1, 1], [1, -1]] / math.sqrt(2)
        return values[:, :1] + np.outer(np.linalg.norm(values[:, 1:], axis=1), [-1, 1])


def triangle_slot(i: Indices, j: Indices) -> Indices:
    low, high = np.minimum(i, j), np.maximum(i, j)
    return high * (high + 1) // 2 + low


def unpacking(cone: Cone) -> tuple[Indices, Array]:
    """Return the coordinate and the factor of each entry, which for a triangle is of its matrix."""
    if cone.kind is not ConeKind.PSD_TRIANGLE:
        return np.arange(cone.length), np.ones(cone.length)
    i, j = np.indices((cone.size, cone.size)).reshape(2, -1)
    return triangle_slot(i, j), np.where(i == j, 1, math.sqrt(0.5))


def total_length(cones: Sequence[Cone]) -> int:
    return sum(cone.length for cone in cones)


def lengths_of(cones: Sequence[Cone]) -> Indices:
    return np.array([cone.length for cone in cones], np.intp)


def starts_of(cones: Sequence[Cone]) -> Indices:
    """Return the first coordinate of each cone, followed by their total length."""
    return np.append(0, np.cumsum(lengths_of(cones)))


def weights_of(cones: Sequence[Cone]) -> Array:
    """Return for each coordinate the weight of its cone."""
    return np.repeat(np.array([cone.weight for cone in cones], float), lengths_of(cones))


def lies_in(cones: Sequence[Cone], *kinds: ConeKind) -> Mask:
    """For each coordinate, whether its cone is of one of these kinds."""
    return np.repeat(np.array([cone.kind in kinds for cone in cones], bool), lengths_of(cones))


def equal_cones(cones: Sequence[Cone]) -> Iterator[tuple[Cone, Indices]]:
    """Each distinct cone that is not empty, with its places in the list. Weights are ignored."""
    places = defaultdict(list)
    for place, cone in enumerate(cones):
        places[cone[:2]].append(place)
    return ((Cone(kind, size), np.array(found)) for (kind, size), found in places.items() if size)
