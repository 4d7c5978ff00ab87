"""Which step is looked at, and the numbers that the Step tab shows of it."""

import math
import time
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solver_core.explain.step_analysis import (
    NewIterate,
    StepOptions,
    StepPhases,
    WhatIf,
    step_phases,
    theta_range,
    what_if,
)
from solver_core.ipm.methods import PAPERS_STEP
from solver_core.ipm.newton import ScaledIterate
from solver_core.ipm.planning import Plan
from solver_core.linalg import Array
from solver_core.progress import Check, never_cancelled
from solver_core.record import Run
from solver_core.solving import Status

MOST_EARLIER = 8
_ENDS_BY_CHOICE = (Status.OPTIMAL, Status.STOPPED, Status.ITERATION_LIMIT)


class Phase(IntEnum):
    SCALE = 0
    AIM = 1
    SOLVE = 2
    STEP = 3
    SHRINK = 4


class StepChoice(NamedTuple):
    """The default choice is the whole of the step that the run took."""

    phase: Phase | None = None
    theta: float | None = None  # of a preview, which the run did not take
    order: int | None = None  # of a preview
    is_ahead: bool = False  # the step that leaves the cursor's iterate, as one that failed does

    @property
    def is_preview(self) -> bool:
        return self.theta is not None

    def has_reached(self, phase: Phase) -> bool:
        return self.phase is None or self.phase >= phase

    def without_preview(self) -> "StepChoice":
        return self._replace(theta=None, order=None)

    def origin(self, run: Run, cursor: int) -> int:
        """Return the iterate that the step leaves. At a start, the step is the one to come."""
        return cursor if self.is_ahead or cursor in run.trace.starts else cursor - 1


class StepAnalysis(NamedTuple):
    plan: Plan
    own: StepPhases  # the method's step
    displayed: StepPhases  # the method's step, or a preview
    is_taken: bool  # the method's step lies behind the cursor
    theta_range: tuple[float, float]
    curves: dict[int, WhatIf]  # by order
    is_complete: bool  # no curve is still to come
    earlier: Array  # V's least and greatest eigenvalues at the iterates before, as two rows

    @property
    def is_preview(self) -> bool:
        return self.displayed is not self.own

    def proximity(self, iterate: StepPhases | NewIterate) -> float:
        """Return what τ bounds, before a step or after it."""
        return self.plan.parameters.proximity_of(iterate)

    def follows(self, other: "StepAnalysis") -> bool:
        return (self.own.k, self.is_taken) > (other.own.k, other.is_taken)


def ends_in_failure(run: Run, k: int) -> bool:
    """Whether an attempt ends at iterate k for lack of progress."""
    if k < run.last_k:
        return k + 1 in run.trace.starts
    return run.verdict is not None and run.verdict.status not in _ENDS_BY_CHOICE


class StepAnalyser:
    """The analyser keeps one iterate's Newton system, so a preview needs no new factorisation."""

    def __init__(self, run: Run, iterate: ScaledIterate) -> None:
        k, after = iterate.k, iterate.k + 1
        has_row = after <= run.last_k and after not in run.trace.starts
        self._options = StepOptions(
            iterate, run.plan, run.trace.row(after).step if has_row else None
        )
        self._own = self._displayed = step_phases(self._options)
        self._previewed: tuple[float | None, int | None] = None, None
        before = slice(max(run.trace.start_of(k), k - MOST_EARLIER), k)
        self._earlier = np.array([run.trace.column(name)[before] for name in ("v_min", "v_max")])
        self._curves: dict[int, WhatIf] = {}

    def analyse(
        self,
        choice: StepChoice,
        cursor: int,
        check: Check = never_cancelled,
        seconds: float = math.inf,
    ) -> StepAnalysis:
        """Analyse the step, adding curves while the seconds last. Another call adds the rest."""
        options, deadline = self._options, time.monotonic() + seconds
        if self._previewed != (choice.theta, choice.order):
            self._displayed = (
                step_phases(options, choice.theta, choice.order or 1)
                if choice.is_preview
                else self._own
            )
            self._previewed = choice.theta, choice.order
        missing = self._missing_orders()
        while missing:
            is_main = missing[0] == self._displayed.order
            if (options.is_costly or not is_main) and time.monotonic() >= deadline:
                break
            self._curves[missing[0]] = what_if(options, missing[0], is_main, check)
            missing.pop(0)
        return StepAnalysis(
            options.plan,
            self._own,
            self._displayed,
            self._own.k < cursor,
            theta_range(options),
            dict(self._curves),
            not missing,
            self._earlier,
        )

    def _missing_orders(self) -> list[int]:
        """List the orders that lack a curve. Where curves are costly, most orders are left out."""
        options, main = self._options, self._displayed.order
        others = [
            order
            for order in options.orders
            if not options.is_costly or order == PAPERS_STEP or order.bit_count() == 1
        ]
        return [
            order
            for order in dict.fromkeys([main, self._own.order, *others])
            if order not in self._curves or (order == main and not self._curves[order].is_fine)
        ]
