"""The one conversion from a conic model to the standard form.

Write u for the entries of X's upper triangle that are in use. Each cone's coordinates are a linear
image of u, and the free ones are eliminated, so x = T·u + t. The model's y is affine in ours.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from solver_core.algebra import Array, Indices, Sparse, block_starts, cancelling_sum, eliminate
from solver_core.conic.cones import Cone, ConeKind, image
from solver_core.problem import Entries, Origin, Problem, Side, Variable
from solver_core.progress import Progress, unobserved


class ConicModel(NamedTuple):
    """min Re(cᵀx) with Re(Ax) = b and x in the product of the cones. Its dual maximises bᵀy."""

    A: Sparse
    b: Array
    c: NDArray[Any]
    cones: list[Cone]


class VariableMap(NamedTuple):
    """One of the file's variables, as weights on the model's x (primal) or y (dual)."""

    name: str
    shape: tuple[int, ...]
    side: Side
    weights: Sparse


def to_problem(
    model: ConicModel,
    origin: Origin,
    variable_maps: list[VariableMap],
    name: str,
    warnings: Sequence[str] = (),
    progress: Progress = unobserved,
) -> Problem:
    A, b, c = sp.csr_array(model.A), model.b, sp.csr_array(model.c[None, :])
    is_free = np.repeat(
        [cone.kind is ConeKind.FREE for cone in model.cones], [cone.length for cone in model.cones]
    ).astype(bool)
    free = sp.eye_array(len(is_free), format="csc")[:, np.flatnonzero(is_free)].tocsr()
    F, free_costs = (A @ free).real, (c @ free).real.toarray().ravel()
    m, on_free, on_rows = eliminate(F, free_costs, np.diff(A.indptr), progress)

    # A free variable that has a cost but no equation makes the model unbounded, if it is feasible.
    # A nonnegative variable that moves it downhill lets the solver prove so.
    slopes = on_free[[m]].toarray().ravel()
    downhill = -on_free[:, np.flatnonzero(slopes)] @ sp.diags_array(np.sign(slopes[slopes != 0]))
    sizes, rows, columns, T = _cone_images(model.cones, spare=downhill.shape[1])

    # Every row of the elimination as an affine function of u, with the constant in the last column.
    shape = (on_rows.shape[0], T.shape[1] + 1)
    own_terms = sp.vstack([sp.csr_array((m, T.shape[1])), (c @ T).real]).tocsr()
    own_terms.resize(shape)
    own_terms += downhill @ sp.eye_array(
        downhill.shape[1], shape[1], k=T.shape[1] - downhill.shape[1]
    )
    affine = cancelling_sum(own_terms, on_rows, sp.hstack([(A @ T).real, -b[:, None]]).tocsr())
    linear, constants = affine[:, :-1], affine[:, [-1]].toarray().ravel()

    maps = {
        "primal": (T + free @ linear[m + 1 :], free @ constants[m + 1 :], (rows, columns)),
        "dual": (on_rows[:m].T, -on_rows[[m]].toarray().ravel(), None),
    }
    variables = tuple(_variable(mapping, *maps[mapping.side]) for mapping in variable_maps)
    constant = origin.constant + origin.sign * float(constants[m])

    data = linear[: m + 1].tocoo()
    i, j = rows[data.col], columns[data.col]
    entries = Entries.of((data.row + 1) % (m + 1), i, j, np.where(i == j, 1, 0.5) * data.data)
    if not sizes:  # nothing but equations: give the solver a block to work on
        sizes, entries = [-1], Entries.of(0, 0, 0, 1.0)
    origin = replace(origin, constant=constant, variables=variables)
    return Problem(sizes, entries, -constants[:m], name=name, origin=origin, warnings=warnings)


def _variable(
    mapping: VariableMap, linear: Sparse, offset: Array, entries: tuple[Indices, Indices] | None
) -> Variable:
    weights = sp.csr_array(mapping.weights @ linear)
    if entries is not None:
        used, columns = np.unique(weights.indices, return_inverse=True)
        weights = sp.csr_array(
            (weights.data, columns, weights.indptr), (weights.shape[0], len(used))
        )
        entries = (entries[0][used], entries[1][used])
    return Variable(mapping.name, mapping.shape, weights, mapping.weights @ offset, entries)


def _cone_images(cones: list[Cone], spare: int) -> tuple[list[int], Indices, Indices, Sparse]:
    """The block sizes, the (rows, columns) that u stands for, and T. `spare` entries end u."""
    first_coordinates = np.cumsum([0, *(cone.length for cone in cones)])
    sizes = [cone.block_size for cone in cones] + [-spare]
    starts = block_starts(sizes)
    n = int(starts[-1])
    parts: list[tuple[Any, ...]] = [(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))]
    for cone, first, start in zip(cones, first_coordinates, starts, strict=False):
        if cone.block_size:
            coordinates, i, j, weights = image(cone)
            cells = (start + np.minimum(i, j)) * n + start + np.maximum(i, j)
            parts.append((first + coordinates, cells, weights))
    coordinates, cells, weights = map(np.concatenate, zip(*parts, strict=True))
    used, slots = np.unique(cells, return_inverse=True)
    used = np.append(used, np.arange(n - spare, n) * (n + 1))
    T = sp.csr_array((weights, (coordinates, slots)), shape=(first_coordinates[-1], len(used)))
    rows, columns = np.divmod(used, max(n, 1))
    return _merge_diagonal_blocks(sizes), rows, columns, T


def _merge_diagonal_blocks(sizes: list[int]) -> list[int]:
    merged: list[int] = []
    for size in filter(None, sizes):
        if size < 0 and merged and merged[-1] < 0:
            merged[-1] += size
        else:
            merged.append(size)
    return merged
