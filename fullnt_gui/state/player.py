"""The cursor of a run, how it moves, and the conditions at which it pauses."""

import math
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from fullnt_gui.state.driver import Demand, only_the_start
from fullnt_gui.step.analysis import Phase, StepChoice
from solver_core.explain.verdict import Verdict
from solver_core.ipm import Trace
from solver_core.record import Run
from solver_core.solving import Status

SPEEDS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, math.inf)  # iterations a second
_LONGEST_FRAME = 0.25  # seconds; time lost beyond this is not made up for
_STEPS_TO_TIME = 200


class Condition(NamedTuple):
    label: str
    column: str
    relation: np.ufunc


CONDITIONS = {
    "iteration": Condition("the iteration is", "k", np.equal),
    "gap": Condition("the gap Tr(XS) is at most", "gap", np.less_equal),
    "delta above": Condition("δ is at least", "delta", np.greater_equal),
    "delta below": Condition("δ is at most", "delta", np.less_equal),
}


class Until(NamedTuple):
    condition: Condition
    value: float

    def first(self, trace: Trace, start: int, stop: int) -> int | None:
        """Return the first iteration from `start` to `stop`, inclusive, at which this holds."""
        values = trace.column(self.condition.column)[start : stop + 1]
        is_met = self.condition.relation(values, self.value)
        return start + int(is_met.argmax()) if is_met.any() else None


class PlayState(StrEnum):
    PAUSED = "Paused"
    PLAYING = "Replaying"
    FOLLOWING = "Following the solver"


class Player:
    """The cursor heads for a goal, and waits wherever the record ends. `tick` moves it."""

    def __init__(self, run: Run, speed: float) -> None:
        self._run, self.speed = run, speed
        self.cursor = max(0, run.last_k)
        self.state = PlayState.PAUSED
        self._goal = float(self.cursor)
        self._until: Until | None = None
        self._result_shown: Verdict | None = None
        self._choice, self._chosen_at, self._last_cursor = StepChoice(), self.cursor, self.cursor
        self.show_result()

    @property
    def is_at_result(self) -> bool:
        """Whether the cursor was put on the run's answer, which need not be one of its iterates."""
        verdict = self._run.verdict
        return verdict is not None and self._result_shown is verdict and self.cursor == verdict.k

    def show_result(self) -> None:
        if (verdict := self._run.verdict) is not None:
            self.seek(verdict.k)
            self._result_shown = verdict

    @property
    def step_choice(self) -> StepChoice:
        return self._choice if self._chosen_at == self.cursor else StepChoice()

    def choose_step(self, choice: StepChoice, cursor: int | None = None) -> None:
        """Set the choice for the step at a cursor, which by default is the present one."""
        self._choice, self._chosen_at = choice, self.cursor if cursor is None else cursor

    def _carry_choice(self) -> None:
        """Only the first phase outlasts a move, so that the scaling can be watched over the run."""
        if self._chosen_at == self._last_cursor != self.cursor:
            self.choose_step(StepChoice(Phase.SCALE if self._choice.phase is Phase.SCALE else None))
        self._last_cursor = self.cursor

    @property
    def is_playing(self) -> bool:
        return self.state is not PlayState.PAUSED

    @property
    def can_advance(self) -> bool:
        """Whether the solver would go on, if the cursor asked it to."""
        return self._run.verdict is None or self._run.verdict.status is Status.STOPPED

    @property
    def pace(self) -> float:
        """The pace is the speed, or infinity on the way to the end or to a condition."""
        return math.inf if self._goal == math.inf else self.speed

    def pause(self) -> None:
        self.state, self._goal, self._until = PlayState.PAUSED, self.cursor, None

    def play(self) -> None:
        """Play from the cursor. A finished run plays again from its start."""
        self._take_back_stop()
        is_over = self._run.verdict is not None and self.cursor >= self._run.last_k
        is_over = is_over or self.is_at_result
        self.seek(0 if is_over else self.cursor)
        self.state = PlayState.PLAYING

    def follow(self) -> None:
        """Jump to the latest iterate, and go on with the solver."""
        self.seek(self._run.last_k)
        self._take_back_stop()
        self.state = PlayState.FOLLOWING

    def lift_limit(self) -> None:
        self._run.reopen()
        self.follow()

    def to_end(self) -> None:
        self.follow()
        self._goal = math.inf

    def run_until(self, until: Until) -> None:
        if until.condition is CONDITIONS["iteration"] and until.value <= self._run.last_k:
            self.seek(int(until.value))
            return
        self._take_back_stop()
        self.state, self._goal, self._until = PlayState.FOLLOWING, math.inf, until

    def set_speed(self, speed: float) -> None:
        """Set the speed. A run that was going to its end at full speed slows to it."""
        self.speed = speed
        if self.is_playing and self._until is None:
            self._goal = self.cursor

    def step(self) -> None:
        """Go one iteration on. Steps that are asked for faster than they are computed add up."""
        if self.is_playing:
            self.pause()
        if self._goal >= self._run.last_k:
            self._take_back_stop()
        self._goal += 1

    def seek(self, k: int) -> None:
        self.cursor = max(0, min(k, self._run.last_k))
        self._result_shown = None
        self.pause()

    def _take_back_stop(self) -> None:
        if self._run.verdict is not None and self.can_advance:
            self._run.reopen()

    def tick(self, seconds: float) -> None:
        is_over = self._run.verdict is not None  # read first: the last row precedes the verdict
        last_k = self._run.last_k
        if self._until and (k := self._until.first(self._run.trace, self.cursor + 1, last_k)):
            self.seek(k)
        if self.is_playing and self._goal < math.inf:
            gain = self.speed * min(seconds, _LONGEST_FRAME) if seconds else 0.0
            self._goal = min(self._goal, last_k + 1) + min(gain, 2**31)
        self.cursor = max(0, int(min(self._goal, last_k)))
        if is_over and self.cursor == last_k and (self.is_playing or self._goal > last_k):
            self.show_result()
        elif self.is_playing:
            self.state = PlayState.FOLLOWING if self.cursor >= last_k - 1 else PlayState.PLAYING
        self._carry_choice()

    def demand(self) -> Demand:
        """Return the test of whether the cursor needs another step. Any thread may call it."""
        trace, until, goal, start = self._run.trace, self._until, self._goal, self.cursor + 1
        if until is not None:
            return lambda k: k < start or until.first(trace, start, k) is None
        return lambda k: only_the_start(k) or k + 1 <= goal

    def seconds_left(self, last_k: int) -> float | None:
        """Estimate the time until the cursor reaches `last_k`, at its own pace and the solver's."""
        trace = self._run.trace
        if len(trace) < 2:
            return None
        now, before = trace.row(-1), trace.row(max(0, len(trace) - _STEPS_TO_TIME))
        solving = (last_k - now.k) * (now.seconds - before.seconds) / (now.k - before.k)
        return max(solving, (last_k - self.cursor) / self.pace)
