"""Complex models, recovered from the real form that CVXPY gives them.

CVXPY writes H ⪰ 0 as [Re H, −Im H; Im H, Re H] ⪰ 0. Taken as it stands, that needs an equation for
each repeated entry, so it is folded back to H.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.algebra import NEGLIGIBLE, Array, Indices, Mask, Sparse, largest_entry, row_maxima
from solver_core.conic.cones import Cone, ConeKind, starts_of, triangle_slot


class Folded(NamedTuple):
    G: Sparse
    h: Array
    cones: list[Cone]
    rows: Indices  # for each new row, an old one of the same cone
    unfold: Sparse


def fold_dilations(G: Sparse, h: Array, cones: list[Cone]) -> Folded:
    data = sp.hstack([G, sp.csr_array(h[:, None])], format="csr")
    folded, unfolds, rows = [], [], []
    for cone, start in zip(cones, starts_of(cones), strict=False):
        unfold = sp.eye_array(cone.length, format="csr")
        if cone.is_matrix and cone.size % 2 == 0:
            E, own = _dilation(cone.size // 2), data[start : start + cone.length]
            missed = largest_entry((E @ (E.T @ own) / 2 - own).data)
            if missed <= NEGLIGIBLE * largest_entry(own.data):
                cone, unfold = Cone(ConeKind.HERMITIAN_PARTS, cone.size // 2), E / 2
        folded.append(cone)
        unfolds.append(unfold)
        rows.append(start + np.arange(cone.length))
    unfold = sp.block_diag(unfolds, format="csr")
    return Folded(sp.csr_array(unfold.T @ G), h @ unfold, folded, np.concatenate(rows), unfold)


def _dilation(n: int) -> Sparse:
    """Return the map E from the coordinates of H to those of its real form. It has EᵀE = 2I."""
    every = np.arange(n * n)
    j, i = np.divmod(every, n)
    shift = n * (i > j)
    slots = np.append(triangle_slot(i + shift, j), triangle_slot(n + i - shift, n + j))
    signs = np.append(np.ones(n * n), np.where(i > j, -1.0, 1.0))
    return sp.csr_array((signs, (slots, np.tile(every, 2))), shape=(math.comb(2 * n + 1, 2), n * n))


def without_imaginary_rounding(G: Sparse, h: Array, owners: Indices, is_imaginary: Mask) -> Array:
    """Return h with 0 where an equation's imaginary part is negligible beside its real part."""
    sizes = np.maximum(row_maxima(G), np.abs(h))
    real_sizes = np.zeros(owners.max(initial=0) + 2)
    np.maximum.at(real_sizes, owners, sizes * ~is_imaginary)
    return np.where(is_imaginary & (sizes <= NEGLIGIBLE * real_sizes[owners]), 0.0, h)
