"""Equations that follow from others, and variables that do nothing of their own."""

from collections.abc import Iterator
from typing import Self

import numpy as np
import scipy.sparse as sp

from solver_core.algebra import Array, Indices, Sparse, row_norms
from solver_core.findings.finding import NONE, Finding, support, verb
from solver_core.findings.search import Search
from solver_core.model import Equations, Model, Parts
from solver_core.newton import find_dependence
from solver_core.verdict import listed

_LEAST_WEIGHT = 1e-7  # of the largest, in a combination of unit rows
_MOST_CANDIDATES = 3


class Dependent(Finding):
    kind = "dependent"

    @classmethod
    def find(cls, search: Search) -> Iterator[Self]:
        model, dropped = search.model, search.facts.dropped
        problem = model.problem
        if problem.origin.conic is not None or (problem.origin.side == "primal" and len(dropped)):
            equations = model.equations()
            if problem.origin.conic is not None:
                equations = _without_own_repeats(equations)
            yield from cls._of_equations(
                model, equations, None if problem.origin.conic else dropped
            )
        if problem.origin.side == "dual" and len(dropped):
            yield from cls._of_variables(model, dropped)

    @classmethod
    def _of_equations(
        cls, model: Model, equations: Equations, dropped: Indices | None
    ) -> Iterator[Self]:
        A, b, owners = equations
        if dropped is None:
            dependence = find_dependence(A, b, row_norms(A))
            dropped = dependence.dropped if dependence.contradiction is None else NONE
        names = model.constraints.names
        dropped = _not_negligible(model, dropped, list(names.select(owners[dropped])))
        if len(dropped) == 0:
            return
        involved = _involved(A, dropped)
        chosen, dropped = (
            np.unique(owners[involved]),
            _whole_if_possible(equations, involved, dropped),
        )
        spare, named = list(names.select(np.unique(owners[dropped]))), list(names.select(chosen))
        if not A[dropped].nnz:
            title = f"{listed(named, 3)} {verb(named, 'says', 'say')} only 0 = 0"
        else:
            title = f"{listed(named, 3)} depend on each other"
        whole = np.isin(np.flatnonzero(np.isin(owners, owners[dropped])), dropped).all()
        advice = (
            f"Leave out {'' if whole else 'the repeated rows of '}{listed(spare, 3)}: nothing is "
            "lost. Until then the multipliers are not unique."
        )
        yield cls.about(model, Parts(chosen, NONE), title, advice)

    @classmethod
    def _of_variables(cls, model: Model, dropped: Indices) -> Iterator[Self]:
        problem = model.problem
        if problem.origin.conic is None:
            dropped = _not_negligible(model, dropped, [f"x{row + 1}" for row in dropped])
        if len(dropped) == 0:
            return
        parts = model.parts_of_rows(_involved(problem.units.A, dropped))
        if not (named := model.names_of(parts)):
            return
        spare = model.names_of(model.parts_of_rows(dropped)) or named
        if not problem.flat_A[dropped].nnz:
            title = f"{listed(named, 3)} {verb(named, 'appears', 'appear')} in no constraint"
        else:
            title = f"{listed(named, 3)} {verb(named, 'is', 'are')} not determined uniquely"
        advice = (
            f"Some change of {verb(named, 'it', 'them')} alters no constraint and not the "
            f"objective. Fix or remove what is spare in {listed(spare, 3)}."
        )
        yield cls.about(model, parts, title, advice)


def _whole_if_possible(equations: Equations, involved: Indices, dropped: Indices) -> Indices:
    """The rows of one constraint, the latest first, if they can go instead of those dropped."""
    A, b, owners = equations
    candidates = np.unique(owners[involved])
    candidates = candidates[np.bincount(owners)[candidates] == len(dropped)]
    for owner in candidates[::-1][:_MOST_CANDIDATES]:
        rest = involved[owners[involved] != owner]
        is_all_involved = len(rest) + len(dropped) == len(involved)
        if is_all_involved and not len(
            find_dependence(A[rest], b[rest], row_norms(A[rest])).dropped
        ):
            return np.flatnonzero(owners == owner)
    return dropped


def _not_negligible(model: Model, rows: Indices, names: list[str]) -> Indices:
    """Those have a finding of their own."""
    negligible = set(model.problem.origin.negligible)
    return rows[np.array([name not in negligible for name in names], bool)]


def _without_own_repeats(equations: Equations) -> Equations:
    """A symmetric or complex equation repeats its own rows, which is nobody's mistake."""
    A, b, owners = equations
    if len(np.unique(owners)) == len(owners):
        return equations
    entries = A.tocoo()
    keys = owners[entries.row] * A.shape[1] + entries.col
    used, columns = np.unique(keys, return_inverse=True)
    apart = sp.csr_array((entries.data, (entries.row, columns)), shape=(len(b), len(used) + 1))
    kept = find_dependence(apart, b, row_norms(apart)).kept
    return Equations(A[kept], b[kept], owners[kept])


def _involved(A: Sparse, dropped: Indices) -> Indices:
    """The dropped rows, and those that they are combinations of: from one random mix of them."""
    from scipy.sparse.linalg import lsmr

    norms = row_norms(A)
    unit = (sp.diags_array(1 / np.where(norms > 0, norms, 1)) @ A).tocsr()[:, np.unique(A.indices)]
    others = np.setdiff1d(np.flatnonzero(norms), dropped)
    mix: Array = np.random.default_rng(0).uniform(1, 2, len(dropped)) @ unit[dropped]
    if not mix.any():
        return dropped
    weights = lsmr(unit[others].T, mix, atol=1e-14, btol=1e-14, conlim=1e12, maxiter=2000)[0]
    return np.union1d(dropped, others[support(np.abs(weights), _LEAST_WEIGHT)])
