"""A run in the window's list."""

from fullnt_gui.model.driver import Driver
from fullnt_gui.model.findings import RunFindings
from fullnt_gui.model.player import Player
from solver_core.record import Run

LONG_RUN_SECONDS = 10  # of solving


class ListedRun:
    def __init__(self, run: Run, number: int, speed: float) -> None:
        self.run, self.number = run, number
        self.player, self.driver = Player(run, speed), Driver(run)
        self.findings = RunFindings(run)
        self.is_compared = True
        self.saved_k = -1

    @property
    def is_worth_saving(self) -> bool:
        """Whether discarding the run would lose work that took long."""
        run = self.run
        return run.last_k > self.saved_k and run.trace.row(-1).seconds >= LONG_RUN_SECONDS

    @property
    def is_untouched(self) -> bool:
        return self.run.last_k <= 0 and self.run.verdict is None

    @property
    def status(self) -> str:
        if self.run.verdict is not None:
            return self.run.verdict.status.replace("_", " ")
        if self.player.is_playing or self.driver.is_busy:
            return "running"
        return "ready" if self.is_untouched else "paused"
