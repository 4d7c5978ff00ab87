"""Equations that are only rounding, such as the imaginary part of a trace that is real.

A solver takes 6e-17·x₁ = 2e-17·x₂ at full strength, and that changes the optimum. An equation is
rounding if its right side is 0, and each coefficient is lost beside what the other constraints
have for the same variable. One that is merely small, or among others as small, is meant.
"""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from solver_core.algebra import Array, Indices, Mask, Sparse
from solver_core.conic.cones import ConeKind, lies_in
from solver_core.conic.program import Program

LOST = 1e-14  # beside a coefficient of size 1
SUSPECT = 1e-12  # nothing larger is rounding, whatever stands beside it


def row_sizes(A: Sparse) -> Array:
    """The largest entry in each row."""
    sizes, is_used = np.zeros(A.shape[0]), np.diff(A.indptr) > 0
    sizes[is_used] = np.maximum.reduceat(np.abs(A.data), A.indptr[:-1][is_used])
    return sizes


def suspects(A: Sparse, b: Array) -> Mask:
    sizes = row_sizes(A)
    return (sizes > 0) & (sizes <= SUSPECT) & (b == 0)


def lost_rows(A: Sparse, is_suspect: Mask, is_witness: Mask, *variables: Indices) -> Mask:
    """The suspects that are lost beside the witnesses.

    `variables` has the variable of each stored entry of A; for a matrix, its row and its column.
    """
    row, sizes = np.repeat(np.arange(A.shape[0]), np.diff(A.indptr)), np.abs(A.data)
    witnessed = sizes * (is_witness & ~is_suspect)[row]
    usual = np.zeros(max(int(index.max()) for index in variables) + 1)
    for index in variables:
        np.maximum.at(usual, index, witnessed)
    usual[usual == 0] = usual.max()
    beside = np.prod([usual[index] ** (1 / len(variables)) for index in variables], axis=0)
    return is_suspect & (np.bincount(row, sizes > LOST * beside, A.shape[0]) == 0)


def program_without_rounding(program: Program) -> tuple[Program, list[str]]:
    """The program with 0 = 0 in place of such equations, and the names of their constraints."""
    is_equation = lies_in(program.row_cones, ConeKind.ZERO)
    is_suspect = is_equation & suspects(program.G, program.h)
    if not is_suspect.any():
        return program, []
    G, constraints, width = program.G, program.constraints, len(program.c)
    owners = constraints.owners[width:]
    is_witness = is_equation & ~is_suspect & (row_sizes(G) > 0)
    if not is_witness.any():
        is_witness = ~(np.append(constraints.is_domain, True)[owners])
    is_lost = lost_rows(G, is_suspect, is_witness, G.indices)
    G = sp.diags_array(1.0 * ~is_lost, format="csr") @ G
    return program._replace(G=G), list(constraints.names.select(np.unique(owners[is_lost])))


def rounding_warning(names: Sequence[str]) -> str:
    listed = ", ".join(names[:6]) + (f" and {len(names) - 6:,} more" if len(names) > 6 else "")
    return (
        f"Dropped from {listed}: an equation that is only rounding. Its right side is 0, and its "
        f"coefficients are at most {LOST:g} times those of the others. If it is meant, scale it up."
    )
