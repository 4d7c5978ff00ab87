"""The variables along which the objective improves without bound."""

from collections.abc import Iterator
from typing import Self

import numpy as np

from solver_core.explain.findings.finding import NONE, Finding, support
from solver_core.explain.findings.search import Search, Severity
from solver_core.explain.verdict import listed
from solver_core.problem.model import Parts

_LEAST_WEIGHT = 1e-6  # relative to the largest; smaller ones are left over from the iterate


class Unbounded(Finding):
    kind, is_cheap = "unbounded", False
    weight_meaning = "Its weight in the direction along which the objective improves without bound."

    @classmethod
    def find(cls, search: Search) -> Iterator[Self]:
        verdict, model = search.facts.verdict, search.model
        if verdict is None or verdict.infeasible_side in (None, model.problem.origin.side):
            return
        if (is_feasible := search.feasibility.is_feasible) is False:
            return  # the conflict is what matters
        weights = model.variable_weights(verdict.solution)
        chosen = support(weights, _LEAST_WEIGHT)
        chosen = chosen[np.argsort(-weights[chosen], kind="stable")]
        names = list(model.variables.select(chosen))
        way = "rises" if model.is_maximised else "falls"
        advice = (
            f"Add the missing bound on {listed(names, 3) or 'the variables'}, or check the "
            "objective's sign, and whether it should be minimised or maximised."
        )
        if not is_feasible:
            advice += " It is not known whether the constraints can hold at all."
        title = f"The objective {way} without bound" + f" along {listed(names, 3)}" * bool(names)
        yield cls.about(model, Parts(NONE, chosen), title, advice, Severity.ERROR, weights[chosen])
