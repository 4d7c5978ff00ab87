"""Conditions at which a run pauses."""

from typing import NamedTuple

import numpy as np

from solver_core.trace import Trace


class Condition(NamedTuple):
    label: str
    column: str
    relation: np.ufunc


CONDITIONS = {
    "iteration": Condition("the iteration is", "k", np.equal),
    "gap": Condition("the gap Tr(XS) is at most", "gap", np.less_equal),
    "delta above": Condition("δ is at least", "delta", np.greater_equal),
    "delta below": Condition("δ is at most", "delta", np.less_equal),
}


class Until(NamedTuple):
    condition: Condition
    value: float

    def first(self, trace: Trace, start: int, stop: int) -> int | None:
        """The first iteration from `start` to `stop`, inclusive, that meets the condition."""
        values = trace.column(self.condition.column)[start : stop + 1]
        is_met = self.condition.relation(values, self.value)
        return start + int(is_met.argmax()) if is_met.any() else None
