"""An inequality of the paper, as its actual value against its bound."""

import numpy as np

from fullnt_gui.plots.description import Guide, Mark, Plot, Series
from fullnt_gui.plots.history import iteration_plot, series_key
from fullnt_gui.plots.palette import Ink
from fullnt_gui.plots.scales import LINEAR, LOG
from solver_core.algebra import Array
from solver_core.record import Run
from solver_core.theory import THEOREM_4_11, CheckResult, Inequality, State, TraceRows


class Sides:
    """The two sides of one inequality over one run, each row worked out once."""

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


def proof_plot(sides: Sides, finding: CheckResult, cursor: int | None) -> Plot:
    run, inequality = sides.run, sides.inequality
    if finding.state is State.NOT_APPLICABLE:
        return Plot(inequality.name, "", "", notice=f"Not applicable. {finding.reason}")
    (actual, bound), k = sides.values(), run.trace.column("k")
    side = "lower" if inequality.is_lower_bound else "upper"
    key = series_key(run, inequality.name)
    marks: list[Mark] = [
        Series(inequality.actual_label, Ink.V, (key, "actual"), k, actual),
        Series(f"{side} bound", Ink.TEXT, (key, "bound"), k, bound, dash="dashed", width=1.4),
    ]
    if finding.first_broken is not None:
        marks.append(
            Guide("first broken", Ink.BAD, finding.first_broken, is_vertical=True, width=1.2)
        )
    scale = LINEAR if inequality is THEOREM_4_11 or inequality.is_lower_bound else LOG
    y_label = inequality.actual_label + (" (log scale)" if scale is LOG else "")
    return iteration_plot(run, cursor, inequality.name, y_label, marks, y_scale=scale)
