"""Constraints and variables whose coefficients are of quite another size than the rest."""

from collections.abc import Iterator
from typing import Self

import numpy as np

from solver_core.explain.findings.finding import NONE, Finding, ranges, subject
from solver_core.explain.findings.rescaling import WHOLE, Factors, find_rescaling
from solver_core.explain.findings.search import Search, Severity
from solver_core.explain.verdict import listed
from solver_core.linalg import Indices, largest_entry
from solver_core.problem.conic import Names
from solver_core.problem.model import Model, Parts

_HUGE_CONSTANT = 7.5  # powers of ten above the least right-hand side, or above 1
_TINY_COST = 1e-6
_MOST_FACTORS = 8
_UNITS = (
    ("", ""),
    ("entry", "entries"),
    ("row", "rows"),
    ("column", "columns"),
    ("row and column", "rows and columns"),
)


class BadScaling(Finding):
    kind = "scaling"

    @classmethod
    def find(cls, search: Search) -> Iterator[Self]:
        model, severity = search.model, search.facts.severity_of_a_flaw
        if found := cls._of_coefficients(model, severity) or cls._of_constants(model, severity):
            yield found
        if 0 < (size := largest_entry(model.program.c)) < _TINY_COST:
            # The objective of a converted model has been rescaled, so it did no harm.
            is_rescaled = model.problem.origin.map.chooses_units
            advice = (
                f"Multiply it by 1e{-round(np.log10(size))}. A solver stops once the gap is "
                "below ε, and with so small an objective the variables may be far from optimal."
            )
            title, severity = "The objective is badly scaled", Severity.WARNING
            severity = Severity.NOTE if is_rescaled else severity
            yield cls(title, advice, severity, ["objective"], NONE, NONE, np.zeros(0))

    @classmethod
    def _of_coefficients(cls, model: Model, severity: Severity) -> Self | None:
        if (found := find_rescaling(model)) is None:
            return None
        parts = Parts(np.unique(found.constraints.owners), np.unique(found.variables.owners))
        first, sentences = model.problem.origin.first_index, []
        if len(parts.variables):
            factors = _factors(model.variables, found.variables, first)
            sentences.append(f"Change units: throughout the model, multiply {factors}.")
        if len(parts.constraints):
            factors = _factors(model.constraints.names, found.constraints, first)
            sentences.append(f"On both sides, multiply {factors}.")
        sentences.append(
            "That narrows the spread of the largest coefficients in the rows and columns from "
            f"{found.spread_before:.0f} powers of ten to {found.spread_after:.0f}."
        )
        names = model.names_of(parts)
        names = [*names[len(parts.constraints) :], *names[: len(parts.constraints)]]
        title = f"{subject(names, 'is', 'are')} badly scaled"
        return cls.about(model, parts, title, " ".join(sentences), severity)

    @classmethod
    def _of_constants(cls, model: Model, severity: Severity) -> Self | None:
        """A huge constant sets the scale of all residuals. A tiny one is only a margin."""
        scales, constants = model.largest_coefficients(), np.abs(model.constraints.rhs)
        used = np.flatnonzero((scales > 0) & (constants > 0))
        logs = np.log10(np.minimum(constants[used] / scales[used], constants[used]))
        is_huge = logs > _HUGE_CONSTANT + max(0.0, logs.min(initial=np.inf))
        if not is_huge.any():
            return None
        parts = Parts(used[is_huge], NONE)
        title = f"{subject(model.names_of(parts), 'has', 'have')} a huge right-hand side"
        advice = (
            f"It is about 1e{round(logs.max())}. If that is a bound which is never reached, "
            "leave it out."
        )
        return cls.about(model, parts, title, advice, severity)


def _factors(names: Names, factors: Factors, first: int) -> str:
    """List what gets each power of ten, as in "rows 0 to 5 of M by 1e3; budget by 1e-6"."""
    powers: Indices = np.unique(factors.powers)
    powers = powers[np.argsort(-np.abs(powers), kind="stable")]
    clauses = []
    for power in powers[:_MOST_FACTORS].tolist():
        groups: dict[tuple[int, int], list[int]] = {}
        for owner, kind, number, _ in np.array(factors).T[factors.powers == power].tolist():
            groups.setdefault((owner, kind), []).append(first + number)
        targets = [
            names[owner]
            if kind == WHOLE
            else f"{_UNITS[kind][len(numbers) > 1]} {ranges(numbers)} of {names[owner]}"
            for (owner, kind), numbers in groups.items()
        ]
        clauses.append(f"{listed(targets)} by 1e{power}")
    return "; ".join(clauses) + ", and so on" * (len(powers) > _MOST_FACTORS)
