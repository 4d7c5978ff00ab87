"""What keeps a side from having an interior, and what that forces to zero.

Exact facial reduction finds it where it can. Otherwise the side is solved with no cost, and its
multipliers tend to a W of the greatest rank. That W is accurate only to about √ε, so it is used for
naming and never changes the answer.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Self

import numpy as np

from solver_core.algebra import Array, Indices, largest_entry, norm
from solver_core.errors import Cancelled
from solver_core.findings.finding import NONE, Finding, plain_name, support, verb
from solver_core.findings.search import Search
from solver_core.model import Model, Parts
from solver_core.newton import Workspace
from solver_core.planning import Plan, Settings
from solver_core.point import Point
from solver_core.problem import Problem, Side
from solver_core.reduction import ExposedFace, other_side
from solver_core.solving import DIAGNOSTIC_METHOD, MethodRun, side_without_cost, without_cost
from solver_core.verdict import Source, counted, listed

_EXACT, _NUMERICAL = 1e-9, 1e-3  # the least weight that counts, relative to the largest
_EPS = 1e-12
_ORTHOGONAL = 1e-8  # X•W, relative to their norms


class NoInterior(Finding):
    kind, is_cheap = "no_interior", False
    weight_meaning = "Its share in what is pinned to zero."

    @classmethod
    def find(cls, search: Search) -> Iterator[Self]:
        facts, model = search.facts, search.model
        if facts.verdict is None:
            return
        own = facts.problem.origin.side
        sides: list[Side] = [own, other_side(own)]
        is_plain_ray = facts.verdict.solution.is_ray and facts.verdict.source is not Source.REDUCED
        if is_plain_ray or own in (side_without_cost(facts.problem), facts.verdict.infeasible_side):
            sides.pop()  # the multipliers are of no interest
        exposed = search.reduction.exposed() if search.reduction else []
        for side in sides:
            faces, least = [face for face in exposed if face.side == side], _EXACT
            is_suspect = not (facts.is_clean or facts.verdict.solution.is_ray)
            if not exposed and is_suspect and not facts.bounds.proves_feasible(side):
                faces, least = _numerical_face(search, side), _NUMERICAL
            if faces:
                describe = cls._of_constraints if side == own else cls._of_variables
                yield describe(model, faces, least)

    @classmethod
    def _of_constraints(cls, model: Model, faces: list[ExposedFace], least: float) -> Self:
        weights = _weights([model.constraint_weights(face.direction) for face in faces], least)
        # A constraint with nothing in a pinned row has no weight, and is still to blame.
        owners = np.setdiff1d(_owners(model, faces), np.flatnonzero(weights))
        if weights.any():
            owners = owners[~model.constraints.is_domain[owners] & (least == _EXACT)]
        weights[owners] = weights[weights > 0].min(initial=1.0)
        chosen = _heaviest_first(weights)
        names = list(model.constraints.names.select(chosen)) or ["The objective's domain"]
        hedge = "" if least == _EXACT else "probably "
        title = f"{listed(names, 3)} {hedge}{verb(names, 'leaves', 'leave')} no interior point"
        advice = (
            f"Pinned to zero: {_pinned(model, faces)}. Write what can only be tight as an "
            "equation, or leave out what is pinned."
        )
        return cls.about(model, Parts(chosen, NONE), title, advice, weights[chosen])

    @classmethod
    def _of_variables(cls, model: Model, faces: list[ExposedFace], least: float) -> Self:
        weights = _weights([model.variable_weights(face.direction) for face in faces], least)
        chosen = _heaviest_first(weights)
        names = list(model.variables.select(chosen)) or ["A slack"]
        hedge = "" if least == _EXACT else "probably "
        title = f"{listed(names, 3)} can {hedge}grow at no cost, so the dual has no interior point"
        advice = (
            f"The multipliers are pinned to zero in {_pinned(model, faces)}, and the optimum may "
            f"not be attained. Bound {verb(names, 'it', 'them')}, or leave that part out."
        )
        return cls.about(model, Parts(NONE, chosen), title, advice, weights[chosen])


def _weights(of_faces: list[Array], least: float) -> Array:
    return np.sum([each * (each > least * each.max(initial=0.0)) for each in of_faces], axis=0)


def _heaviest_first(weights: Array) -> Indices:
    chosen = np.flatnonzero(weights)
    return chosen[np.argsort(-weights[chosen].round(6), kind="stable")]


def _owners(model: Model, faces: list[ExposedFace]) -> Indices:
    owners = model.constraints_of_indices(np.concatenate([face.rows for face in faces]))
    return np.unique(owners[owners >= 0])


def _pinned(model: Model, faces: list[ExposedFace]) -> str:
    """Name the whole rows that are forced to zero, and the cones of any other such directions."""
    rows = np.concatenate([NONE, *(face.rows for face in faces if face.rank == len(face.rows))])
    named = [*dict.fromkeys(plain_name(model.index_name(i)) for i in np.sort(rows)[:4].tolist())]
    words = ["; ".join(named) + f" and {len(rows) - 4:,} more" * (len(rows) > 4)] * bool(named)
    if others := [face for face in faces if face.rank < len(face.rows)]:
        owners = model.constraints.names.select(_owners(model, others))
        cones = listed(map(plain_name, owners), 3) or "a cone"
        words.append(f"{counted(sum(face.rank for face in others), 'direction')} of {cones}")
    return ", and ".join(words)


def _numerical_face(search: Search, side: Side) -> list[ExposedFace]:
    problem = search.facts.problem
    with suppress(Cancelled):
        search.check()
        bare = without_cost(problem, side)
        run = MethodRun(Workspace(bare), Plan.of(bare, Settings(DIAGNOSTIC_METHOD, eps=_EPS)))
        while (verdict := run.advance()) is None:
            search.check()
        if verdict.solution.is_ray or run.bounds().proves_feasible(side):
            return []
        _, point = run.best
        if side == "primal":
            W, inside, miss = -point.y @ bare.flat_A, point.X, bare.b @ point.y
            direction = Point(problem, 0 * problem.flat_C, point.y, 0 * problem.flat_C, True)
        else:
            W, inside, miss = point.X, point.S, bare.flat_C @ point.X
            direction = Point(problem, W, np.zeros(problem.m), 0 * W, True)
        if max(abs(miss), abs(W @ inside)) < _ORTHOGONAL * norm(W) * max(norm(inside), 1.0):
            return [ExposedFace(side, *_range_of(bare, W), direction)]
    return []


def _range_of(problem: Problem, W: Array) -> tuple[Indices, int]:
    """The rows that W reaches, and its rank."""
    layout, index = problem.layout, np.arange(problem.n)
    rows = support(layout.gather(W, index, index), _NUMERICAL**2)
    eigenvalues = layout.eigenvalues(W)
    return rows, int((eigenvalues > _NUMERICAL**2 * largest_entry(eigenvalues)).sum())
