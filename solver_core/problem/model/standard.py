"""The program of a problem that the user wrote in standard form.

On side (P), v is X and the rows are A_i•X − b_i = 0. On side (D), v is y and the rows are
C − Σ y_i A_i ⪰ 0. The matrix's coordinates are those of the problem's own flat storage, so a large
block that falls into pieces costs only its pieces. Each full block, and each row of a diagonal
block, is one *part*: a variable on side (P), and a constraint on side (D).
"""

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Cone, ConeKind, Layout
from solver_core.linalg import Array, Indices
from solver_core.problem import Problem
from solver_core.problem.conic import (
    AffineArray,
    Names,
    Program,
    Variables,
    plain_constraints,
    readout_of,
)

NO_CONSTRAINT = "(no constraint)"  # the name of 1 ≥ 0, which stands in where no block is left
_MOST_SHOWN_WHOLE, _MOST_SHOWN = 64, 2000  # rows of a matrix of coefficients


def standard_program(problem: Problem) -> Program:
    origin, m, A = problem.origin, problem.m, problem.flat_A
    parts, owners = _parts(problem.layout)
    blocks = [
        Cone(ConeKind.PSD if size > 1 else ConeKind.NONNEGATIVE, abs(size))
        for size in problem.block_sizes
    ]
    if origin.side == "primal":
        names = origin.constraint_names or Names.numbered("A", m)
        if len(names) == m:  # otherwise the names of the parts follow those of the equations
            names = Names.join([names, _in_X(parts) if len(parts) > 1 else Names.of(["X"])])
        variables = _variables_in_X(problem, names.select(np.arange(m, len(names))), owners)
        owners = np.append(np.where(owners < 0, -1, m + owners), np.arange(m, dtype=owners.dtype))
        is_domain = np.arange(len(names)) >= m
        G, h, c, cones = A, -problem.b, problem.flat_C, (blocks, [Cone(ConeKind.ZERO, m)])
    else:
        variables, names = _variables_in_y(problem), origin.constraint_names or parts
        owners = np.append(np.full(m, -1, owners.dtype), owners)
        is_domain = np.full(len(names), names[0] == NO_CONSTRAINT)
        G, h, c, cones = (
            -A.T.tocsr(),
            problem.flat_C,
            -problem.b,
            ([Cone(ConeKind.FREE, m)], blocks),
        )
    constraints = plain_constraints(names, is_domain, owners)
    return Program(G, h, c, *cones, constraints, variables, readout_of({}, len(owners)))


def matrix_variables(problem: Problem) -> list[AffineArray]:
    """Return the user's matrices that are functions of y or of X. They are the first variables.

    On side (P) only a reduced problem has them, and only it has names for the parts of X.
    """
    origin, is_primal = problem.origin, problem.origin.side == "primal"
    if origin.conversion or (is_primal and len(origin.constraint_names or ()) <= problem.m):
        return []
    matrices = (each for each in origin.variables if len(each.shape) == 2)
    return [each for each in matrices if (each.entries is not None) == is_primal]


def vector_variable(problem: Problem) -> AffineArray:
    """Return the vector of the scalar variables on side (D), which is SDPA's x or else y."""
    m = problem.m
    own = (each for each in problem.origin.variables if each.shape == (m,) and each.entries is None)
    return next(own, None) or AffineArray("y", (m,), sp.eye_array(m, format="csr"), np.zeros(m))


def coefficients(problem: Problem, row: int, owners: Indices) -> tuple[str, Array]:
    """Return a caption and one A_i, cut down to the parts or rows with entries if it is large.

    `owners` holds the part of each index of X.
    """
    index = np.unique(problem.layout.indices(problem.flat_A[[row]].indices)[0])
    whole, caption = np.flatnonzero(np.isin(owners, owners[index])), "coefficients"
    if problem.n <= _MOST_SHOWN_WHOLE:
        index = np.arange(problem.n)
    elif 0 < len(whole) <= _MOST_SHOWN:
        index = whole
        caption += "" if len(whole) == problem.n else " in the blocks that have any"
    else:
        caption += f" in {min(len(index), _MOST_SHOWN):,} rows that have any"
        index = index[:_MOST_SHOWN] if len(index) else np.arange(1)
    return caption, problem.layout.gather(problem.flat_matrix(row + 1), index[:, None], index)


def _parts(layout: Layout) -> tuple[Names, Indices]:
    """Return the parts' names, and the part of each stored entry, or −1 between two parts."""
    sizes = np.array(layout.block_sizes)
    block = np.repeat(np.arange(len(sizes)), np.abs(sizes))
    row, is_diagonal = np.arange(layout.n) - layout.starts[block], sizes[block] < 0
    begins = is_diagonal | (row == 0)
    stems = [f"block {k}{', row ' if size < 0 else ''}" for k, size in enumerate(sizes, start=1)]
    names = Names(stems, block[begins], np.where(is_diagonal, row + 1, -1)[begins])
    of_index = np.cumsum(begins, dtype=np.int32) - 1  # small, since each entry of X gets one
    of_rows = [of_index[stack.indices][:, :, None] for stack in layout.stacks]
    return names, np.concatenate([np.where(part == part.mT, part, -1) for part in of_rows], None)


def _in_X(parts: Names) -> Names:
    return Names([f"X, {stem}" for stem in parts.stems], parts.which, parts.numbers)


def _variables_in_X(problem: Problem, parts: Names, owners: Indices) -> Variables:
    """List the user's matrices, if there are any, and then the parts of X."""
    if not (matrices := matrix_variables(problem)):
        return Variables(parts, owners)
    names = Names.join([Names.of([each.name for each in matrices]), _in_X(parts)])
    return Variables(names, np.where(owners < 0, -1, len(matrices) + owners))


def _variables_in_y(problem: Problem) -> Variables:
    """Give each y_i to the matrix that holds it, or else make it a scalar variable."""
    matrices, owners = matrix_variables(problem), np.full(problem.m, -1)
    for number, matrix in enumerate(matrices):
        owners[matrix.weights.indices] = number
    is_scalar = owners < 0
    owners[is_scalar] = len(matrices) + np.arange(np.count_nonzero(is_scalar))
    scalars = Names.numbered(vector_variable(problem).name, problem.m).select(is_scalar)
    return Variables(Names.join([Names.of([each.name for each in matrices]), scalars]), owners)
