"""Cones, each as the linear image of a positive semidefinite block."""

import math
from enum import Enum, auto
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.algebra import Indices
from solver_core.problem import limits

_BYTES_PER_COORDINATE = 150  # while converting


class ConeKind(Enum):
    FREE = auto()
    ZERO = auto()
    NONNEGATIVE = auto()
    NONPOSITIVE = auto()
    SECOND_ORDER = auto()  # x₁ ≥ ‖rest‖
    ROTATED = auto()  # 2x₁x₂ ≥ ‖rest‖²
    PSD = auto()  # all entries, by column
    PSD_TRIANGLE = auto()  # one triangle, with √2 off the diagonal
    HERMITIAN = auto()  # all entries, complex, by column


class Cone(NamedTuple):
    kind: ConeKind
    size: int

    @property
    def length(self) -> int:
        """The number of its coordinates."""
        if self.kind is ConeKind.PSD_TRIANGLE:
            return self.size * (self.size + 1) // 2
        return self.size**2 if self.kind in (ConeKind.PSD, ConeKind.HERMITIAN) else self.size

    @property
    def dual(self) -> "Cone":
        return Cone(
            {ConeKind.FREE: ConeKind.ZERO, ConeKind.ZERO: ConeKind.FREE}.get(self.kind, self.kind),
            self.size,
        )

    @property
    def block_size(self) -> int:
        """Of the block that stands for it: negative if diagonal, 0 if there is none."""
        if self.kind in (ConeKind.FREE, ConeKind.ZERO):
            return 0
        if self.kind in (ConeKind.NONNEGATIVE, ConeKind.NONPOSITIVE):
            return -self.size
        return 2 * self.size if self.kind is ConeKind.HERMITIAN else self.size


def check_cones(m: int, cones: list[Cone]) -> None:
    limits.check_size(m, [cone.block_size or -cone.size for cone in cones])
    coordinates = sum(cone.length for cone in cones)
    limits.check_memory(_BYTES_PER_COORDINATE * coordinates, "converting the problem")


def triangle_slot(i: Indices, j: Indices) -> Indices:
    low, high = np.minimum(i, j), np.maximum(i, j)
    return high * (high + 1) // 2 + low


class Image(NamedTuple):
    """The cone is the set of x with x[coordinate] = Σ weight·X[row, column] for some X ⪰ 0."""

    coordinates: Indices
    rows: Indices
    columns: Indices
    weights: NDArray[Any]


def _terms(*terms: tuple[Any, Any, Any, Any]) -> Image:
    spread = [np.broadcast_arrays(*map(np.atleast_1d, term)) for term in terms]
    return Image(*map(np.concatenate, zip(*spread, strict=True)))


def image(cone: Cone) -> Image:
    return _small_image(cone) if cone.size <= 16 else _image(cone)


def _image(cone: Cone) -> Image:
    kind, size = cone
    index = np.arange(size)
    if kind in (ConeKind.NONNEGATIVE, ConeKind.NONPOSITIVE):
        return _terms((index, index, index, 1.0 if kind is ConeKind.NONNEGATIVE else -1.0))
    # These two are the adjoints of arrow matrices, so the dual slack S is that arrow.
    if kind is ConeKind.SECOND_ORDER:
        return _terms((0, index, index, 1.0), (index[1:], 0, index[1:], 2.0))
    if kind is ConeKind.ROTATED:
        return _terms(
            (0, 0, 0, 1.0), (1, index[1:], index[1:], 2.0), (index[2:], 0, index[2:], 2.0)
        )
    if kind is ConeKind.PSD_TRIANGLE:
        i, j = np.triu_indices(size)
        return _terms((triangle_slot(i, j), i, j, np.where(i == j, 1.0, math.sqrt(2))))
    every = np.arange(size * size)
    j, i = np.divmod(every, size)
    if kind is ConeKind.PSD:
        return _terms((every, i, j, 1.0))
    # x = (X₁₁ + X₂₂) + i(X₂₁ − X₁₂)
    return _terms(
        (every, i, j, 1.0),
        (every, size + i, size + j, 1.0),
        (every, size + i, j, 1j),
        (every, i, size + j, -1j),
    )


_small_image = lru_cache(maxsize=None)(_image)
