"""How often the window draws. Drawing takes the interpreter from the solver."""

import time

from fullnt_gui.state.workbench import Workbench

_SMOOTH, _IDLE, _FLAT_OUT = 15, 40, 58  # milliseconds a frame
_FRAMES_BEHIND = 4  # after which the solver counts as running flat out
_LATE_SECONDS = 0.01
_READING_SECONDS = 0.1  # digits that change faster cannot be read


class FrameRate:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench
        self._frames_behind = 0
        self._text_due = 0.0

    def next_interval(self) -> int:
        """Return the next frame's milliseconds. Ask once a frame, before the solver gets work."""
        workbench = self._workbench
        is_behind = workbench.selected.driver.is_busy
        self._frames_behind = self._frames_behind + 1 if is_behind else 0
        if workbench.is_hurrying or self._frames_behind >= _FRAMES_BEHIND:
            return _FLAT_OUT
        return _SMOOTH if workbench.player.is_playing or workbench.jobs.is_busy else _IDLE

    def wait_for_picture(self) -> None:
        """Wait briefly for a picture that is nearly ready, which would otherwise miss a frame."""
        if self._workbench.player.is_playing and not self._workbench.is_hurrying:
            self._workbench.jobs.wait_for_lanes(_LATE_SECONDS)

    def is_text_due(self) -> bool:
        """Whether to refresh the panels, which change less often than the plots in play."""
        if self._workbench.player.is_playing and time.monotonic() < self._text_due:
            return False
        self._text_due = time.monotonic() + _READING_SECONDS
        return True
