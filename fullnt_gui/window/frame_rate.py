"""How often the window draws. Drawing takes the interpreter from the solver."""

import time
from collections.abc import Callable

from fullnt_gui.state.jobs import Job
from fullnt_gui.state.workbench import Workbench

_SMOOTH, _IDLE, _FLAT_OUT = 15, 40, 58  # milliseconds a frame
_FRAMES_BEHIND = 4  # after which the solver counts as running flat out
_WAITING_SECONDS = 0.02  # at a time, between which the window takes input
_LONGEST_WAIT = 2.0  # seconds, after which the cursor goes on without its pictures
_READING_SECONDS = 0.1  # between changes of the panels that do not depend on the cursor


class FrameRate:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench
        self._frames_behind = 0
        self._text_due = self._asked_at = 0.0
        self.awaited: set[Job] = set()  # the jobs that work out the next frame's pictures

    def next_interval(self) -> int:
        """Return the next frame's milliseconds. Ask once a frame, before the solver gets work."""
        workbench = self._workbench
        is_behind = workbench.selected.driver.is_busy
        self._frames_behind = self._frames_behind + 1 if is_behind else 0
        if workbench.is_hurrying or self._frames_behind >= _FRAMES_BEHIND:
            return _FLAT_OUT
        return _SMOOTH if workbench.player.is_playing or workbench.jobs.is_busy else _IDLE

    def work_ahead(self, prepare: Callable[[], object]) -> bool:
        """Have the cursor's pictures begun, and return whether its frame has to wait for any."""
        jobs = self._workbench.jobs
        before = jobs.in_lanes
        prepare()
        self.awaited, self._asked_at = jobs.in_lanes - before, time.monotonic()
        # Painting meanwhile would be slower, as both threads would keep losing the interpreter.
        jobs.wait_for(self.awaited, _WAITING_SECONDS)
        return bool(self.awaited)

    def is_held(self) -> bool:
        """Wait briefly for the pictures, and return whether the frame has to wait on."""
        is_ready = self._workbench.jobs.wait_for(self.awaited, _WAITING_SECONDS)
        return not is_ready and time.monotonic() < self._asked_at + _LONGEST_WAIT

    def is_text_due(self) -> bool:
        """Whether to refresh the panels, which change less often than the plots in play."""
        if self._workbench.player.is_playing and time.monotonic() < self._text_due:
            return False
        self._text_due = time.monotonic() + _READING_SECONDS
        return True
