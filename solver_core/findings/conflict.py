"""Constraints that cannot hold together, though they can without any one of them.

An interior-point certificate has the widest support, so it blames too much. From that support,
constraints are dropped for as long as the rest stay provably infeasible.
"""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from solver_core.algebra import Array, Indices
from solver_core.findings.finding import NONE, Finding, support, verb
from solver_core.findings.search import Search
from solver_core.model import Parts
from solver_core.verdict import listed

_LEAST_WEIGHTS = (1e-6, 0.0)  # of the largest: the supports to start from, in turn


class Members(NamedTuple):
    constraints: Indices
    weights: Array  # of all constraints
    is_irreducible: bool


class Conflict(Finding):
    kind, is_cheap, is_fault = "conflict", False, True

    @classmethod
    def find(cls, search: Search) -> Iterator[Self]:
        if search.feasibility.is_feasible is not False:
            return
        model, (members, weights, is_irreducible) = search.model, _irreducible(search)
        if len(members) == 0:
            members = np.flatnonzero(model.constraints.is_domain)
        names = list(model.constraints.names.select(members))
        title = f"{listed(names, 3)} cannot hold{verb(names, '', ' together')}"
        advice = verb(
            names,
            "It fails whatever the other constraints say. Check its data, sign and sense.",
            "Without any one of them, the rest of these can hold. Relax or correct one.",
        )
        if not is_irreducible:
            reason = "the search ended early" if search.is_over else "a trial was inconclusive"
            advice = f"Relax or correct one. This set may not be the smallest: {reason}."
        yield cls.about(model, Parts(members, NONE), title, advice, weights[members])


def _irreducible(search: Search) -> Members:
    """Drop the lightest first: many at a time while that works, and fewer when it does not."""
    members, weights = _start(search)
    needed, count, is_certain = NONE, len(members) // 2, True
    while len(untried := np.setdiff1d(members, needed)):
        if search.is_over:
            return Members(members, weights, False)
        count = max(1, min(count, len(untried)))
        dropped = untried[np.argsort(weights[untried], kind="stable")[:count]]
        trial = search.trial(rest := np.setdiff1d(members, dropped))
        if trial.is_feasible is False:
            members, weights, count = rest, trial.weights, 2 * count
        elif count > 1:
            count //= 2
        else:
            needed, is_certain = np.append(needed, dropped), is_certain and bool(trial.is_feasible)
    return Members(members, weights, is_certain)


def _start(search: Search) -> tuple[Indices, Array]:
    """The certificate's support, less what is only rounding if a trial bears that out."""
    weights = search.feasibility.weights
    everything = np.flatnonzero(~search.model.constraints.is_domain)
    for least in _LEAST_WEIGHTS:
        members = support(weights, least)
        if len(members) == len(everything):
            break
        trial = search.trial(members)
        if trial.is_feasible is False:
            return members, trial.weights
    return (support(weights, 0.0) if search.is_over else everything), weights
