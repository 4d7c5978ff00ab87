"""The problem in which some of the user's constraints are left out, or one is loosened by t.

Each row of a loosened constraint may be missed by t, and a matrix inequality by tI. Where t is not
given, it becomes a variable, and the objective is to minimise it.
"""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from solver_core.cones import Cone, ConeKind, starts_of
from solver_core.linalg import Array, Indices, Mask
from solver_core.problem import Entries, Origin, Problem
from solver_core.problem.conic import Literals, Names, Program, Variables, readout_of
from solver_core.problem.model.coordinates import Coordinates

NO_CONSTRAINT = "(no constraint)"  # the name of 1 ≥ 0, which stands in where no block is left


def program_keeping(coordinates: Coordinates, is_kept: Mask, with_objective: bool) -> Problem:
    program = coordinates.program.keeping(is_kept)
    if not with_objective:
        program = program.without_costs()
    origin = _origin_keeping(coordinates, is_kept)
    return Problem.converted(program, origin, coordinates.problem.name, drops_negligible=False)


def equations_keeping(coordinates: Coordinates, is_kept: Mask, with_objective: bool) -> Problem:
    """On (P) the constraints are the equations. Arrays that are read from y no longer fit."""
    problem = coordinates.problem
    rows = np.flatnonzero(is_kept[: problem.m])
    has_matrix = np.append(with_objective, is_kept[: problem.m])
    entries = problem.entries()
    entries = entries.select(has_matrix[entries.matrices])
    entries = entries._replace(matrices=np.append(0, np.cumsum(is_kept))[entries.matrices])
    literals = problem.origin.literals
    literals = literals.select(with_objective | (literals.along(0) > 0))
    origin = replace(
        _origin_keeping(coordinates, is_kept),
        variables=tuple(each for each in problem.origin.variables if each.entries is not None),
        constraint_names=coordinates.program.constraints.names.select(rows),
        graph=None,
        is_max_cut=False,
        literals=literals.keeping(0, np.append(True, is_kept[: problem.m])),
    )
    return Problem(problem.layout.cones, entries, problem.b[rows], name=problem.name, origin=origin)


def blocks_keeping(coordinates: Coordinates, is_kept: Mask, with_objective: bool) -> Problem:
    """On (D) the constraints are parts of S. Arrays that are read from X no longer fit."""
    problem = coordinates.problem
    has_index = is_kept[coordinates.index_owners]
    sizes = problem.layout.blocks_within(has_index)
    entries = problem.entries().within(has_index)
    names = coordinates.program.constraints.names.select(is_kept)
    if not sizes:
        sizes = [Cone.of_block(-1)]
        entries = Entries.of(0, 0, 0, 1.0)
        names = Names.of([NO_CONSTRAINT])
    literals = problem.origin.literals.keeping(1, has_index).keeping(2, has_index)
    origin = replace(
        _origin_keeping(coordinates, is_kept),
        variables=tuple(each for each in problem.origin.variables if each.entries is None),
        constraint_names=names,
        literals=literals.select(with_objective | (literals.along(1) >= 0)),
    )
    b = problem.b if with_objective else np.zeros(problem.m)
    return Problem(sizes, entries, b, name=problem.name, origin=origin)


def _origin_keeping(coordinates: Coordinates, is_kept: Mask) -> Origin:
    """Forget the typed text, and the negligible equations that are left out."""
    origin = coordinates.problem.origin
    negligible = origin.negligible
    if negligible:
        gone = set(coordinates.program.constraints.names.select(~is_kept))
        negligible = tuple(name for name in negligible if name not in gone)
    return replace(origin, typed_text="", negligible=negligible)


def loosened_program(coordinates: Coordinates, constraint: int, t: float | None) -> Problem:
    problem = coordinates.problem
    program, direction = _with_room(coordinates, constraint)
    program = _minimising(program, direction) if t is None else _shifted(program, t * direction)
    return Problem.converted(program, problem.origin, problem.name, drops_negligible=False)


def _with_room(coordinates: Coordinates, constraint: int) -> tuple[Program, Array]:
    """Return the program with the constraint's equations as pairs of inequalities, and ∂h/∂t."""
    program, width = coordinates.program, len(coordinates.program.c)
    is_own, direction = coordinates.written[width:] == constraint, np.zeros(len(program.h))
    cones, mirrored = [], np.zeros(0, np.intp)
    for cone, start in zip(program.row_cones, starts_of(program.row_cones), strict=False):
        own = start + np.flatnonzero(is_own[start : start + cone.length])
        if len(own) and cone.kind is ConeKind.ZERO:
            cones += _split(is_own[start : start + cone.length])
            mirrored, direction[own] = np.append(mirrored, own), 1
            continue
        cones.append(cone)
        if len(own):
            direction[own] = _identity(cone)[own - start]
    rows = np.append(np.arange(len(program.h)), mirrored)
    chosen, constraints = np.append(np.arange(width), width + rows), program.constraints
    shapes = constraints.shapes.copy()
    shapes[constraint] *= len(mirrored) == 0
    program = program._replace(
        as_written=program.as_written and program.as_written.remembered(),
        G=program.G[rows],
        h=program.h[rows],
        row_cones=[*cones, Cone(ConeKind.NONPOSITIVE, len(mirrored))],
        constraints=constraints._replace(
            shapes=shapes,
            owners=constraints.owners[chosen],
            is_auxiliary=constraints.is_auxiliary[chosen],
        ),
        readout=program.readout._replace(weights=_padded(program.readout.weights, len(chosen))),
        literals=_with_copied_rows(program, mirrored),
    )
    return program, np.append(direction, -np.ones(len(mirrored)))


