"""The iterates of a run with `digits`. A point in doubles is too coarse to go on from.

So an iterate that is not at hand is computed again from the start of its attempt, with the choices
in the trace.
"""

from functools import cached_property

from solver_core.errors import InputError
from solver_core.ipm import Row, Trace
from solver_core.ipm.digits import DecimalData, PreciseIterate, PrecisePath
from solver_core.ipm.newton import Homotopy, ScaledIterate, Workspace
from solver_core.ipm.planning import Plan
from solver_core.ipm.replay import Deviation, FailedStep, deviation_of, refusing_damage, retaken
from solver_core.linalg import TooLargeToSolveExactly
from solver_core.problem import Point
from solver_core.problem.exact import exact_model_of
from solver_core.progress import Check, never_cancelled

_BEYOND_EPS = 1e-5  # μ ends about so far below ε


class PreciseRecord:
    """Any thread may ask it for an iterate. Two that ask at once may both do the work."""

    def __init__(self, workspace: Workspace, plan: Plan, trace: Trace) -> None:
        self._workspace, self._plan, self._trace = workspace, plan, trace
        self.deviations: dict[int, Deviation] = {}  # of the iterates that were asked for
        self._rounded: dict[int, tuple[ScaledIterate, FailedStep | None]] = {}
        # Only one precise iterate is kept, since its data is large.
        self._latest: tuple[PreciseIterate, FailedStep | None] | None = None

    @cached_property
    def data(self) -> DecimalData:
        try:
            return DecimalData(
                exact_model_of(self._workspace.problem), self._workspace.dependence.kept
            )
        except TooLargeToSolveExactly:
            raise InputError("digits cannot be used on a model with so many equations") from None

    def start(self, zeta: float, k: int) -> PreciseIterate:
        return PrecisePath(self._workspace, self.data, zeta, _BEYOND_EPS * self._plan.eps).start(k)

    def keep(self, iterate: PreciseIterate, failed: FailedStep | None = None) -> None:
        """`failed` is the latest recorded step that a replay could not take on its way here."""
        self._rounded[iterate.local.k] = iterate.rounded, failed
        self._latest = iterate, failed

    def rounded_at(self, k: int, stored: Point | None, check: Check) -> ScaledIterate:
        """Return iterate k to be shown. Of a `stored` one, only the point and k are its own."""
        rounded, failed = self._rounded.get(k, (None, None))
        if stored is not None:
            rounded = rounded or Homotopy.of(self._workspace, self._trace.row(k).zeta).start(k)
            return rounded._replace(point=stored)
        if rounded is None:
            return self.precise_at(k, check).rounded
        self._note_deviation(rounded, failed)
        return rounded

    def precise_at(self, k: int, check: Check = never_cancelled) -> PreciseIterate:
        trace = self._trace
        start = trace.start_of(k)
        iterate, failed = self._latest or (None, None)
        with refusing_damage(k):
            if iterate is None or not start <= iterate.local.k <= k:
                iterate = self.start(trace.row(start).zeta, start)
                failed = None
                self.keep(iterate)
            for after in range(iterate.local.k + 1, k + 1):
                check()
                iterate, failure = retaken(iterate.after, self._plan, trace, after)
                failed = failure or failed
                self.keep(iterate, failed)
        self._note_deviation(iterate.rounded, failed)
        return iterate

    def _note_deviation(self, rounded: ScaledIterate, failed: FailedStep | None) -> None:
        if deviation := deviation_of(rounded, self._trace.row(rounded.k), self._plan, failed):
            self.deviations[rounded.k] = deviation


def precise_row(iterate: PreciseIterate, previous: Row | None, seconds: float) -> Row:
    row = Row.of(iterate.rounded, previous, seconds)
    return row._replace(worst_dimacs=iterate.relative_errors().worst)
