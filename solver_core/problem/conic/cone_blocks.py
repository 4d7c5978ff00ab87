"""Each cone as the linear image of a block of the standard form."""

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

    cones: list[Cone]
    rows: Indices
    columns: Indices
    T: Matrix
    coordinates: Indices  # the one that each index of X stands for; −1 for a spare one


def blocks_of(cones: list[Cone], order: Indices, spare: int, model: Matrix) -> Blocks:
    """Find the blocks for the cones. u ends with `spare` nonnegative entries of no cone.

    The cones take the coordinates in this `order`. T is stored as the `model` is.
    """
    first_coordinates = starts_of(cones)
    blocks = [*(cone.block for cone in cones), Cone.of_block(-spare)]
    starts = block_starts([block.size for block in blocks])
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
            has_index = (i == j) | cone.is_quadratic
            index = np.maximum(i, j)[has_index]
            stands_for[start + index] = first + (
                index if cone.is_quadratic else coordinates[has_index]
            )
    coordinates, cells, weights = map(np.concatenate, zip(*parts, strict=True))
    used, slots = np.unique(cells, return_inverse=True)
    used = np.append(used, np.arange(n - spare, n) * (n + 1))
    T = matrices.like(model, (first_coordinates[-1], len(used)), order[coordinates], slots, weights)
    rows, columns = np.divmod(used, max(n, 1))
    return Blocks(
        _merge_diagonal_blocks(blocks), rows, columns, T, np.append(order, -1)[stands_for]
    )


def _merge_diagonal_blocks(blocks: list[Cone]) -> list[Cone]:
    merged: list[Cone] = []
    for block in blocks:
        if block.is_linear and merged and merged[-1].is_linear:
            merged[-1] = block._replace(size=merged[-1].size + block.size)
        elif block.size:
            merged.append(block)
    return merged


def _terms(*terms: tuple[Any, Any, Any, Any]) -> _BlockMap:
    spread = [np.broadcast_arrays(*map(np.atleast_1d, term)) for term in terms]
    return _BlockMap(*map(np.concatenate, zip(*spread, strict=True)))


def block_map(cone: Cone) -> _BlockMap:
    kind, size, _ = cone
    index = np.arange(size)
    if kind in (ConeKind.NONNEGATIVE, ConeKind.NONPOSITIVE):
        return _terms((index, index, index, 1.0 if kind is ConeKind.NONNEGATIVE else -1.0))
    if cone.is_quadratic:  # these maps preserve the inner product
        tail, half = (index[2:], 0, index[2:], math.sqrt(2)), math.sqrt(0.5)
        if kind is ConeKind.ROTATED or size == 1:
            return _terms((index[:2], index[:2], index[:2], 1.0), tail)
        return _terms((0, [0, 1], [0, 1], half), (1, [0, 1], [0, 1], [half, -half]), tail)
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
