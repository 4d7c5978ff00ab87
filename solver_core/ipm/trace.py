"""The scalars of every iterate."""

from typing import NamedTuple

import numpy as np

from solver_core.ipm.newton import Homotopy, ScaledIterate, Step, StepKind, Workspace
from solver_core.ipm.paper import Real
from solver_core.linalg import ROUNDOFF, Array, norm
from solver_core.problem import DimacsErrors, Point


class Row(NamedTuple):
    """θ, the step lengths, `step_size`, `kind` and `order` are of the step that led here."""

    k: float
    mu: float
    nu: float
    theta: float
    delta: float
    gap: float
    primal_residual: float
    dual_residual: float
    primal_objective: float
    dual_objective: float
    v_min: float
    v_max: float
    worst_dimacs: float
    alpha_primal: float
    alpha_dual: float
    step_size: float
    trace_X: float
    trace_S: float
    y_norm: float
    zeta: float
    kind: float
    main_iterations: float  # k less the centering steps
    seconds: float
    order: float
    proximity: float  # what τ bounds: δ, unless the user has typed another measure

    @classmethod
    def of(
        cls,
        iterate: ScaledIterate,
        previous: "Row | None",
        seconds: float,
        proximity: float | None = None,
    ) -> "Row":
        point, step, layout = iterate.point, iterate.step, iterate.homotopy.workspace.layout
        v = iterate.shifted_v
        return cls(
            iterate.k,
            iterate.mu,
            iterate.nu,
            step.theta,
            iterate.delta,
            iterate.gap,
            iterate.primal_residual,
            iterate.dual_residual,
            iterate.primal_objective,
            iterate.dual_objective,
            v.item(v.argmin()),
            v.item(v.argmax()),
            iterate.relative_errors().worst,
            step.alpha_primal,
            step.alpha_dual,
            step.size,
            layout.trace(point.X),
            layout.trace(point.S),
            norm(point.y),
            iterate.homotopy.zeta,
            int(step.kind),
            previous.main_iterations + (step.kind != StepKind.CENTERING) if previous else 0,
            seconds,
            step.order,
            iterate.delta if proximity is None else proximity,
        )

    @property
    def step(self) -> Step:
        kind = StepKind(int(self.kind))
        return Step(
            kind, self.theta, self.alpha_primal, self.alpha_dual, self.step_size, int(self.order)
        )

    def restored(self, homotopy: Homotopy, point: Point) -> ScaledIterate:
        """Rebuild this row's iterate from its stored point."""
        return homotopy.measure_stored(point, int(self.k), self.mu, self.nu, self.step)

    @property
    def objective_scale(self) -> float:
        """The number by which the DIMACS errors divide a gap."""
        return 1 + abs(self.primal_objective) + abs(self.dual_objective)

    def relative_errors(self, workspace: Workspace) -> DimacsErrors:
        """With `digits`, rounded objectives may differ by more than the worst error allows."""
        size, worst = self.objective_scale, self.worst_dimacs
        gap = min(worst, max(-worst, (self.primal_objective - self.dual_objective) / size))
        primal = self.primal_residual / workspace.b_scale
        dual = self.dual_residual / workspace.C_scale
        return DimacsErrors(primal, 0.0, dual, 0.0, gap, self.gap / size)

    def error(self, stop: str) -> float:
        """Return the number that the stopping rule compares with ε."""
        if stop == "relative":
            return self.worst_dimacs
        return max(self.gap, self.primal_residual, self.dual_residual)


def rounding_in_v(trace_X: Real, trace_S: Real, mu: Real) -> Real:
    """Bound the error that rounding X and S causes in V, given that V² is similar to XS/μ."""
    return 1e-9 + ROUNDOFF * trace_X * trace_S / mu


_COLUMN = {name: number for number, name in enumerate(Row._fields)}


class Trace:
    """A table that one thread may append to while others read it."""

    def __init__(self, table: Array | None = None) -> None:
        self.denominators: dict[int, tuple[float, ...]] = {}  # of the curved steps, by their k
        self._table = np.empty((0, len(Row._fields))) if table is None else table
        self._count = len(self._table)
        kinds = self.column("kind")
        self.starts = np.flatnonzero(np.isin(kinds, (StepKind.START, StepKind.RESTART))).tolist()

    def __len__(self) -> int:
        return self._count

    def append(self, row: Row, denominator: tuple[float, ...] = ()) -> None:
        if denominator:
            self.denominators[self._count] = denominator
        if self._count == len(self._table):
            spare = np.empty((max(64, self._count // 2), len(row)))
            self._table = np.concatenate([self._table, spare])
        self._table[self._count] = row
        if row.kind in (StepKind.START, StepKind.RESTART):
            self.starts.append(self._count)
        self._count += 1  # last, so that a reader never sees a row before it is whole

    def row(self, k: int) -> Row:
        return Row(*self.table()[k].tolist())

    def step(self, k: int) -> Step:
        """Return the step that led to iterate k, with all that its repetition needs."""
        return self.row(k).step._replace(denominator=self.denominators.get(k, ()))

    def column(self, name: str) -> Array:
        return self.table()[:, _COLUMN[name]]

    def table(self) -> Array:
        count = self._count
        return self._table[:count]

    def start_of(self, k: int) -> int:
        """Return the k of the start or restart that led to iterate k."""
        return max(start for start in self.starts if start <= k)

    def infeasibility_left(self, k: int) -> tuple[float, float]:
        """Return ‖r_p‖ and ‖R_d‖ as shares of their starting sizes, or NaN where that was 0."""
        row, start = self.row(k), self.row(self.start_of(k))
        return (
            row.primal_residual / (start.primal_residual or np.nan),
            row.dual_residual / (start.dual_residual or np.nan),
        )

    @property
    def nbytes(self) -> int:
        return self._table.nbytes
