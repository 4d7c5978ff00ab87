"""Gather what is shown of one step, the most needed first."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fullnt_gui.plots.step_choice import StepChoice
from solver_core.algebra import Array
from solver_core.methods import PAPERS_STEP
from solver_core.newton import ScaledIterate
from solver_core.planning import Plan
from solver_core.record import Run
from solver_core.step_analysis import (
    StepOptions,
    StepPhases,
    WhatIf,
    step_phases,
    theta_range,
    what_if,
)
from solver_core.verdict import Status

MOST_EARLIER = 8
_ENDS_BY_CHOICE = (Status.OPTIMAL, Status.STOPPED, Status.ITERATION_LIMIT)


class StepAnalysis(NamedTuple):
    plan: Plan
    own: StepPhases  # the method's step
    shown: StepPhases  # that, or a preview
    is_taken: bool  # the method's step lies behind the cursor
    theta_range: tuple[float, float]
    curves: dict[int, WhatIf]  # by order
    is_complete: bool  # no curve is still to come
    earlier: Array  # V's least and greatest eigenvalues at the iterates before, as two rows

    @property
    def is_preview(self) -> bool:
        return self.shown is not self.own

    def follows(self, other: "StepAnalysis") -> bool:
        return (self.own.k, self.is_taken) > (other.own.k, other.is_taken)


def breaks_off(run: Run, k: int) -> bool:
    """Whether an attempt ends at iterate k against its will. The next step may have failed."""
    if k < run.last_k:
        return k + 1 in run.trace.starts
    return run.verdict is not None and run.verdict.status not in _ENDS_BY_CHOICE


class StepAnalyser:
    """Keeps the Newton system of one iterate, so that a preview needs no new factorisation."""

    def __init__(self, run: Run, iterate: ScaledIterate) -> None:
        k, after = iterate.k, iterate.k + 1
        has_row = after <= run.last_k and after not in run.trace.starts
        self._options = StepOptions(
            iterate, run.plan, run.trace.row(after).step if has_row else None
        )
        self._own = self._shown = step_phases(self._options)
        self._previewed: tuple[float | None, int | None] = None, None
        before = slice(max(run.trace.start_of(k), k - MOST_EARLIER), k)
        self._earlier = np.array([run.trace.column(name)[before] for name in ("v_min", "v_max")])
        self._curves: dict[int, WhatIf] = {}

    def analyse(
        self,
        choice: StepChoice,
        cursor: int,
        check: Callable[[], None] = lambda: None,
        seconds: float = math.inf,
    ) -> StepAnalysis:
        """Curves are added while the seconds last. Look again for those that are missing."""
        options, deadline = self._options, time.monotonic() + seconds
        is_new = self._previewed != (choice.theta, choice.order)
        if is_new:
            self._shown = (
                step_phases(options, choice.theta, choice.order or 1)
                if choice.is_preview
                else self._own
            )
            self._previewed = choice.theta, choice.order
        missing = self._missing_orders()
        while missing:
            is_main = missing[0] == self._shown.order
            if (options.is_costly or not is_main) and time.monotonic() >= deadline:
                break
            self._curves[missing[0]] = what_if(options, missing[0], is_main, check)
            missing.pop(0)
        return StepAnalysis(
            options.plan,
            self._own,
            self._shown,
            self._own.k < cursor,
            theta_range(options),
            dict(self._curves),
            not missing,
            self._earlier,
        )

    def _missing_orders(self) -> list[int]:
        """Where curves are costly, the others are just those of the powers of two."""
        options, main = self._options, self._shown.order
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
