"""Equations that follow from others, and variables that are not determined uniquely."""

from collections.abc import Iterator
from typing import Self

import numpy as np
import scipy.sparse as sp

from solver_core.explain.findings.finding import NONE, Finding, by_number, subject, support
from solver_core.explain.findings.search import Search, Severity
from solver_core.explain.verdict import listed
from solver_core.linalg import Array, Indices, Sparse, find_dependence, row_norms
from solver_core.problem.model import Equations, Model, Parts

_LEAST_WEIGHT = 1e-7  # relative to the largest, in a combination of unit rows
_MOST_CANDIDATES = 3


class Dependent(Finding):
    """It does no harm, since the Newton step leaves out what depends on the rest."""

    kind = "dependent"

    @classmethod
    def find(cls, search: Search) -> Iterator[Self]:
        model, dropped = search.model, search.facts.dropped
        origin = model.problem.origin
        if not origin.map.keeps_rows:  # the conversion may have eliminated the equations
            A, b, _ = equations = _without_own_repeats(_without_domains(model))
            found = find_dependence(A, b, row_norms(A))
            if found.contradiction is None:
                yield from cls._of_equations(model, equations, found.dropped)
        elif origin.side == "primal" and len(dropped):
            yield from cls._of_equations(model, model.equations(), dropped)
        if origin.side == "dual" and len(dropped):
            yield from cls._of_variables(model, dropped)

    @classmethod
    def _of_equations(cls, model: Model, equations: Equations, dropped: Indices) -> Iterator[Self]:
        A, owners, names = equations.A, equations.owners, model.constraints.names
        dropped = _not_negligible(model, dropped, list(names.select(owners[dropped])))
        if len(dropped) == 0:
            return
        involved = _involved(A, dropped)
        chosen = np.unique(owners[involved])
        dropped = _whole_if_possible(equations, involved, dropped)
        spare, named = list(names.select(np.unique(owners[dropped]))), list(names.select(chosen))
        if not A[dropped].nnz:
            title = f"{subject(named, 'reduces', 'reduce')} to 0 = 0"
        else:
            title = f"{listed(named, 3)} depend on each other"
        whole = np.isin(np.flatnonzero(np.isin(owners, owners[dropped])), dropped).all()
        advice = (
            f"Leave out {'' if whole else 'the repeated rows of '}{listed(spare, 3)}, which does "
            "not change the problem. Until you do, the multipliers are not unique."
        )
        yield cls.about(model, Parts(chosen, NONE), title, advice, Severity.NOTE)

    @classmethod
    def _of_variables(cls, model: Model, dropped: Indices) -> Iterator[Self]:
        problem = model.problem
        if problem.origin.map.keeps_rows:
            dropped = _not_negligible(model, dropped, [f"x{row + 1}" for row in dropped])
        if len(dropped) == 0:
            return
        parts = model.parts_of_rows(_involved(problem.units.A, dropped))
        if not (named := model.names_of(parts)):
            return
        spare = model.names_of(model.parts_of_rows(dropped)) or named
        if not problem.flat_A[dropped].nnz:
            title = f"{subject(named, 'appears', 'appear')} in no constraint"
        else:
            title = f"{subject(named, 'is', 'are')} not determined uniquely"
        advice = (
            f"Some change of {by_number(named, 'it', 'them')} affects neither a constraint nor the "
            f"objective. Fix or remove the redundant entries of {listed(spare, 3)}."
        )
        yield cls.about(model, parts, title, advice, Severity.NOTE)


def _whole_if_possible(equations: Equations, involved: Indices, dropped: Indices) -> Indices:
    """Return the rows of the latest constraint that could go instead, or else those dropped."""
    A, b, owners = equations
    candidates = np.unique(owners[involved])
    candidates = candidates[np.bincount(owners)[candidates] == len(dropped)]
    for owner in candidates[::-1][:_MOST_CANDIDATES]:
        rest = involved[owners[involved] != owner]
        is_whole = len(rest) + len(dropped) == len(involved)
        if is_whole and not find_dependence(A[rest], b[rest], row_norms(A[rest])).dropped.size:
            return np.flatnonzero(owners == owner)
    return dropped


def _not_negligible(model: Model, rows: Indices, names: list[str]) -> Indices:
    """Leave out the negligible equations, which have a finding of their own."""
    negligible = set(model.problem.origin.negligible)
    return rows[np.array([name not in negligible for name in names], bool)]


def _without_domains(model: Model) -> Equations:
    """Leave out the equations that CVXPY adds, such as the symmetry of a function's argument."""
    A, b, owners = model.equations()
    is_written = ~model.constraints.is_domain[owners]
    return Equations(A[is_written], b[is_written], owners[is_written])


def _without_own_repeats(equations: Equations) -> Equations:
    """Leave out the rows that a symmetric or complex equation repeats, which are no mistake."""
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
    """Return the dropped rows and those that they combine, as found from one random mix."""
    from scipy.sparse.linalg import lsmr

    norms = row_norms(A)
    unit = (sp.diags_array(1 / np.where(norms > 0, norms, 1)) @ A).tocsr()[:, np.unique(A.indices)]
    others = np.setdiff1d(np.flatnonzero(norms), dropped)
    mix: Array = np.random.default_rng(0).uniform(1, 2, len(dropped)) @ unit[dropped]
    if not mix.any():
        return dropped
    weights = lsmr(unit[others].T, mix, atol=1e-14, btol=1e-14, conlim=1e12, maxiter=2000)[0]
    return np.union1d(dropped, others[support(np.abs(weights), _LEAST_WEIGHT)])
