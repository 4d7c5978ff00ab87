"""Programs from files, whose constraints and variables are named by their numbers."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from solver_core.cones import Cone, ConeKind, lengths_of, lies_in, starts_of
from solver_core.linalg import Array, Indices, Mask, Sparse
from solver_core.problem.conic.names import Names
from solver_core.problem.conic.program import Constraints, Program, Readout, Variables


def named_parts(
    cones: list[Cone], cone_names: Sequence[str], stem: str, first: int
) -> tuple[Names, Indices]:
    """Make a part of each coordinate of a linear cone, and of each other cone as a whole.

    Return the parts' names, and the part that owns each coordinate.
    """
    starts = starts_of(cones)
    cone = np.repeat(np.arange(len(cones)), lengths_of(cones))
    is_alone = np.array([cone.is_linear for cone in cones], bool)[cone]
    begins = is_alone | (np.arange(starts[-1]) == starts[cone])
    heads = np.flatnonzero(begins)
    which = np.where(is_alone[heads], len(cones), cone[heads])
    names = Names([*cone_names, stem], which, np.where(is_alone[heads], first + heads, -1))
    return names, np.cumsum(begins) - 1


def file_constraints(
    rows: tuple[Names, Indices],
    row_cones: list[Cone],
    variable_cones: list[Cone],
    variables: Variables,
) -> Constraints:
    """List the named rows, and then the domain of each variable that is not free."""
    names, owners = [], []
    is_free = [lies_in(cones, ConeKind.FREE) for cones in (row_cones, variable_cones)]
    count = 0
    for (part_names, part_owners), free in zip((rows, variables), is_free, strict=True):
        is_bound = np.zeros(len(part_names), bool)
        is_bound[part_owners[~free]] = True
        names.append(part_names.select(is_bound))
        owners.append(np.where(free, -1, (count + np.cumsum(is_bound) - 1)[part_owners]))
        count += len(names[-1])
    is_domain = np.arange(count) >= len(names[0])
    return plain_constraints(Names.join(names), is_domain, np.append(owners[1], owners[0]))


def plain_constraints(names: Names, is_domain: Mask, owners: Indices) -> Constraints:
    """Describe constraints that are written as Gv + h in a cone, with nothing auxiliary."""
    is_flipped, shapes = np.zeros(len(names), bool), np.zeros((len(names), 0), np.intp)
    return Constraints(names, is_domain, is_flipped, shapes, owners, np.zeros(len(owners), bool))


def readout_of(arrays: dict[str, tuple[tuple[int, ...], Sparse]], length: int) -> Readout:
    """Make a readout from each array's shape and its weights on the `length` coordinates."""
    weights = [weights for _, weights in arrays.values()]
    return Readout(
        {name: shape for name, (shape, _) in arrays.items()},
        sp.vstack([sp.csr_array((0, length)), *weights], format="csr"),
        np.array([part.dtype.kind == "c" for part in weights], bool),
    )


def equality_program(
    A: Sparse,
    b: Array,
    c: NDArray[Any],
    cones: list[Cone],
    arrays: dict[str, tuple[tuple[int, ...], Sparse]],
    row_owners: Indices | None = None,
) -> Program:
    """min Re(cᵀx) with Re(Ax) = b and x in the cones, as SeDuMi and SDPT3 have it.

    `arrays` are weights on (x, y). `row_owners` has the file's row for each row of A, from 0.
    The cones that are not linear are numbered from 1, and any other variable by its place in x.
    """
    owners = np.arange(len(b)) if row_owners is None else row_owners
    rows = Names.numbered("row ", int(owners.max(initial=-1)) + 1), owners
    row_cones = [Cone(ConeKind.ZERO, len(b))]
    cone_names = [f"cone {count}" for count in np.cumsum([not cone.is_linear for cone in cones])]
    variables = Variables(*named_parts(cones, cone_names, "x", 1))
    constraints = file_constraints(rows, row_cones, cones, variables)
    readout = readout_of(arrays, len(c) + len(b))
    G = sp.csr_array(A)
    program = Program(G, -b, c, cones, row_cones, constraints, variables, readout, side="primal")
    return program._replace(real_parts=row_owners)
