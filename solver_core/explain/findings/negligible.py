"""Equations that were only rounding, and were dropped when the problem was read."""

from collections.abc import Iterator
from typing import Self

import numpy as np

from solver_core.explain.findings.finding import Finding, subject
from solver_core.explain.findings.search import Search, Severity
from solver_core.problem.model import Parts


class Negligible(Finding):
    kind = "negligible"

    @classmethod
    def find(cls, search: Search) -> Iterator[Self]:
        model, names = search.model, search.facts.problem.origin.negligible
        if not names:
            return
        constraints, variables = (
            np.flatnonzero(np.isin(list(each), names))
            for each in (model.constraints.names, model.variables)
        )
        title = f"{subject(names, 'contains', 'contain')} terms that are only rounding errors"
        advice = (
            "They were dropped, since enforcing them could change the optimum. Set them to "
            "zero, for example by taking the real part of a trace. If they are intended, scale "
            "them up."
        )
        yield cls.about(model, Parts(constraints, variables), title, advice, Severity.WARNING)
