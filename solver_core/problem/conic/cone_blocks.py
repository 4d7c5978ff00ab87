"""Each cone as the linear image of a positive semidefinite block."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.cones import Cone, ConeKind, block_starts, equal_cones, starts_of, triangle_slot
from solver_core.linalg import Indices, Matrix, matrices


class _BlockMap(NamedTuple):
    """The cone is the set of x with x[coordinate] = Σ weight·X[row, column] for some X ⪰ 0."""

    coordinates: Indices
    rows: Indices
    columns: Indices
    weights: NDArray[Any]


class Blocks(NamedTuple):
    """A product of cones is the set of x = T·u, where u is X ⪰ 0 at (rows, columns)."""

    sizes: list[int]
    rows: Indices
    columns: Indices
    T: Matrix
    coordinates: Indices  # the one that each index of X stands for; −1 for a spare one


def blocks_of(cones: list[Cone], spare: int, model: Matrix) -> Blocks:
    """Find the blocks for the cones. u ends with `spare` nonnegative entries of no cone.

    T is stored as the `model` is.
    """
    first_coordinates = starts_of(cones)
    sizes = [cone.block_size for cone in cones] + [-spare]
    starts = block_starts(sizes)
    n = int(starts[-1])
    parts: list[tuple[Any, ...]] = [(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))]
    stands_for = np.full(n, -1)
    for cone, places in equal_cones(cones):
        if cone.block_size:
            coordinates, i, j, weights = (_cached_map if cone.size <= 32 else block_map)(cone)
            first, start = first_coordinates[places, None], starts[places, None]
            cells = (start + np.minimum(i, j)) * n + start + np.maximum(i, j)
            parts.append(
                ((first + coordinates).ravel(), cells.ravel(), np.tile(weights, len(places)))
            )
            stands_for[start + i[i == j]] = first + (
                i[i == j] if cone.is_quadratic else coordinates[i == j]
            )
    coordinates, cells, weights = map(np.concatenate, zip(*parts, strict=True))
    used, slots = np.unique(cells, return_inverse=True)
    used = np.append(used, np.arange(n - spare, n) * (n + 1))
    T = matrices.like(model, (first_coordinates[-1], len(used)), coordinates, slots, weights)
    rows, columns = np.divmod(used, max(n, 1))
    return Blocks(_merge_diagonal_blocks(sizes), rows, columns, T, stands_for)


def _merge_diagonal_blocks(sizes: list[int]) -> list[int]:
    merged: list[int] = []
    for size in filter(None, sizes):
        if size < 0 and merged and merged[-1] < 0:
            merged[-1] += size
        else:
            merged.append(size)
    return merged


def _terms(*terms: tuple[Any, Any, Any, Any]) -> _BlockMap:
    spread = [np.broadcast_arrays(*map(np.atleast_1d, term)) for term in terms]
    return _BlockMap(*map(np.concatenate, zip(*spread, strict=True)))


def block_map(cone: Cone) -> _BlockMap:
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
    # The Hermitian matrix is (X₁₁ + X₂₂) + i(X₂₁ − X₁₂).
    if kind is ConeKind.HERMITIAN:
        return _terms(
            (every, i, j, 1.0),
            (every, size + i, size + j, 1.0),
            (every, size + i, j, 1j),
            (every, i, size + j, -1j),
        )
    scale, shift = np.where(i == j, 1.0, math.sqrt(2)), size * (i > j)
    return _terms(
        (every, i + shift, j, scale),
        (every, size + i - shift, size + j, np.where(i > j, -scale, scale)),
    )


_cached_map = lru_cache(maxsize=None)(block_map)
