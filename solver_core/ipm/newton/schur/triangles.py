"""The upper triangles of the constraints, in the form that the Schur formulas share."""

import math

import numpy as np
import scipy.sparse as sp

from solver_core.linalg import Array, Indices, Sparse

SCRATCH = 2**15  # doubles in one temporary: few enough to stay in the cache


def upper_form(A: Sparse, size: int) -> tuple[Indices, Indices, Indices, Indices, Array]:
    """Return the constraint, block, i, j and weight of each entry of a stack that has i ≤ j.

    The weights make A•T = √2 Σ weight·T_ij, and so
    A•(P A' P) = ΣΣ weight·weight'·(P_ii' P_jj' + P_ij' P_ji').
    """
    data = A.tocoo()
    block, within = np.divmod(data.col, size * size)
    i, j = np.divmod(within, size)
    upper = i <= j
    weight = data.data * np.where(i == j, math.sqrt(0.5), math.sqrt(2))
    return data.row[upper], block[upper], i[upper], j[upper], weight[upper]


class Triangles:
    """Some constraints of one block, as the rows of B over the entries (i, j) that they use.

    B has a row for every constraint, empty for non-members. Entries are numbered by first use, so
    the first rows of B touch only its first columns.
    """

    def __init__(self, A: Sparse, size: int, members: Indices) -> None:
        row, _, i, j, weight = upper_form(A[members], size)
        used, first, column = np.unique(i * size + j, return_index=True, return_inverse=True)
        order = np.argsort(first)
        self.members, self.flat = members, used[order]
        self.i, self.j = np.divmod(self.flat, size)
        coordinates = members[row].astype(np.int32), np.argsort(order)[column].astype(np.int32)
        self.B = sp.csr_array((weight, coordinates), shape=(A.shape[0], len(used)))
