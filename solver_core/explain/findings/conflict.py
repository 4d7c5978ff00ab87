"""Constraints that cannot hold together, though they can without any one of them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Self

import numpy as np

from solver_core.explain.findings.finding import NONE, Finding, by_number, ranges, support
from solver_core.explain.findings.irreducible import LEAST_WEIGHT, Members, irreducible
from solver_core.explain.findings.search import Repair, Search, Severity
from solver_core.explain.verdict import listed
from solver_core.linalg import Array, Indices
from solver_core.problem import Point
from solver_core.problem.conic import plain_name
from solver_core.problem.model import Model, Parts

_FEW, _MOST_ENTRIES, _MOST_REPAIRS_TOLD = 4, 24, 4
_STANDS_OUT = 5.0  # the factor by which a few rows must outweigh their constraint's others
_MOST_ROWS = 3
_LEAST_WEIGHT = 1e-6  # relative to the largest; smaller ones are left over from the iterate


class Conflict(Finding):
    kind, is_cheap = "conflict", False
    weight_meaning = (
        "Its weight in the certificate, which shows that these constraints cannot hold together."
    )

    @classmethod
    def find(cls, search: Search) -> Iterator[Self]:
        if search.feasibility.is_feasible is not False:
            return
        if (ray := search.feasibility.certificate) is not None and ray.is_level_ray:
            yield cls._with_a_logarithm(search)
            return
        model, found = search.model, irreducible(search, search.model, search.feasibility)
        members, weights = found.constraints, found.trial.weights
        trials = {  # the heaviest first, since the budget may run out
            each: search.repair(each)
            for each in members[np.argsort(-weights[members], kind="stable")].tolist()
        }
        repairs = {k: v for k, v in sorted(trials.items()) if isinstance(v, Repair)}
        members = np.array(list(dict.fromkeys([*repairs, *sorted(trials)])), np.intp)
        if len(members) == 0:
            members = np.flatnonzero(model.constraints.is_domain)
        names = model.constraints.names
        amounts = {each: repair.enough for each, repair in repairs.items()}
        sentences = [
            _what_to_relax(
                {names[each]: amount for each, amount in amounts.items()},
                len(members),
                is_complete=None not in trials.values(),
            ),
            *_meanings(model, list(repairs)[:_MOST_REPAIRS_TOLD]),
            *_entries(search, found),
            *(_remarks_on(found.trial.certificate) if found.trial.certificate else ()),
        ]
        if not found.is_irreducible:
            reason = "the search ended early" if search.is_over else "a trial was inconclusive"
            sentences.append(f"This set may not be the smallest: {reason}.")
        named = list(names.select(members))
        title = f"{listed(named, 3)} cannot hold{by_number(named, '', ' together')}"
        finding = cls.about(
            model,
            Parts(members, NONE),
            title,
            " ".join(sentences),
            Severity.ERROR,
            weights[members],
        )
        least = {names[each]: repair.least for each, repair in repairs.items()}
        yield replace(finding, repairs=least, relaxations=amounts)

    @classmethod
    def _with_a_logarithm(cls, search: Search) -> Self:
        """The constraints may well hold, so no trial could show which of them are needed."""
        model, weights = search.model, search.feasibility.weights
        members = np.flatnonzero(weights > _LEAST_WEIGHT * weights.max(initial=0.0))
        named = list(model.constraints.names.select(members)) or ["The objective"]
        verb = by_number(named, "leaves", "leave")
        title = f"{listed(named, 3)} {verb} a logarithm without a value"
        advice = (
            "Its argument can only be zero or singular. Relax a constraint, or leave that part out "
            "of the logarithm."
        )
        parts = Parts(members, NONE)
        return cls.about(model, parts, title, advice, Severity.ERROR, weights[members])


def _what_to_relax(amounts: dict[str, float], members: int, is_complete: bool) -> str:
    if not amounts:
        if not is_complete:
            return "Relax or correct one of them."
        return (
            "The model has further conflicts, so relaxing a single constraint is not enough. "
            "Leave one of these out or correct it, and solve again."
        )
    told = [f"{name} by {amount:g}" for name, amount in amounts.items()][:_MOST_REPAIRS_TOLD]
    advice = f"To make the whole model feasible, relax {', or '.join(told)}."
    if (more := len(amounts) - len(told)) > 0:
        advice += f" Relaxing any one of {more:,} others would also be enough."
    if is_complete and len(amounts) < members:
        advice += " Relaxing another constraint alone is not enough."
    return advice


def _meanings(model: Model, constraints: list[int]) -> Iterator[str]:
    relations = {model.constraints.relations[each] for each in constraints}
    if "=" in relations:
        yield "The two sides of a relaxed equation may differ by that much."
    if relations & {"⪰", "⪯"}:
        yield "A matrix inequality is relaxed by that multiple of I."


def _entries(search: Search, found: Members) -> Iterator[str]:
    """Narrow the conflict down to the entries of its vector and matrix constraints."""
    if search.is_over or not found.is_irreducible:
        return
    whole = Model(search.model.keeping(found.constraints, with_objective=False))
    if (split := whole.by_entries()) is None:
        return
    model, entries = split
    everything = np.flatnonzero(~model.constraints.is_domain)
    if (trial := search.trial(model, everything)).is_feasible is not False:
        return
    needed = irreducible(search, model, trial, _MOST_ENTRIES)
    chosen = [entries[each] for each in needed.constraints.tolist() if each in entries]
    clauses = []
    for owner in dict.fromkeys(owner for owner, _ in chosen):
        own = sorted({index for each, index in chosen if each == owner})
        size = np.prod(whole.program.constraints.shape(owner))
        if needed.is_irreducible and len(own) < size and (len(own) <= _FEW or 2 * len(own) <= size):
            is_vector = len(own[0]) == 1
            numbers = ranges(i for (i,) in own) if is_vector else listed(map(_bracketed, own), 12)
            noun = by_number(own, "entry", "entries")
            clauses.append(f"{noun} {numbers} of {whole.constraints.names[owner]}")
    if clauses:
        yield f"The conflict lies in {', and '.join(clauses)}, counted from 0."


def _bracketed(index: tuple[int, ...]) -> str:
    return str(list(index))


def _remarks_on(certificate: Point) -> Iterator[str]:
    """Yield sentences on the domains and the matrix rows that the certificate uses."""
    problem, model = certificate.problem, Model(certificate.problem)
    diagonal, squares = problem.layout.diagonal, problem.units.squares
    is_primal = problem.origin.side == "primal"
    weights = np.abs(
        certificate.S[diagonal] * squares if is_primal else certificate.X[diagonal] / squares
    )
    indices = problem.layout.indices(diagonal)[0]
    owners, table = model.constraints_of_indices(indices), model.constraints
    used = np.setdiff1d(owners[support(weights, LEAST_WEIGHT)], -1)
    if len(domains := used[table.is_domain[used] & ~table.is_auxiliary[used]]):
        names = map(plain_name, table.names.select(domains))
        yield f"The conflict also involves the domain of {listed(names, 3)}."
    clauses = []
    for owner in used[~table.is_domain[used]][: 2 * _MOST_ROWS].tolist():
        own = np.flatnonzero(owners == owner)
        if table.relations[owner] in "⪰⪯" and len(heavy := own[_standing_out(weights[own])]):
            # A Hermitian matrix has two halves in the standard form.
            rows = np.unique((indices[heavy] - indices[own].min()) % table.sizes[owner])
            numbers = ranges(rows + problem.origin.first_index)
            clauses.append(f"{by_number(rows, 'row', 'rows')} {numbers} of {table.names[owner]}")
    if clauses:
        yield f"The certificate has its largest weights in {', and '.join(clauses)}."


def _standing_out(weights: Array) -> Indices:
    """Return the few weights that are far above all the rest, if they are at most a third."""
    order = np.argsort(-weights, kind="stable")[: min(_MOST_ROWS, len(weights) // 3) + 1]
    drops = np.flatnonzero(weights[order[:-1]] > _STANDS_OUT * weights[order[1:]])
    return np.sort(order[: drops[-1] + 1]) if len(drops) else NONE
