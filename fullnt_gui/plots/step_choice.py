"""Which step is looked at, at which of its phases, and with which θ."""

from enum import IntEnum
from typing import NamedTuple

from solver_core.record import Run


class Phase(IntEnum):
    SCALE = 0
    AIM = 1
    SOLVE = 2
    STEP = 3
    SHRINK = 4


class StepChoice(NamedTuple):
    """By default the whole of the step that the run took."""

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
        """The iterate that the step leaves. No step led to a start, so there it is the next."""
        return cursor if self.is_ahead or cursor in run.trace.starts else cursor - 1
