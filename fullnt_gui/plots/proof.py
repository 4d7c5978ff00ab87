"""An inequality of the paper, as its actual value against its bound."""

import numpy as np

from fullnt_gui.plots.colours import Ink
from fullnt_gui.plots.description import Guide, Mark, Plot, Series
from fullnt_gui.plots.history import iteration_plot, series_key, without_zigzag
from fullnt_gui.plots.scales import LINEAR, LOG
from fullnt_gui.text.notation import number
from solver_core.explain.theory import (
    THEOREM_4_11,
    CheckResult,
    Inequality,
    State,
    TraceRows,
    is_broken,
)
from solver_core.ipm import PAPER_TAU
from solver_core.linalg import Array
from solver_core.record import Run


class InequalityHistory:
    """The actual value and the bound of one inequality over a run. Each row is computed once."""

    def __init__(self, run: Run, inequality: Inequality) -> None:
        self.run, self.inequality = run, inequality
        self._values, self._count = np.empty((2, 0)), 0

    def values(self) -> Array:
        run, new = self.run, slice(self._count, len(self.run.trace))
        if new.stop > self._values.shape[1]:
            self._values = np.hstack([self._values, np.empty((2, new.stop))])
        if new.stop > new.start:
            self._values[:, new] = self.inequality.sides(
                TraceRows(run.trace, run.plan, run.problem.n, new)
            )
        self._count = new.stop
        return self._values[:, : new.stop]


def proof_plot(history: InequalityHistory, result: CheckResult, cursor: int | None) -> Plot:
    run, inequality = history.run, history.inequality
    if result.state is State.NOT_APPLICABLE:
        return Plot(inequality.title, notice=f"Not applicable. {result.reason}")
    (actual, bound), k = history.values(), run.trace.column("k")
    kind = "lower" if inequality.is_lower_bound else "upper"
    key = series_key(run, inequality.name)
    marks: list[Mark] = [
        *without_zigzag(run, Series(inequality.actual_label, Ink.V, (key, "actual"), k, actual)),
        *without_zigzag(
            run,
            Series(f"{kind} bound", Ink.TEXT, (key, "bound"), k, bound, dash="dashed", width=1.4),
        ),
    ]
    if result.first_broken is not None:
        marks.append(
            Guide("first broken", Ink.BAD, result.first_broken, is_vertical=True, width=1.2)
        )
    scale = LINEAR if inequality is THEOREM_4_11 or inequality.is_lower_bound else LOG
    title, y_label, name = inequality.title, inequality.actual_label, "log" if scale is LOG else ""
    return iteration_plot(run, cursor, title, y_label, marks, y_scale=scale, y_scale_name=name)


def relation_words(inequality: Inequality, row: TraceRows) -> str:
    """Write the actual value and the bound at one iterate, with the relation that really holds."""
    actual, bound = (float(values[0]) for values in inequality.sides(row))
    if np.isnan(actual) or np.isnan(bound):
        return "not applicable at this iterate"
    holds, fails = ("≥", "<") if inequality.is_lower_bound else ("≤", ">")
    if actual >= bound if inequality.is_lower_bound else actual <= bound:
        return f"{number(actual)} {holds} {number(bound)}"
    if is_broken(inequality, row)[0]:
        digits = next((d for d in range(4, 17) if number(actual, d) != number(bound, d)), 17)
        return f"{number(actual, digits)} {fails} {number(bound, digits)}: broken"
    if number(actual) == number(bound):
        return f"{number(actual)} ≈ {number(bound)}"
    excuse = "already optimal" if inequality is THEOREM_4_11 else "within rounding"
    return f"{number(actual)} {fails} {number(bound)}: {excuse}"


def guarantee_words(run: Run, theorem: CheckResult) -> str:
    """Say what the paper's proof covers, where the problem or the method is not the paper's."""
    if not run.plan.is_covered_by_paper:
        extra = "logarithms in its objective" if run.plan.has_logarithms else "second-order cones"
        shift = " V's eigenvalues are shifted so that the μ-centre is at 1."
        return (
            f"This problem has {extra}, which the paper does not cover. Its inequalities are only "
            f"measured here, and nothing is guaranteed.{shift * run.plan.has_logarithms}"
        )
    if not run.plan.method.falls_back_on_paper:
        return ""
    rule = (
        "adaptive is FullNT's own extension, and is not in the paper. It takes a step only if that "
        "is full, has θ ≥ 1/(15n) and a measured δ⁺ ≤ τ; failing that, it takes the paper's step."
    )
    if (tau := run.plan.parameters.tau) > PAPER_TAU:
        return f"{rule} Nothing is guaranteed for τ = {number(tau)}: the proof needs δ ≤ 1/5."
    claim = (
        "So in exact arithmetic the bound of Theorem 4.11 holds, if some solution has X* + S* ⪯ ζI."
    )
    if theorem.state is State.NOT_APPLICABLE:
        claim = (
            "But this run has shown that its ζ is too small, so the bound of Theorem 4.11 does "
            "not apply."
        )
    return f"{rule} {claim} That it needs far fewer steps than the bound is observed, not proved."
