"""A second-order cone as a matrix, for the formats that have no such cone.

ab ≥ ‖x‖² holds just if [a xᵀ; x bI] ⪰ 0. So the data repeats each b along the diagonal of the
cone's tail, and the matrix X has the trace b there.
"""

import numpy as np

from solver_core.cones import Layout
from solver_core.linalg import Array, Indices, memory
from solver_core.problem import Entries

_BYTES_PER_ENTRY = 100


def as_matrices(layout: Layout, entries: Entries) -> Entries:
    """Return the data, or a slack S, with each b repeated. The entries stay sorted."""
    if layout.is_semidefinite:
        return entries
    is_diagonal = entries.rows == entries.columns
    counts = np.where(
        is_diagonal, np.bincount(layout.leaders, minlength=layout.order)[entries.rows], 1
    )
    matrices, rows, columns, values = (part.repeat(counts) for part in entries)
    shifts = np.arange(len(rows)) - (np.cumsum(counts) - counts).repeat(counts)
    return Entries.of(matrices, rows + shifts, columns + shifts, values)


def primal_matrices(layout: Layout, X: Array) -> Entries:
    """Return the upper entries of an X that has the same inner products with the repeated data.

    In a cone, that is (a, x)(a, x)ᵀ/a, and what is left of b is spread along the diagonal.
    """
    rows, columns = layout.upper_entries()
    is_cone = np.repeat([cone.is_quadratic for cone in layout.cones], np.diff(layout.starts))
    is_kept = ~is_cone[rows] | np.isin(rows, layout.starts)
    parts = [Entries.of(0, rows, columns, layout.gather(X, rows, columns)).select(is_kept)]
    for cone, start in zip(layout.cones, layout.starts.tolist(), strict=False):
        if cone.is_quadratic:
            parts.append(_below_the_first_row(layout, X, np.arange(start, start + cone.size)))
    return Entries.join(parts)


def _below_the_first_row(layout: Layout, X: Array, index: Indices) -> Entries:
    memory.check_memory(_BYTES_PER_ENTRY * len(index) ** 2 / 2, "writing a long cone as a matrix")
    (a, b), x = layout.gather(X, index[:2], index[:2]), layout.gather(X, index[:1], index[1:])
    x = x / np.sqrt(a) if a > 0 else 0 * x
    i, j = np.triu_indices(len(x))
    return Entries.of(0, index[i + 1], index[j + 1], x[i] * x[j] + (i == j) * (b - x @ x) / len(x))
