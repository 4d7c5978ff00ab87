"""Constraints and variables whose coefficients are of quite another size than the rest."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from solver_core.algebra import Array, Indices
from solver_core.findings.finding import NONE, Finding, verb
from solver_core.findings.search import Search
from solver_core.model import Parts
from solver_core.verdict import listed

# In powers of ten. Well-posed problems of SDPLIB span four.
_HARMFUL_SPREAD, _OUTLYING, _USUAL = 5.5, 2.5, 2.0
_MOST_FACTORS = 3


class Outliers(NamedTuple):
    chosen: Indices  # the furthest first
    powers: Indices  # of ten, that bring each to the rest
    spread: float
    are_all: bool = False

    @property
    def breadth(self) -> tuple[bool, int]:
        return self.are_all, len(self.chosen)


class Scaling(Finding):
    kind = "scaling"

    @classmethod
    def find(cls, search: Search) -> Iterator[Self]:
        """One large coefficient shows in a constraint and in a variable: the fewer are blamed."""
        model = search.model
        rows, columns = _outliers(model.constraint_scales()), _outliers(model.variable_scales())
        if len(rows.chosen) and (rows.breadth <= columns.breadth or not len(columns.chosen)):
            parts, (_, powers, spread, _) = Parts(rows.chosen, NONE), rows
            advice = "Multiply both sides of {}"
        elif len(columns.chosen):
            parts, (_, powers, spread, _) = Parts(NONE, columns.chosen), columns
            advice = "Change units, so as to multiply the coefficients of {}"
        else:
            yield from cls._of_rows(search)
            return
        names = model.names_of(parts)
        title = f"{listed(names, 3)} {verb(names, 'is', 'are')} badly scaled"
        yield cls.about(
            model, parts, title, f"{advice.format(_factors(names, powers))}. {_cost(spread)}"
        )

    @classmethod
    def _of_rows(cls, search: Search) -> Iterator[Self]:
        """Rows of one matrix that are in different units."""
        model, problem = search.model, search.facts.problem
        squares, layout = problem.units.squares, problem.layout
        if isinstance(squares, float) or problem.origin.conic is not None:
            return
        found = _outliers(1 / squares)
        indices = layout.indices(layout.diagonal)[0][found.chosen]
        if len(owners := np.unique(model.constraints_of_indices(indices))) == 0:
            return
        names = list(model.constraints.names.select(owners))
        factors = _factors([*map(model.index_name, indices.tolist())], found.powers // 2)
        title = f"{listed(names, 3)} {verb(names, 'has', 'have')} badly scaled rows"
        advice = f"In all the data, multiply the row and column of {factors}. {_cost(found.spread)}"
        yield cls.about(model, Parts(owners, NONE), title, advice)


def _outliers(scales: Array) -> Outliers:
    used = np.flatnonzero(scales > 0)
    logs = np.log10(scales[used])
    spread = float(logs.max(initial=0.0) - logs.min(initial=0.0))
    if spread < _HARMFUL_SPREAD:
        return Outliers(NONE, NONE, spread)
    usual = np.clip(np.median(np.append(logs, 0.0)), -_USUAL, _USUAL)
    order = np.argsort(-np.abs(logs - usual), kind="stable")
    order = order[np.abs(logs - usual)[order] > _OUTLYING]
    target = usual if abs(usual) < _USUAL else 0.0
    powers = np.rint(target - logs[order]).astype(np.intp)
    return Outliers(used[order], powers, spread, len(order) == len(used))


def _factors(names: list[str], powers: Indices) -> str:
    groups: dict[int, list[str]] = {}
    for name, power in zip(names, powers.tolist(), strict=True):
        groups.setdefault(power, []).append(name)
    words = [f"{listed(groups[power], 3)} by 1e{power}" for power in list(groups)[:_MOST_FACTORS]]
    return "; ".join(words) + ", and so on" * (len(groups) > _MOST_FACTORS)


def _cost(spread: float) -> str:
    return f"Sizes that are {spread:.0f} powers of ten apart hide errors in the smaller ones."
