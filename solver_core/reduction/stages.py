"""The user's own side is reduced first, which keeps its value. Then the other closes the gap."""

from collections.abc import Callable, Generator
from typing import NamedTuple, TypeVar

import numpy as np

from solver_core.algebra import Indices, Mask
from solver_core.problem import Problem, Side
from solver_core.reduction import dual, primal
from solver_core.reduction.completion import completed
from solver_core.reduction.semidefinite import semidefinite_face
from solver_core.reduction.stage import Face, Stage
from solver_core.reduction.table import Table
from solver_core.verdict import Shown, Solution

Found = TypeVar("Found")
Search = Generator[None, None, Found]  # pauses after each face, so that a run can be stopped

_MOST_FACES = 200  # of a side; each costs a pass over the data


class Exposed(NamedTuple):
    """A face in the terms of the problem as given."""

    side: Side
    rows: Indices  # that W reaches
    rank: int  # of W: all these rows are pinned to zero, or only so many directions in them
    direction: Solution  # W as a ray: its y on the primal side, and its X on the dual


class Reduction(NamedTuple):
    stages: tuple[Stage, ...]

    @property
    def problem(self) -> Problem:
        return self.stages[-1].reduced

    @property
    def sides(self) -> list[Side]:
        """Those that have no interior, the user's first."""
        return list(dict.fromkeys(stage.side for stage in self.stages))

    @property
    def contradiction(self) -> Solution | None:
        """The reduced problem's ray, if the equations that (D)'s faces force have no solution."""
        if not any(isinstance(s, dual.DualStage) and s.is_contradictory for s in self.stages[-1:]):
            return None
        problem, last = self.problem, np.array([self.problem.n - 1])
        X = problem.layout.scatter(np.ones(1), last, last)
        return Solution(problem, X, np.zeros(problem.m), 0 * X, is_ray=True)

    def exposed(self) -> list[Exposed]:
        found = []
        for number, stage in enumerate(self.stages):
            for face in stage.faces:
                rows, direction = face.rows, stage.direction(face)
                rank = len(rows) if face.is_diagonal else stage.problem.n - len(stage.kept_rows)
                for earlier in reversed(self.stages[:number]):
                    rows = earlier.kept_rows[rows[rows < len(earlier.kept_rows)]]
                    direction = earlier.lift(direction)
                found.append(Exposed(face.side, rows, rank, direction))
        return found

    def lift(self, solution: Solution) -> Solution:
        """A point or a ray of the reduced problem, in the shapes of the problem as given."""
        own_side = self.stages[0].problem.origin.side
        for stage in reversed(self.stages):
            solution = stage.lift(solution)
            if stage.side != own_side and not solution.is_ray:
                solution = completed(stage, solution)
        return solution

    def restrict(self, solution: Solution) -> Solution | None:
        """A point moved onto the face, if that is only the null space of single constraints."""
        stage, *others = self.stages
        if others or stage.faces[0].is_diagonal or self.problem.n > len(stage.kept_rows):
            return None
        assert isinstance(stage, primal.PrimalStage)
        return stage.restrict(solution)


def reduce_faces(problem: Problem, shown: dict[Side, Shown]) -> Search[Reduction | None]:
    """`shown` is what a run's iterates have already ruled out.

    Nearly dependent equations can feign a positive diagonal. To reduce only the other side would
    then give that side's value, so the data has the last word.
    """
    own_side = problem.origin.side
    found = yield from _reduce_both_sides(problem, shown)
    if found and shown.get(own_side) is Shown.POSITIVE_DIAGONAL:
        return (yield from _reduce_both_sides(problem, shown | {own_side: Shown.NOTHING}))
    return found


def _reduce_both_sides(problem: Problem, shown: dict[Side, Shown]) -> Search[Reduction | None]:
    stages: list[Stage] = []
    known = dict(shown)
    for side in ("primal", "dual") if problem.origin.side == "primal" else ("dual", "primal"):
        while known.get(side) is not Shown.INTERIOR:
            stage = yield from _next_stage(
                problem, side, side in known and known[side] > Shown.NOTHING
            )
            if stage is None:
                break
            stages.append(stage)
            problem = stage.reduced
            known = {key: value for key, value in known.items() if value is Shown.INTERIOR}
            if isinstance(stage, dual.DualStage) and stage.is_contradictory:
                return Reduction(tuple(stages))
            if stage.faces[0].is_diagonal:
                known[side] = Shown.POSITIVE_DIAGONAL  # they were all taken at once
    return Reduction(tuple(stages)) if stages else None


def reduction_of(
    problem: Problem, shown: dict[Side, Shown], check: Callable[[], None]
) -> Reduction | None:
    """All at once. `check` is called after each face, and may raise to cancel."""
    steps = reduce_faces(problem, shown)
    try:
        while True:
            check()
            next(steps)
    except StopIteration as end:
        return end.value


def _next_stage(problem: Problem, side: Side, has_no_diagonal_face: bool) -> Search[Stage | None]:
    if has_no_diagonal_face and (side == "dual" or problem.b.all()):
        return None
    table = Table.of(problem)
    if not has_no_diagonal_face:
        faces, is_kept = yield from _diagonal_faces(problem, table, side)
        if faces:
            kind = primal.PrimalStage if side == "primal" else dual.DualStage
            return kind(problem, table, faces, is_kept)
    if side == "primal" and (found := semidefinite_face(problem, table)):
        return primal.PrimalStage(problem, table, [found[0]], *found[1:])
    return None


def _diagonal_faces(problem: Problem, table: Table, side: Side) -> Search[tuple[list[Face], Mask]]:
    """All are sought in the same data, so that rounding does not pile up."""
    find = primal.diagonal_face if side == "primal" else dual.diagonal_face
    faces: list[Face] = []
    is_kept = np.ones(problem.n, bool)
    while is_kept.any() and len(faces) < _MOST_FACES and (face := find(problem, table, is_kept)):
        faces.append(face)
        is_kept[face.rows] = False
        yield
    return faces, is_kept
