"""Constraints that cannot hold together, though they can without any one of them.

An interior-point certificate has the widest support, so it blames too much. From that support,
constraints are dropped for as long as the rest stay provably infeasible.
"""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from solver_core.algebra import Array, Indices
from solver_core.findings.finding import NONE, Finding, plain_name, support, verb
from solver_core.findings.search import Search, Trial
from solver_core.model import Model, Parts
from solver_core.point import Point
from solver_core.verdict import listed

_LEAST_WEIGHTS = (1e-6, 0.0)  # relative to the largest, for each support that is tried in turn
_MOST_TRIED_ALONE = 8  # members that the whole model is solved without, one at a time
_STANDS_OUT = 5.0  # the factor by which a few rows must outweigh their constraint's others
_MOST_ROWS = 3


class Members(NamedTuple):
    constraints: Indices
    trial: Trial  # the one that showed them infeasible
    is_irreducible: bool


class Conflict(Finding):
    kind, is_cheap, is_fault = "conflict", False, True
    weight_meaning = "Its share in the certificate that these constraints cannot hold together."

    @classmethod
    def find(cls, search: Search) -> Iterator[Self]:
        if search.feasibility.is_feasible is not False:
            return
        model, (members, trial, is_irreducible) = search.model, _irreducible(search)
        if len(members) == 0:
            members = np.flatnonzero(model.constraints.is_domain)
        names = list(model.constraints.names.select(members))
        title = f"{listed(names, 3)} cannot hold{verb(names, '', ' together')}"
        if is_irreducible:
            advice = _what_to_relax(search, members)
        else:
            reason = "the search ended early" if search.is_over else "a trial was inconclusive"
            advice = f"Relax or correct one, though this set may not be the smallest: {reason}."
        if trial.proof is not None and (remarks := list(_remarks_on(trial.proof))):
            advice += f" The proof {', and '.join(remarks)}."
        yield cls.about(model, Parts(members, NONE), title, advice, trial.weights[members])


def _irreducible(search: Search) -> Members:
    """Drop the lightest constraints: many at a time while that works, and then fewer."""
    members, last = _start(search)
    needed, count, is_certain = NONE, len(members) // 2, True
    while len(untried := np.setdiff1d(members, needed)):
        if search.is_over:
            return Members(members, last, False)
        count = max(1, min(count, len(untried)))
        dropped = untried[np.argsort(last.weights[untried], kind="stable")[:count]]
        trial = search.trial(rest := np.setdiff1d(members, dropped))
        if trial.is_feasible is False:
            members, last, count = rest, trial, 2 * count
        elif count > 1:
            count //= 2
        else:
            needed, is_certain = np.append(needed, dropped), is_certain and bool(trial.is_feasible)
    return Members(members, last, is_certain)


def _start(search: Search) -> tuple[Indices, Trial]:
    """Return the certificate's support, without its tiny weights if a trial confirms that."""
    weights = search.feasibility.weights
    everything = np.flatnonzero(~search.model.constraints.is_domain)
    for least in _LEAST_WEIGHTS:
        members = support(weights, least)
        if len(members) == len(everything):
            break
        trial = search.trial(members)
        if trial.is_feasible is False:
            return members, trial
    return (support(weights, 0.0) if search.is_over else everything), search.feasibility


def _what_to_relax(search: Search, members: Indices) -> str:
    """Advise what to relax. A member that is in every conflict is the likeliest mistake."""
    if len(members) == 1:
        return "It fails whatever the other constraints say, so check its data, sign and sense."
    table = search.model.constraints
    everything = np.flatnonzero(~table.is_domain)
    answers: list[bool | None] = [None]
    if len(members) <= _MOST_TRIED_ALONE and len(members) < len(everything):
        answers = [search.trial(np.setdiff1d(everything, member)).is_feasible for member in members]
    if all(answers):
        return "The whole model can hold without any one of them, so relax or correct one."
    if None in answers:
        return "Without any one of them the rest of these can hold, so relax or correct one."
    if not any(answers):
        return "Relax or correct one, and solve again: the model has further conflicts."
    culprits = list(table.names.select(members[np.array(answers, bool)]))
    which = verb(culprits, "", "one of ") + listed(culprits, _MOST_TRIED_ALONE)
    return f"Check {which} first: leaving it out mends the model, which no other one does."


def _remarks_on(proof: Point) -> Iterator[str]:
    """Yield what the names leave unsaid: the domains used, and the rows within a member."""
    problem, model = proof.problem, Model(proof.problem)
    diagonal, squares = problem.layout.diagonal, problem.units.squares
    is_primal = problem.origin.side == "primal"
    weights = np.abs(proof.S[diagonal] * squares if is_primal else proof.X[diagonal] / squares)
    indices = problem.layout.indices(diagonal)[0]
    owners, table = model.constraints_of_indices(indices), model.constraints
    used = np.setdiff1d(owners[support(weights, max(_LEAST_WEIGHTS))], -1)
    if len(domains := used[table.is_domain[used]]):
        names = map(plain_name, table.names.select(domains))
        yield f"uses the domain of {listed(names, 3)}"
    rows: list[str] = []
    for owner in used[~table.is_domain[used]][: 2 * _MOST_ROWS].tolist():
        own = np.flatnonzero(owners == owner)
        named = map(model.index_name, indices[own[_standing_out(weights[own])]].tolist())
        rows += [name for name in dict.fromkeys(named) if name != table.names[owner]]
    if rows:
        yield f"weighs most on {listed(rows, _MOST_ROWS)}"


def _standing_out(weights: Array) -> Indices:
    """Return the few weights that are far above all the rest, if they are at most a third."""
    order = np.argsort(-weights, kind="stable")[: min(_MOST_ROWS, len(weights) // 3) + 1]
    drops = np.flatnonzero(weights[order[:-1]] > _STANDS_OUT * weights[order[1:]])
    return np.sort(order[: drops[-1] + 1]) if len(drops) else NONE
