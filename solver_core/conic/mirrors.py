"""An equation between symmetric matrices says everything off the diagonal twice.

Elimination keeps one of the two, and would give it the whole multiplier. Users expect it shared.
"""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from solver_core.conic.affine import Variable
from solver_core.conic.cones import ConeKind, lies_in
from solver_core.conic.program import Program
from solver_core.conic.rounding import LOST, row_sizes


def shared_between_mirrors(z: Variable, program: Program) -> Variable:
    constraints, width = program.constraints, len(program.c)
    if not constraints.heights.any():
        return z
    owners = constraints.owners[width:]
    is_written = lies_in(program.row_cones, ConeKind.ZERO) & ~constraints.is_auxiliary[width:]
    rows = np.flatnonzero(is_written & (constraints.heights[owners] > 1))
    rows = rows[np.argsort(owners[rows], kind="stable")]
    owner, place = owners[rows], np.arange(len(rows))
    n = constraints.heights[owner]
    j, i = np.divmod((place - np.searchsorted(owner, owner)) % n**2, n)
    mirror = place + (i - j) * (n - 1)
    is_pair = (i > j) & (mirror < np.searchsorted(owner, owner, side="right"))
    lower, upper = rows[is_pair], rows[mirror[is_pair]]

    data = sp.hstack([program.G, sp.csr_array(program.h[:, None])], format="csr")
    own, mirrored, signs = data[lower], data[upper], np.zeros(len(lower))
    for sign in (-1.0, 1.0):  # the imaginary part of a Hermitian equation changes its sign
        signs[row_sizes(own - sign * mirrored) <= LOST * row_sizes(own)] = sign
    unit = sp.eye_array(len(owners), format="csr")
    differences = (unit[lower] - sp.diags_array(signs) @ unit[upper])[signs != 0]
    sharing = unit - differences.T @ differences / 2
    return replace(z, weights=sp.csr_array(sharing @ z.weights), offset=sharing @ z.offset)
