"""The search for a set of constraints that is infeasible, but feasible without any one of them.

An interior-point certificate has the widest support, so it blames too much. From that support,
constraints are dropped for as long as the rest stay provably infeasible.
"""

import math
from typing import NamedTuple

import numpy as np

from solver_core.explain.findings.finding import NONE, support
from solver_core.explain.findings.search import Search, Trial
from solver_core.linalg import Indices
from solver_core.problem.model import Model

LEAST_WEIGHT = 1e-6  # relative to the largest


class Members(NamedTuple):
    constraints: Indices
    trial: Trial  # the one that showed them infeasible
    is_irreducible: bool


def irreducible(search: Search, model: Model, whole: Trial, most: float = math.inf) -> Members:
    """Drop the lightest constraints: many at a time while that works, and then fewer.

    `whole` has shown the model to be infeasible. The search ends once more than `most` are needed.
    """
    members, last = _start(search, model, whole)
    needed, count, is_certain = NONE, len(members) // 2, True
    while len(untried := np.setdiff1d(members, needed)):
        if search.is_over or len(needed) > most:
            return Members(members, last, False)
        count = max(1, min(count, len(untried)))
        dropped = untried[np.argsort(last.weights[untried], kind="stable")[:count]]
        trial = search.trial(model, rest := np.setdiff1d(members, dropped))
        if trial.is_feasible is False:
            members, last, count = rest, trial, 2 * count
        elif count > 1:
            count //= 2
        else:
            needed, is_certain = np.append(needed, dropped), is_certain and bool(trial.is_feasible)
    return Members(members, last, is_certain)


def _start(search: Search, model: Model, whole: Trial) -> tuple[Indices, Trial]:
    """Return the certificate's support, without its tiny weights if a trial confirms that."""
    everything = np.flatnonzero(~model.constraints.is_domain)
    for least in (LEAST_WEIGHT, 0.0):
        members = support(whole.weights, least)
        if len(members) == len(everything):
            break
        trial = search.trial(model, members)
        if trial.is_feasible is False:
            return members, trial
    return (support(whole.weights, 0.0) if search.is_over else everything), whole
