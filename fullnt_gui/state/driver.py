"""Advance a run in a background thread, exactly as far as it is asked to go."""

import threading
from collections.abc import Callable

from fullnt_gui.state.jobs import make_way
from solver_core.ipm.newton import numerics
from solver_core.record import Run

Demand = Callable[[int], bool]  # given the last iteration recorded: is another one wanted?


def nothing(last_k: int) -> bool:
    return False


def only_the_start(last_k: int) -> bool:
    return last_k < 0


def everything(last_k: int) -> bool:
    return True


class Driver:
    """The thread lives only while there is work. No call here waits for a step to end."""

    def __init__(self, run: Run) -> None:
        self._run, self._budget = run, run.archive.budget
        self._demand: Demand = nothing
        self._should_stop = self.is_busy = self._is_retired = False
        self._error: Exception | None = None
        self._lock = threading.Lock()
        self.thread: threading.Thread | None = None

    def demand(self, demand: Demand) -> None:
        self._demand = demand
        self._wake()

    def stop(self) -> None:
        """End the run as `stopped`, after the current step."""
        self._should_stop = True
        self.demand(only_the_start)

    def set_budget(self, budget: int) -> None:
        self._budget = budget
        self._wake()

    def retire(self) -> None:
        """Take no further step, ever."""
        self._is_retired = True

    def take_error(self) -> Exception | None:
        """Return what a step raised, once. The record is intact, so the step can be tried again."""
        error, self._error = self._error, None
        return error

    def _next_task(self) -> Callable[[], object] | None:
        run = self._run
        if self._is_retired or self._error is not None:
            return None
        is_wanted = run.verdict is None and self._demand(run.last_k)
        if run.archive.budget != self._budget and (is_wanted or run.last_k >= 0):
            return lambda: run.set_budget(self._budget)
        if self._should_stop and run.last_k >= 0:
            return self._stop_now
        return run.advance if is_wanted else None

    def _stop_now(self) -> None:
        self._should_stop = False
        self._run.stop()

    def _wake(self) -> None:
        with self._lock:
            if not self.is_busy and self._next_task() is not None:
                self.is_busy = True
                self.thread = threading.Thread(target=self._work, name="fullnt solver", daemon=True)
                self.thread.start()

    def _work(self) -> None:
        with numerics(self._run.problem):
            while True:
                with self._lock:
                    if (task := self._next_task()) is None:
                        self.is_busy = False
                        return
                make_way()
                try:
                    task()
                except Exception as error:
                    self._error = error
