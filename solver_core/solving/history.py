"""What the solver knows of the iterates so far."""

from collections.abc import Callable

from solver_core.newton import Homotopy, Point, ScaledIterate, Workspace
from solver_core.planning import Plan
from solver_core.solving.monitor import ConvergenceMonitor
from solver_core.trace import Row, Trace

Keeper = Callable[[ScaledIterate], object]


class History:
    """The trace, the latest iterate with its row, and the best one. Those three need a start."""

    current: ScaledIterate
    row: Row
    best: Point

    def __init__(
        self, workspace: Workspace, plan: Plan, trace: Trace, keep: Keeper | None = None
    ) -> None:
        """`keep` gets each iterate before its row appears in the trace."""
        self.trace, self._keep = trace, keep
        self.monitor = ConvergenceMonitor(workspace, plan)
        self.has_begun = False
        self.seconds = 0.0  # of solving

    def add(self, iterate: ScaledIterate) -> None:
        row = Row.of(iterate, self.row if self.has_begun else None, self.seconds)
        self.current, self.row, self.has_begun = iterate, row, True
        self.monitor.see(row)
        if self.monitor.best is row:
            self.best = iterate.point
        if self._keep is not None:
            self._keep(iterate)
        self.trace.append(row)

    def restore(self, homotopy: Homotopy, current: Point, best: Point) -> None:
        """Catch up with a trace that was recorded earlier."""
        for values in self.trace.table():
            self.row = Row(*values.tolist())
            self.monitor.see(self.row)
        self.current, self.best = homotopy.measure_stored(current), best
        self.seconds, self.has_begun = self.row.seconds, True
