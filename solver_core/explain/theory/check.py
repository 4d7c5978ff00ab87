"""Hold a run against the paper's inequalities."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from solver_core.explain.theory.inequalities import (
    INEQUALITIES,
    LEMMA_4_10,
    NEIGHBOURHOOD,
    THEOREM_4_11,
    Inequality,
    TraceRows,
)
from solver_core.ipm import Trace, rounding_in_v
from solver_core.ipm.planning import Plan
from solver_core.linalg import Mask

_ROUNDING_WITH_DIGITS = 1e-8


class State(StrEnum):
    HOLDING = "holding"
    BROKEN = "broken"
    NOT_APPLICABLE = "not applicable"


class CheckResult(NamedTuple):
    state: State
    first_broken: int | None = None
    reason: str = ""


class ProofCheck:
    """The state of each inequality over a growing trace. Each row is looked at once."""

    def __init__(self, trace: Trace, plan: Plan, n: int) -> None:
        self._trace, self._plan, self._n = trace, plan, n
        self._checked = 0
        self._first_broken: dict[Inequality, int] = {}
        self._zeta_last_disproved = -1

    def findings(self) -> dict[Inequality, CheckResult]:
        rows = TraceRows(self._trace, self._plan, self._n, slice(self._checked, len(self._trace)))
        self._checked += len(rows.k)
        return {inequality: self._find(inequality, rows) for inequality in INEQUALITIES}

    def _find(self, inequality: Inequality, rows: TraceRows) -> CheckResult:
        if obstacle := inequality.obstacle(self._plan, self._n):
            return CheckResult(State.NOT_APPLICABLE, reason=obstacle)
        if len(rows.k) and len(broken := rows.k[is_broken(inequality, rows)]):
            self._first_broken.setdefault(inequality, int(broken[0]))
            if inequality is LEMMA_4_10:
                self._zeta_last_disproved = int(broken[-1])
        starts = self._trace.starts
        if inequality is THEOREM_4_11 and starts and self._zeta_last_disproved >= starts[-1]:
            reason = "Its hypothesis is false: Lemma 4.10 shows that no solution has X* + S* ⪯ ζI."
            return CheckResult(State.NOT_APPLICABLE, reason=reason)
        first = self._first_broken.get(inequality)
        return CheckResult(State.HOLDING if first is None else State.BROKEN, first)


def is_broken(inequality: Inequality, rows: TraceRows) -> Mask:
    actual, bound = inequality.sides(rows)
    excess = bound - actual if inequality.is_lower_bound else actual - bound
    if inequality is THEOREM_4_11:
        # Iterate k breaks the theorem if it is at the bound and still not ε-optimal.
        error = np.max([rows["gap"], rows["primal_residual"], rows["dual_residual"]], axis=0)
        return np.asarray((excess >= 0) & (error > rows.plan.eps))
    rounding = rounding_in_v(rows["trace_X"], rows["trace_S"], rows["mu"])
    if rows.plan.digits:  # its V comes from a basis in which X and S are near I
        rounding = np.full(len(rows.k), _ROUNDING_WITH_DIGITS)
    if inequality is NEIGHBOURHOOD:
        rounding = np.zeros(len(rows.k))  # a statement about the computed δ itself
    return np.asarray(excess > rounding * np.maximum(1, np.abs(bound)))
