"""What keeps a side from having an interior, and what that forces to zero.

Exact facial reduction finds it where it can. Otherwise the side is solved with no cost, and its
multipliers tend to a W of the greatest rank. That W is accurate only to about √ε, so it is used for
naming and never changes the answer.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Self

import numpy as np

from solver_core.errors import Cancelled
from solver_core.explain.findings.finding import NONE, Finding, by_number, support
from solver_core.explain.findings.search import Search, Severity
from solver_core.explain.verdict import counted, listed
from solver_core.ipm.newton import Workspace
from solver_core.ipm.planning import Plan, Settings
from solver_core.linalg import Array, Indices, largest_entry, norm
from solver_core.problem import Point, Problem, Side, other_side
from solver_core.problem.conic import plain_name
from solver_core.problem.exact import exact_model_of
from solver_core.problem.model import Model, Parts
from solver_core.solving import (
    DIAGNOSTIC_METHOD,
    MethodRun,
    examiner_without_cost,
    side_without_cost,
    without_cost,
)
from solver_core.solving.reduction import ExposedFace

_EXACT, _NUMERICAL = 1e-9, 1e-3  # the least weight that counts, relative to the largest
_EPS = 1e-12
_MOST_ENTRIES = 12  # of a direction that is written out
_NOT_ATTAINED = "The optimum may not be attained. "
_ORTHOGONAL = 1e-8  # X•W, relative to their norms


class NoInterior(Finding):
    kind, is_cheap = "no_interior", False
    weight_meaning = "Its share in the reducing certificate, which forces part of a cone to zero."

    @classmethod
    def find(cls, search: Search) -> Iterator[Self]:
        facts, model = search.facts, search.model
        if facts.verdict is None:
            return
        own = facts.problem.origin.side
        sides: list[Side] = [own, other_side(own)]
        is_only_feasibility = own in (
            side_without_cost(facts.problem),
            facts.verdict.infeasible_side,
        )
        if is_only_feasibility or facts.verdict.is_direct_certificate:
            sides.pop()  # the multipliers are of no interest
        exposed = search.reduction.exposed() if search.reduction else []
        for side in sides:
            faces, least = [face for face in exposed if face.side == side], _EXACT
            is_suspect = not (facts.is_clean or facts.verdict.solution.is_ray)
            if not exposed and is_suspect and side not in facts.interiors:
                faces, least = _numerical_face(search, side), _NUMERICAL
            if faces:
                describe = cls._of_constraints if side == own else cls._of_variables
                yield from describe(model, faces, least, facts.severity_of_a_flaw)

    @classmethod
    def _of_constraints(
        cls, model: Model, faces: list[ExposedFace], least: float, severity: Severity
    ) -> Iterator[Self]:
        weights = _weights([model.constraint_weights(face.direction) for face in faces], least)
        # A constraint with nothing in a row that is forced to zero has no weight, and is to blame.
        owners = np.setdiff1d(_owners(model, faces), np.flatnonzero(weights))
        if weights.any():
            owners = owners[~model.constraints.is_domain[owners] & (least == _EXACT)]
        weights[owners] = weights[weights > 0].min(initial=1.0)
        if names := list(model.constraints.names.select(chosen := _heaviest_first(weights))):
            hedge = "" if least == _EXACT else "probably "
            title = (
                f"{listed(names, 3)} {hedge}{by_number(names, 'leaves', 'leave')} no interior point"
            )
            advice = _forced_to_zero("The following is forced to zero:", model, faces) + (
                "Write an inequality that can only hold with equality as an equation, or leave "
                "out the part that is forced to zero."
            )
            yield cls.about(model, Parts(chosen, NONE), title, advice, severity, weights[chosen])

    @classmethod
    def _of_variables(
        cls, model: Model, faces: list[ExposedFace], least: float, severity: Severity
    ) -> Iterator[Self]:
        weights = _weights([model.variable_weights(face.direction) for face in faces], least)
        if names := list(model.variables.select(chosen := _heaviest_first(weights))):
            hedge = "" if least == _EXACT else "probably "
            title = (
                f"{listed(names, 3)} can {hedge}grow at no cost, so the dual has no interior point"
            )
            advice = (
                f"{_forced_to_zero('The multipliers are forced to zero in', model, faces)}"
                f"{_NOT_ATTAINED * (severity is Severity.WARNING)}Add a bound on "
                f"{listed(names, 3)}, or leave out the part that grows."
            )
            yield cls.about(model, Parts(NONE, chosen), title, advice, severity, weights[chosen])


def _weights(of_faces: list[Array], least: float) -> Array:
    return np.sum([each * (each > least * each.max(initial=0.0)) for each in of_faces], axis=0)


def _heaviest_first(weights: Array) -> Indices:
    chosen = np.flatnonzero(weights)
    return chosen[np.argsort(-weights[chosen].round(6), kind="stable")]


def _owners(model: Model, faces: list[ExposedFace]) -> Indices:
    owners = model.constraints_of_indices(np.concatenate([face.rows for face in faces]))
    return np.unique(owners[~np.append(model.constraints.is_auxiliary, True)[owners]])


def _forced_to_zero(opening: str, model: Model, faces: list[ExposedFace]) -> str:
    """Make a sentence of the whole rows and the other directions that are forced to zero."""
    rows = np.concatenate([NONE, *(face.rows for face in faces if face.rank == len(face.rows))])
    rows = np.sort(rows[np.isin(model.constraints_of_indices(rows), _owners(model, faces))])
    named = [*dict.fromkeys(plain_name(model.index_name(i)) for i in rows[:4].tolist())]
    words = ["; ".join(named) + f" and {len(rows) - 4:,} more" * (len(rows) > 4)] * bool(named)
    others = [face for face in faces if face.rank < len(face.rows)]
    if others and len(owners := _owners(model, others)):
        cones = listed(map(plain_name, model.constraints.names.select(owners)), 3)
        rank = sum(face.rank for face in others)
        words.append(f"{counted(rank, 'direction')} of {cones}")
        if vector := _direction(model, others[0], owners[0]):
            within = f" in {plain_name(model.constraints.names[owners[0]])}" * (len(owners) > 1)
            words[-1] += f", {'namely' if rank == 1 else 'such as'} {vector}{within}"
    return f"{opening} {', and '.join(words)}. " * bool(words)


def _direction(model: Model, face: ExposedFace, constraint: int) -> str:
    """Write the leading eigenvector of the reducing certificate's part in one matrix cone."""
    ray, coordinates = face.direction._replace(is_ray=True), model.coordinates
    ray = ray._replace(S=-ray.y @ model.problem.flat_A)
    if face.side == model.problem.origin.side:
        W = model.multiplier_value(constraint, ray)
    else:
        values = coordinates.values(ray)
        values[len(model.program.c) :] -= model.program.h
        W = coordinates.of_constraint(values, constraint)
    if W.ndim != 2 or len(W) != len(W.T) or len(W) < 2 or not W.any():
        return ""
    eigenvalues, vectors = np.linalg.eigh(W)
    vector = vectors[:, np.abs(eigenvalues).argmax()]
    vector = (vector / vector[np.abs(vector).round(6).argmax()]).round(3) + 0.0
    entries = [
        f"{each if each.imag else each.real:g}".replace("-", "−") for each in vector.tolist()
    ]
    if len(vector) <= _MOST_ENTRIES:
        return f"({', '.join(entries)})"
    if len(used := np.flatnonzero(vector)) > _MOST_ENTRIES:
        return f"({', '.join(entries[: 2 if len(set(entries)) == 1 else _MOST_ENTRIES])}, …)"
    first = model.problem.origin.first_index
    return "the vector with " + listed(
        (f"{entries[i]} in entry {first + i}" for i in used.tolist()), _MOST_ENTRIES
    )


def _numerical_face(search: Search, side: Side) -> list[ExposedFace]:
    problem = search.facts.problem
    with suppress(Cancelled):
        search.check()
        bare = without_cost(problem, side)
        plan = Plan.of(bare, Settings(DIAGNOSTIC_METHOD, eps=_EPS))
        run = MethodRun(Workspace(bare), plan, examiner_without_cost(exact_model_of(problem), side))
        while (ending := run.advance()) is None:
            search.charge(bare)
        run.prove_bounds()
        if ending.point.is_ray or run.examiner.has_interior(side):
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
    """Return the rows in which W is not zero, and its rank."""
    layout, index = problem.layout, np.arange(problem.layout.order)
    rows = support(layout.gather(W, index, index), _NUMERICAL**2)
    eigenvalues = layout.eigenvalues(W)
    return rows, int((eigenvalues > _NUMERICAL**2 * largest_entry(eigenvalues)).sum())
