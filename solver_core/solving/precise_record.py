"""The iterates of a run with `digits`. A point in doubles is too coarse to go on from.

So an iterate that is not at hand is computed again from the start of its attempt, with the choices
in the trace, and each step is held against its row.
"""

from functools import partial

from solver_core.errors import replaying
from solver_core.ipm import Row, Trace
from solver_core.ipm.digits import PreciseIterate, PrecisePath
from solver_core.ipm.newton import Homotopy, ScaledIterate, Step, Workspace
from solver_core.ipm.planning import Plan
from solver_core.problem import Point
from solver_core.progress import Check, never_cancelled

_AGREEMENT = 1e-3  # a step that shrinks μ by 10⁵ magnifies another computer's rounding as much
_BEYOND_EPS = 1e-5  # μ ends about so far below ε


class PreciseRecord:
    """Any thread may ask it for an iterate. Two that ask at once may both do the work."""

    def __init__(self, workspace: Workspace, plan: Plan, trace: Trace) -> None:
        self._workspace, self._plan, self._trace = workspace, plan, trace
        self._rounded: dict[int, ScaledIterate] = {}
        self._latest: PreciseIterate | None = None  # only one is kept, since its data is large

    def start(self, zeta: float, k: int) -> PreciseIterate:
        return PrecisePath(self._workspace, zeta, _BEYOND_EPS * self._plan.eps).start(k)

    def keep(self, iterate: PreciseIterate) -> None:
        self._rounded[iterate.local.k], self._latest = iterate.rounded, iterate

    def release(self) -> None:
        self._rounded, self._latest = {}, None

    def rounded_at(self, k: int, stored: Point | None, check: Check) -> ScaledIterate:
        """Return iterate k to be shown. Of a `stored` one, only the point and k are its own."""
        if (known := self._rounded.get(k)) is not None:
            return known
        if stored is None:
            return self.precise_at(k, check).rounded
        return Homotopy.of(self._workspace, self._trace.row(k).zeta).start(k)._replace(point=stored)

    def precise_at(self, k: int, check: Check = never_cancelled) -> PreciseIterate:
        trace, iterate = self._trace, self._latest
        start = trace.start_of(k)
        with replaying(k):
            if iterate is None or not start <= iterate.local.k <= k:
                self.keep(iterate := self.start(trace.row(start).zeta, start))
            while iterate.local.k < k:
                check()
                row = trace.row(iterate.local.k + 1)
                iterate = iterate.after(partial(self._repeat, trace.step(int(row.k))))
                _check_against(row, iterate)
                self.keep(iterate)
        return iterate

    def _repeat(self, taken: Step, local: ScaledIterate) -> ScaledIterate:
        return self._plan.method.repeat(local, self._plan.parameters, taken)


def precise_row(iterate: PreciseIterate, previous: Row | None, seconds: float) -> Row:
    row = Row.of(iterate.rounded, previous, seconds)
    return row._replace(worst_dimacs=iterate.relative_errors().worst)


def _check_against(row: Row, iterate: PreciseIterate) -> None:
    found = precise_row(iterate, None, row.seconds)
    scales = {name: getattr(row, name) for name in ("mu", "gap", "trace_X")} | {
        "delta": 1 + row.delta,
        "dual_objective": abs(row.dual_objective) + row.gap,
    }
    row.check_replay(found, {name: _AGREEMENT * scale for name, scale in scales.items()})
