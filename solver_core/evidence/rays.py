"""Rays of a program: directions that stay in its cones and meet its equations.

One that lowers the objective shows that the dual is infeasible. One that leaves the objective as it
is shows that the dual's points lie on a face.

A ray mostly lies on a face of the cones, where a proof needs exact data. Long decimals were
probably computed, and may put the ray just outside. Only for those does a ray count if it misses by
no more than their rounding.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from solver_core.evidence.faces import GuessedFace, face_of
from solver_core.evidence.prover import Prover, Witness
from solver_core.evidence.violations import worst_miss
from solver_core.linalg import ROUNDOFF, Array, TooLargeToSolveExactly, largest_entry
from solver_core.problem.exact import ConeProgram

_FLOOR = 0.01  # of a ray's largest entry: the size that its vanishing entries may count with
_MERE_ROUNDING = 1e-11  # of a row's terms, which allows for an elimination
_FLAT = 1e-13  # of the objective's terms


def _floors(program: ConeProgram, u: Array) -> Iterator[Array]:
    """First each entry counts by its own size. But one that should be zero may be rounding."""
    yield np.zeros(len(u))
    units = program.balanced_units()
    yield _FLOOR * largest_entry(u / units) * units


def _is_in_doubt(program: ConeProgram, u: Array) -> bool:
    """Whether the ray meets a long decimal."""
    return bool((program.exact.long_sizes @ np.append(np.abs(u), 0)).any())


def _miss(program: ConeProgram, u: Array, floors: Array) -> float:
    sizes = np.abs(u) + floors
    return worst_miss(program, u, sizes, program.terms(sizes)).share


def is_improving_ray(prover: Prover, u: Array) -> bool:
    """Whether u is next to a ray that lowers the objective. The prover is of the directions."""
    program = prover.program
    if _is_in_doubt(program, u):
        for floors in _floors(program, u):
            miss, terms = _miss(program, u, floors), np.abs(program.c) @ np.abs(u)
            doubt = (4 * miss + 16 * ROUNDOFF) * terms + np.sum(program.c_doubt * np.abs(u))
            if miss <= _MERE_ROUNDING and program.c @ u < -doubt:
                return True
    if (found := prover.witness(u)) is not None:
        return found.bound < 0
    return any(found.bound < 0 for found in witnesses_on_faces(program, u))


def witnesses_on_faces(program: ConeProgram, u: Array) -> Iterator[Witness]:
    """Yield the witnesses near a point that lies on a face. Each is in the basis of its face."""
    for floors in _floors(program, u):
        with suppress(TooLargeToSolveExactly):
            face = face_of(program, u, floors)
            if face.basis and program.exact.long_sizes.nnz:
                continue  # that basis is exact only to rounding
            if found := Prover(face.restricted(program)).witness(face.mapped(u)):
                yield found


def raises_a_logarithm(program: ConeProgram, u: Array) -> bool:
    """Whether u is next to a ray that keeps the linear objective, and enters a weighted cone.

    The objective falls without bound along it, although only like a logarithm.
    """
    directions = program.directions
    for floors in _floors(directions, u):
        with suppress(TooLargeToSolveExactly):
            face = face_of(directions, u, floors)
            if face.basis and directions.exact.long_sizes.nnz:
                continue  # that basis is exact only to rounding
            on_face = face.restricted(directions)
            marks = on_face.variable_cones.is_in_a_cone, on_face.row_cones.is_in_a_cone
            enters = any(t.cones.take(marks[t.is_of_rows]).any() for t in program.logarithms)
            if enters and Prover(on_face.with_objective_at_zero()).witness(face.mapped(u)):
                return True
    return False


def exposed_face(program: ConeProgram, u: Array) -> GuessedFace | None:
    """Return the face of a ray next to u that leaves the objective as it is, if there is one."""
    directions = program.directions
    for floors in _floors(directions, u):
        with suppress(TooLargeToSolveExactly):
            if _is_in_doubt(directions, u):
                slope, terms = abs(program.c @ u), np.abs(program.c) @ (np.abs(u) + floors)
                if _miss(directions, u, floors) <= _MERE_ROUNDING and slope <= _FLAT * terms:
                    return face_of(directions, u, floors)
                continue
            face = face_of(directions, u, floors)
            if Prover(face.restricted(directions).with_objective_at_zero()).witness(face.mapped(u)):
                return face
    return None
