"""Units for the rows of X in which the constraints' entries are of one size.

The NT step does not change when X becomes D⁻¹XD⁻¹ and the data DA_iD, so the problem itself is
never rescaled. But norms do change, and whatever is judged by a norm is judged in these units.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Layout
from solver_core.linalg import Array, Sparse, row_norms

_HARMLESS_SPREAD = 1e3  # between the largest entries in different rows of X
_PASSES = 10


class Units(NamedTuple):
    squares: Array | float  # D², in the order of `Layout.diagonal`
    weights: Array | float  # flat: DZD = weights * Z
    A: Sparse  # the rows DA_iD
    row_norms: Array

    def per_unit_row(self, values: Array) -> Array:
        """Divide each constraint's value by the norm of its matrix. An empty constraint gives 0."""
        return values / np.where(self.row_norms > 0, self.row_norms, np.inf)


def find_units(A: Sparse, layout: Layout) -> Units:
    """Apply Ruiz's equilibration, alternating between the constraints and the rows of X."""
    unchanged = Units(1.0, 1.0, A, row_norms(A))
    if A.nnz == 0:
        return unchanged
    i, j = layout.leaders[np.array(layout.indices(A.indices))]
    lengths = np.diff(A.indptr)
    starts, lengths = A.indptr[:-1][lengths > 0], lengths[lengths > 0]
    d, sizes = np.ones(layout.order), np.abs(A.data)
    for done in range(_PASSES):
        sizes /= np.repeat(np.maximum.reduceat(sizes, starts), lengths)
        largest = np.zeros(layout.order)
        np.maximum.at(largest, i, sizes)
        largest[largest < 1e-14] = 1.0  # nothing there, or only rounding
        if done == 0 and largest.min() * _HARMLESS_SPREAD >= 1:
            return unchanged
        factor = largest**-0.5
        d *= factor
        sizes *= factor[i] * factor[j]
    weights = layout.outer(np.concatenate([d[stack.indices].ravel() for stack in layout.stacks]))
    scaled = sp.csr_array((A.data * weights[A.indices], A.indices, A.indptr), shape=A.shape)
    return Units(weights[layout.diagonal], weights, scaled, row_norms(scaled))
