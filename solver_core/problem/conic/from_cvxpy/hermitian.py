"""Complex models, recovered from the real form that CVXPY gives them.

CVXPY writes H ⪰ 0 as [Re H, −Im H; Im H, Re H] ⪰ 0. Taken as it stands, that needs an equation for
each repeated entry, so it is folded back to H.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Cone, ConeKind, starts_of, triangle_slot
from solver_core.linalg import NEGLIGIBLE, Array, Indices, Mask, Sparse, row_maxima


class Folded(NamedTuple):
    G: Sparse
    h: Array
    cones: list[Cone]
    rows: Indices  # for each new row, an old one of the same cone
    unfold: Sparse


def fold_dilations(G: Sparse, h: Array, cones: list[Cone], is_real: Mask) -> Folded:
    """Fold each such matrix, unless it has a weight or was written as real, as `is_real` marks."""
    data = sp.hstack([G, sp.csr_array(h[:, None])], format="csr")
    folded, unfolds, rows = [], [], []
    for cone, start in zip(cones, starts_of(cones), strict=False):
        unfold = sp.eye_array(cone.length, format="csr")
        if cone.is_matrix and cone.size % 2 == 0 and not (is_real[start] or cone.weight):
            E, own = _dilation(cone.size // 2), data[start : start + cone.length]
            if _is_rounding(E @ (E.T @ own) / 2 - own, own, cone):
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


def _is_rounding(change: Sparse, data: Sparse, cone: Cone) -> bool:
    """Whether each change is negligible for its own variable, and for its own row and column."""
    change, (i, j), sizes = change.tocoo(), cone.rows_and_columns(), row_maxima(data)
    of_rows, of_variables = np.zeros(cone.size), row_maxima(data.T.tocsr())
    for index in (i, j):
        np.maximum.at(of_rows, index, sizes)
    of_rows = np.where(sizes[i == j] > 0, sizes[i == j], of_rows)
    beside = np.minimum(np.sqrt(of_rows[i] * of_rows[j])[change.row], of_variables[change.col])
    return bool((np.abs(change.data) <= NEGLIGIBLE * beside).all())


def missing_real_parts(owners: Indices, is_imaginary: Mask) -> Indices:
    """Return the rows of the equations for which CVXPY compiled only an imaginary part."""
    return np.flatnonzero(is_imaginary & ~np.isin(owners, owners[~is_imaginary]))


def real_parts_of(owners: Indices, is_imaginary: Mask) -> Indices:
    """Return the row of each imaginary row's real part. Any other row has its own number.

    A complex equation is compiled as two, with their entries in the same order.
    """
    parts, count = np.arange(len(owners)), owners.max(initial=0) + 2
    real, imaginary = (
        np.bincount(owners[is_imaginary == kind] + 1, None, count) for kind in (0, 1)
    )
    rows = np.flatnonzero((real == imaginary)[owners + 1])
    rows = rows[np.argsort(owners[rows], kind="stable")]
    parts[rows[is_imaginary[rows]]] = rows[~is_imaginary[rows]]
    return parts


def without_imaginary_rounding(G: Sparse, h: Array, real_parts: Indices) -> Array:
    """Return the equations' h, with 0 where an imaginary part is negligible beside its real one."""
    coefficients, h = row_maxima(G)[: len(real_parts)], h[: len(real_parts)]
    is_rounding = coefficients <= NEGLIGIBLE * coefficients[real_parts]
    is_rounding &= np.abs(h) <= NEGLIGIBLE * np.maximum(coefficients, np.abs(h))[real_parts]
    return np.where(is_rounding, 0.0, h)
