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
SUSPECT = 1e-12  # nothing larger is rounding, whatever other constraints have
_MOST_LOST = 1e-4  # likewise, whatever the other rows of its own constraint have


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
    constraints, is_equation = program.constraints, lies_in(program.row_cones, ConeKind.ZERO)
    owners = constraints.owners[len(program.c) :]
    is_lost = _lost_beside_others(program, is_equation, owners)
    is_lost |= _lost_in_own_constraint(program, is_equation, owners)
    if not is_lost.any():
        return program, []
    G = sp.diags_array(1.0 * ~is_lost, format="csr") @ program.G
    names = list(constraints.names.select(np.unique(owners[is_lost])))
    return program._replace(G=G), names


def _lost_beside_others(program: Program, is_equation: Mask, owners: Indices) -> Mask:
    G = program.G
    is_suspect = is_equation & suspects(G, program.h)
    if not is_suspect.any():
        return is_suspect
    is_witness = is_equation & ~is_suspect & (row_sizes(G) > 0)
    if not is_witness.any():
        is_witness = ~(np.append(program.constraints.is_domain, True)[owners])
    return lost_rows(G, is_suspect, is_witness, G.indices)


def _lost_in_own_constraint(program: Program, is_equation: Mask, owners: Indices) -> Mask:
    """An imaginary part is lost beside its real part, also where that is large."""
    sizes = row_sizes(program.G)
    is_own = is_equation & ~program.constraints.is_auxiliary[len(program.c) :]
    largest = np.zeros(len(program.constraints.names) + 1)
    np.maximum.at(largest, owners[is_own], sizes[is_own])
    is_tiny = (sizes > 0) & (sizes <= np.minimum(LOST * largest[owners], _MOST_LOST))
    return is_own & is_tiny & (program.h == 0)


def rounding_warning(names: Sequence[str]) -> str:
    listed = ", ".join(names[:6]) + (f" and {len(names) - 6:,} more" if len(names) > 6 else "")
    return (
        f"Dropped from {listed}: an equation that is only rounding. Its right side is 0, and its "
        f"coefficients are at most {LOST:g} times those of the others. If it is meant, scale it up."
    )
