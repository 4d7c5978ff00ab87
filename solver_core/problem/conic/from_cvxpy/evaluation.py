"""The user's own objective and constraints, evaluated without changing their variables."""

from contextlib import suppress
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.constraints import Inequality
from numpy.typing import NDArray

from solver_core.linalg import largest_entry
from solver_core.problem.conic.as_written import AsWritten, Disagreement
from solver_core.problem.conic.from_cvxpy.logarithms import logarithmic_terms

_FAR = 1e13  # along a ray: a weight of 10⁻¹² shows there, and the rounding of a zero does not
_LEVEL = 1e-6  # a slope


class CvxpyExpressions(AsWritten):
    """Only what is not affine is evaluated, since the rest is compiled as it stands."""

    def __init__(self, problem: Any) -> None:
        super().__init__()
        self._variables = [each.id for each in problem.variables()]
        self._parameters = {each.id: np.array(_dense(each.value)) for each in problem.parameters()}
        objective = problem.objective.expr
        self._objective = None if objective.is_affine() else objective
        self._inequalities = [
            (number, each.args)
            for number, each in enumerate(problem.constraints)
            if isinstance(each, Inequality) and not all(side.is_affine() for side in each.args)
        ]

    def at_point(self, values: list[NDArray[Any]], objective: float) -> Disagreement:
        return self._compared(values, objective, {})

    def _compared(
        self, values: list[NDArray[Any]], objective: float, known: dict[int, Any]
    ) -> Disagreement:
        """`known` has the values that some nodes of the objective are to take, by their `id`."""
        leaves = self._parameters | dict(zip(self._variables, values, strict=True))
        difference, violations, shares = 0.0, [], [0.0]
        if self._objective is not None:
            written = np.sum(_value(self._objective, leaves, known))
            # Just outside a logarithm's cone, the objective is infinite although no data is lost.
            is_outside = np.isinf([written, objective]).any() and logarithmic_terms(self._objective)
            difference = 0.0 if is_outside else float(np.nan_to_num(written - objective))
            shares.append(abs(difference) / (1 + 2 * abs(objective)))
        for number, sides in self._inequalities:
            less, greater = (_value(side, leaves, {}) for side in sides)
            if (violation := float(np.nan_to_num(less - greater).max())) > 0:
                violations.append((number, violation))
                shares.append(violation / (1 + min(largest_entry(less), largest_entry(greater))))
        return Disagreement(difference, tuple(violations), max(shares))

    def refutes_ray(self, values: list[NDArray[Any]], slope: float) -> bool:
        length = _FAR / (max(map(largest_entry, values)) or 1.0)
        # A logarithm has no slope far out, and no value where the ray leaves its argument alone.
        flat = {id(term): np.zeros(term.shape) for term in logarithmic_terms(self._objective)}
        found = self._compared([length * each for each in values], length * slope, flat)
        is_bounded = found.objective * np.sign(slope) < -length * abs(slope) / 2
        if slope == 0 and flat:  # only a logarithm improves, so all the rest must stay level
            is_bounded = abs(found.objective) > _LEVEL * _FAR
        return bool(is_bounded or any(violation > _FAR for _, violation in found.violations))


def _dense(value: Any) -> Any:
    return value.toarray() if hasattr(value, "toarray") else value


def _value(expression: Any, leaves: dict[int, NDArray[Any]], known: dict[int, Any]) -> NDArray[Any]:
    """Return NaN for what cannot be evaluated. Each kind of atom fails in its own way."""
    with suppress(Exception), np.errstate(all="ignore"):
        return np.real(_dense(_evaluated(expression, leaves, known)))
    return np.array(np.nan)


def _evaluated(node: Any, leaves: dict[int, NDArray[Any]], known: dict[int, Any]) -> Any:
    if isinstance(node, cp.Variable | cp.Parameter):
        return leaves[node.id]
    if isinstance(node, cp.Constant):
        return node.value
    if id(node) not in known:
        known[id(node)] = node.numeric([_evaluated(each, leaves, known) for each in node.args])
    return known[id(node)]
