"""Constraints and variables whose coefficients are of quite another size than the rest."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple, Self

import numpy as np

from solver_core.algebra import Array, Indices, largest_entry
from solver_core.findings.finding import NONE, Finding, subject
from solver_core.findings.search import Search
from solver_core.model import Model, Parts
from solver_core.verdict import listed

# These are in powers of ten. Well-posed problems of SDPLIB span four.
_HARMFUL_SPREAD, _OUTLYING, _USUAL = 5.5, 2.5, 2.0
_HUGE_CONSTANT = 7.5  # powers of ten above the least right-hand side, or above 1
_TINY_COST, _ROUNDING = 1e-6, 1e-14
_MOST_FACTORS = 3


class Outliers(NamedTuple):
    chosen: Indices  # the furthest first
    powers: Indices  # the powers of ten that would bring each to the size of the rest
    spread: float
    are_all: bool = False

    @property
    def breadth(self) -> tuple[bool, int]:
        return self.are_all, len(self.chosen)


class BadScaling(Finding):
    kind = "scaling"

    @classmethod
    def find(cls, search: Search) -> Iterator[Self]:
        """One fault shows in several ways, so only the first of these is told."""
        ways = (cls._of_uneven_rows, cls._of_coefficients, cls._of_rows, cls._of_rhs)
        found = (finding for way in ways for finding in way(search.model))
        yield from islice(found, 1)
        yield from cls._of_objective(search.model)

    @classmethod
    def _of_uneven_rows(cls, model: Model) -> Iterator[Self]:
        """No one factor mends a constraint whose own rows are of different sizes."""
        most, least = model.scales.constraints, model.scales.least_rows
        chosen = np.flatnonzero((most > 10**_HARMFUL_SPREAD * least) & (least > _ROUNDING * most))
        if len(chosen):
            names = list(model.constraints.names.select(chosen))
            low, high = least[chosen].min(), most[chosen].max()
            title = f"{subject(names, 'has', 'have')} badly scaled rows"
            advice = f"Divide each row by its largest coefficient: from {low:.0e} to {high:.0e}."
            advice += f" {_harm(np.log10(high / low))}"
            yield cls.about(model, Parts(chosen, NONE), title, advice)

    @classmethod
    def _of_coefficients(cls, model: Model) -> Iterator[Self]:
        """One large coefficient shows in a constraint and in a variable: the fewer are blamed."""
        rows, columns = _outliers(model.scales.constraints), _outliers(model.scales.variables)
        if len(rows.chosen) and (rows.breadth <= columns.breadth or not len(columns.chosen)):
            parts, found = Parts(rows.chosen, NONE), rows
            advice = "Multiply both sides of"
        elif len(columns.chosen):
            parts, found = Parts(NONE, columns.chosen), columns
            advice = "Change units, so as to multiply the coefficients of"
        else:
            return
        names = model.names_of(parts)
        title = f"{subject(names, 'is', 'are')} badly scaled"
        advice = f"{advice} {_factors(names, found.powers)}. {_harm(found.spread)}"
        yield cls.about(model, parts, title, advice)

    @classmethod
    def _of_rhs(cls, model: Model) -> Iterator[Self]:
        """A huge constant sets the scale of all residuals. A tiny one is only a margin."""
        scales, constants = model.scales.constraints, np.abs(model.constraints.rhs)
        used = np.flatnonzero((scales > 0) & (constants > 0))
        logs = np.log10(np.minimum(constants[used] / scales[used], constants[used]))
        is_huge = logs > _HUGE_CONSTANT + max(0.0, logs.min(initial=np.inf))
        if is_huge.any():
            parts, powers = Parts(used[is_huge], NONE), -np.rint(logs[is_huge]).astype(np.intp)
            names = model.names_of(parts)
            title = f"{subject(names, 'has', 'have')} a huge right side"
            advice = (
                "Leave out a bound that is never reached. Otherwise change units, so as to "
                f"multiply the right side of {_factors(names, powers)}."
            )
            yield cls.about(model, parts, title, advice)

    @classmethod
    def _of_objective(cls, model: Model) -> Iterator[Self]:
        if 0 < (size := largest_entry(model.program.c)) < _TINY_COST:
            advice = (
                f"Multiply it by 1e{-round(np.log10(size))}. The stopping rule takes a gap below ε "
                "for none, so the variables may be far from optimal."
            )
            yield cls.about(model, Parts(NONE, NONE), "The objective is badly scaled", advice)

    @classmethod
    def _of_rows(cls, model: Model) -> Iterator[Self]:
        """Find the rows of one matrix that are in different units."""
        problem = model.problem
        squares, layout = problem.units.squares, problem.layout
        if isinstance(squares, float) or problem.origin.conversion is not None:
            return
        found = _outliers(1 / squares)
        indices = layout.indices(layout.diagonal)[0][found.chosen]
        if len(owners := np.unique(model.constraints_of_indices(indices))) == 0:
            return
        names = list(model.constraints.names.select(owners))
        factors = _factors([*map(model.index_name, indices.tolist())], found.powers // 2)
        title = f"{subject(names, 'has', 'have')} badly scaled rows"
        advice = f"In all the data, multiply the row and column of {factors}. {_harm(found.spread)}"
        yield cls.about(model, Parts(owners, NONE), title, advice)


def _outliers(scales: Array) -> Outliers:
    used = np.flatnonzero(scales > 0)
    logs = np.log10(scales[used])
    spread = float(logs.max(initial=0.0) - logs.min(initial=0.0))  # 1 counts, as in the errors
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


def _harm(spread: float) -> str:
    return f"Sizes that are {spread:.0f} powers of ten apart hide errors in the smaller ones."
