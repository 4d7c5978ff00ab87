"""Facial reduction of both sides.

The user's own side is reduced first, which keeps its value. Reducing the other side then closes any
duality gap.
"""

from collections.abc import Container, Generator
from typing import NamedTuple, TypeVar

import numpy as np

from solver_core.linalg import Indices, Mask
from solver_core.problem import Point, Problem, Side, other_side
from solver_core.progress import Check
from solver_core.solving.reduction import dual, primal
from solver_core.solving.reduction.completion import completed
from solver_core.solving.reduction.reduction_step import CellTable, Face, ReductionStep
from solver_core.solving.reduction.semidefinite import semidefinite_face

Found = TypeVar("Found")
Pausing = Generator[None, None, Found]  # it pauses after each face, so a run can be stopped

_GAP_ON_THE_FACE, _RESIDUAL_ON_THE_FACE = 10, 1000  # times the error off the face
_MOST_FACES = 200  # for each side, since each costs a pass over the data


class ExposedFace(NamedTuple):
    """A face in the terms of the problem as given."""

    side: Side
    rows: Indices  # the rows in which W is not zero
    rank: int  # of W, which forces so many directions within these rows to zero
    direction: Point  # W as a ray: its y on the primal side, and its X on the dual


class Reduction(NamedTuple):
    steps: tuple[ReductionStep, ...]

    @property
    def problem(self) -> Problem:
        return self.steps[-1].reduced

    @property
    def sides(self) -> list[Side]:
        """The sides that have no interior, the user's first."""
        return list(dict.fromkeys(step.side for step in self.steps))

    @property
    def contradiction(self) -> Point | None:
        """The reduced problem's ray, if the equations that (D)'s faces force have no solution."""
        last_step = self.steps[-1]
        if not (isinstance(last_step, dual.DualReduction) and last_step.is_contradictory):
            return None
        problem, last = self.problem, np.array([self.problem.layout.order - 1])
        X = problem.layout.scatter(np.ones(1), last, last)
        return Point(problem, X, np.zeros(problem.m), 0 * X, is_ray=True)

    def exposed(self) -> list[ExposedFace]:
        found = []
        for number, step in enumerate(self.steps):
            for face in step.faces:
                rows, direction = face.rows, step.direction(face)
                rank = len(rows) if face.is_diagonal else step.dropped_rank
                for earlier in reversed(self.steps[:number]):
                    rows = earlier.kept_rows[rows[rows < len(earlier.kept_rows)]]
                    direction = earlier.lift(direction)
                found.append(ExposedFace(face.side, rows, rank, direction))
        return found

    def lift(self, solution: Point) -> Point:
        """Map a point or a ray of the reduced problem to one of the problem as given."""
        own_side = self.steps[0].problem.origin.side
        for step in reversed(self.steps):
            solution = step.lift(solution)
            if step.side != own_side and not solution.is_ray:
                solution = completed(step, solution)
        return solution

    def lift_linearly(self, solution: Point) -> Point:
        """Do the same, but do not complete a side's matrix where the other is forced to zero."""
        for step in reversed(self.steps):
            solution = step.lift(solution)
        return solution

    def keeps_solution(self, solution: Point, error: float) -> bool:
        """Whether a point with this error, moved onto the face, solves the reduced problem too.

        That is tried only where the face is the null space of single constraints.
        """
        step, *others = self.steps
        if others or step.faces[0].is_diagonal or self.problem.layout.order > len(step.kept_rows):
            return False
        assert isinstance(step, primal.PrimalReduction)
        errors = step.restrict(solution).dimacs_errors()
        gap = max(abs(errors.objective_gap), abs(errors.complementarity))
        residual = max(errors.primal_residual, errors.dual_residual)
        return gap <= _GAP_ON_THE_FACE * error and residual <= _RESIDUAL_ON_THE_FACE * error


def reduce_faces(problem: Problem, side: Side) -> Pausing[Reduction | None]:
    """Reduce one side for as long as faces are found, pausing after each."""
    steps: list[ReductionStep] = []
    has_no_diagonal_face = False
    while step := (yield from _next_step(problem, side, has_no_diagonal_face)):
        steps.append(step)
        if isinstance(step, dual.DualReduction) and step.is_contradictory:
            break
        problem, has_no_diagonal_face = step.reduced, step.faces[0].is_diagonal  # all were taken
    return Reduction(tuple(steps)) if steps else None


def reduction_of(
    problem: Problem, check: Check, interiors: Container[Side] = ()
) -> Reduction | None:
    """Reduce both sides without pausing, the user's first. Those with `interiors` have no face."""
    reduction, own = None, problem.origin.side
    for side in (own, other_side(own)):
        if side in interiors or (reduction and reduction.contradiction):
            continue
        search = reduce_faces(reduction.problem if reduction else problem, side)
        try:
            while True:
                check()
                next(search)
        except StopIteration as end:
            if end.value is not None:
                reduction = Reduction((reduction.steps if reduction else ()) + end.value.steps)
    return reduction


def _next_step(
    problem: Problem, side: Side, has_no_diagonal_face: bool
) -> Pausing[ReductionStep | None]:
    if has_no_diagonal_face and (side == "dual" or problem.b.all()):
        return None
    table = CellTable.of(problem)
    if not has_no_diagonal_face:
        faces, is_kept = yield from _diagonal_faces(problem, table, side)
        if faces:
            step_type = primal.PrimalReduction if side == "primal" else dual.DualReduction
            return step_type(problem, table, faces, is_kept)
    if side == "primal" and (found := semidefinite_face(problem, table)):
        return primal.PrimalReduction(problem, table, [found[0]], *found[1:])
    return None


def _diagonal_faces(
    problem: Problem, table: CellTable, side: Side
) -> Pausing[tuple[list[Face], Mask]]:
    """Find the diagonal faces, all in the same data so that rounding does not pile up."""
    find = primal.diagonal_face if side == "primal" else dual.diagonal_face
    faces: list[Face] = []
    is_kept = np.ones(problem.layout.order, bool)
    while is_kept.any() and len(faces) < _MOST_FACES and (face := find(problem, table, is_kept)):
        faces.append(face)
        is_kept[face.rows] = False
        is_kept = problem.layout.with_tails(is_kept)
        yield
    return faces, is_kept