def _with_copied_rows(program: Program, copied: Indices) -> Literals:
    """Return the literals after copies of some rows are put between G and the objective."""
    literals, height = program.literals, len(program.h)
    rows, columns = literals.along(0), literals.along(1)
    copy_of = np.full(height + 1, -1)
    copy_of[copied] = height + np.arange(len(copied))
    copies = literals.moved(copy_of[rows], columns).select(copy_of[rows] >= 0)
    return Literals.join([literals.moved(rows + len(copied) * (rows == height), columns), copies])


def _shifted(program: Program, change: Array) -> Program:
    """Add to h. An entry that changes loses its literal."""
    literals = program.literals
    is_changed = np.append(change != 0, False)[literals.along(0)]
    is_changed &= literals.along(1) == len(program.c)
    return program._replace(h=program.h + change, literals=literals.select(~is_changed))


def _split(is_loosened: Indices) -> list[Cone]:
    """Split a cone of equations into runs, of which the loosened ones become inequalities."""
    runs = np.split(is_loosened, np.flatnonzero(np.diff(is_loosened)) + 1)
    return [Cone(ConeKind.NONNEGATIVE if run[0] else ConeKind.ZERO, len(run)) for run in runs]


def _identity(cone: Cone) -> Array:
    """Return the coordinates that raise each of the cone's eigenvalues by 1."""
    if cone.is_linear:
        return np.full(cone.length, -1.0 if cone.kind is ConeKind.NONPOSITIVE else 1.0)
    if cone.is_quadratic:
        heads = 2 if cone.kind is ConeKind.ROTATED else 1
        return (np.arange(cone.length) < heads) / np.sqrt(heads)
    return np.equal(*cone.rows_and_columns()).astype(float)


def _padded(weights: sp.csr_array, width: int) -> sp.csr_array:
    return sp.csr_array((weights.data, weights.indices, weights.indptr), (weights.shape[0], width))


def _minimising(program: Program, direction: Array) -> Program:
    """Add the variable t ≥ 0, and minimise it. Nothing is read out of this program."""
    program = program.with_weights_times(0.0)
    width, constraints = len(program.c), program.constraints
    literals = program.literals.select(program.literals.along(0) < len(program.h))
    rows, columns = literals.along(0), literals.along(1)
    return program._replace(
        G=sp.hstack([program.G, sp.csr_array(direction[:, None])], format="csr"),
        c=np.append(np.zeros(width), 1.0),
        variable_cones=[*program.variable_cones, Cone(ConeKind.NONNEGATIVE, 1)],
        constraints=constraints._replace(
            owners=np.insert(constraints.owners, width, -1),
            is_auxiliary=np.insert(constraints.is_auxiliary, width, False),
        ),
        variables=Variables(program.variables.names, np.append(program.variables.owners, -1)),
        readout=readout_of({}, len(constraints.owners) + 1),
        sense=1.0,
        constant=0.0,
        literals=literals.moved(rows, columns + (columns == width)),
    )


def loosened_block(coordinates: Coordinates, constraint: int, t: float | None) -> Problem:
    """On (D) the constraint is a block of C − Aᵀy ⪰ 0, to which tI is added."""
    problem = coordinates.problem
    indices = np.flatnonzero(coordinates.index_owners == constraint)
    entries, sizes, name = problem.entries(), problem.layout.cones, problem.name
    literals = problem.origin.literals
    matrices, rows, columns = (literals.along(axis) for axis in range(3))
    if t is not None:
        entries = Entries.join([entries, Entries.of(0, indices, indices, t)])
        is_changed = (matrices == 0) & (rows == columns) & np.isin(rows, indices)
        origin = replace(problem.origin, literals=literals.select(~is_changed))
        return Problem(sizes, entries, problem.b, name=name, origin=origin)
    indices = np.append(indices, problem.layout.order)  # the new row says t ≥ 0
    entries = Entries.join([entries, Entries.of(problem.m + 1, indices, indices, -1.0)])
    b = np.append(np.zeros(problem.m), -1.0)
    literals = literals.select(rows >= 0)
    origin = Origin(side="dual", sign=-1.0, literals=literals, is_exact=problem.origin.is_exact)
    return Problem([*sizes, -1], entries, b, name=name, origin=origin)


def loosened_equation(coordinates: Coordinates, row: int, t: float | None) -> Problem:
    """On (P) the equation becomes Aᵢ•X + p − q = bᵢ, with p, q ≥ 0 and p + q ≤ t."""
    problem = coordinates.problem
    names = coordinates.program.constraints.names
    entries, m, slacks = problem.entries(), problem.m, problem.layout.order + np.arange(3)
    p_and_q = slacks[:2]
    entries = Entries.join([entries, Entries.of(row + 1, p_and_q, p_and_q, [1.0, -1.0])])
    if t is None:
        costs = Entries.of(0, p_and_q, p_and_q, 1.0)
        entries = Entries.join([costs, entries.select(entries.matrices > 0)])
        literals = problem.origin.literals.select(problem.origin.literals.along(0) > 0)
        origin = Origin(literals=literals, is_exact=problem.origin.is_exact)
        sizes = [*problem.layout.cones, Cone.of_block(-2)]
        return Problem(sizes, entries, problem.b, name=problem.name, origin=origin)
    entries = Entries.join([entries, Entries.of(m + 1, slacks, slacks, 1.0)])
    names = Names.join([names.select(np.arange(m)), Names.of([f"tolerance of {names[row]}"])])
    variables = tuple(each for each in problem.origin.variables if each.entries is not None)
    origin = replace(
        problem.origin, constraint_names=names, variables=variables, graph=None, is_max_cut=False
    )
    sizes, b = [*problem.layout.cones, Cone.of_block(-3)], np.append(problem.b, t)
    return Problem(sizes, entries, b, name=problem.name, origin=origin)
