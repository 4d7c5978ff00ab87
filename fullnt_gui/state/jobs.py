"""Work other than solving that must stay off the window's thread."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from solver_core.errors import Cancelled, InputError

_GRACE_PERIOD = 0.25  # seconds that an outdated job may run on, so that scrubbing shows something
_LONGEST_DRAWING = 0.2  # seconds that other threads wait for it
_is_drawn = threading.Event()
_is_drawn.set()


@contextmanager
def drawing() -> Iterator[None]:
    """Have other threads wait in `make_way`, since sharing the interpreter slows a frame."""
    _is_drawn.clear()
    try:
        yield
    finally:
        _is_drawn.set()


def make_way() -> None:
    if not _is_drawn.is_set():
        _is_drawn.wait(_LONGEST_DRAWING)


@dataclass(eq=False)
class Job:
    """`work` gets the job, in a thread of its own. `done` and `refused` are called by `poll`."""

    work: Callable[["Job"], Any]
    done: Callable[[Any], object]
    refused: Callable[[InputError], object] | None = None  # by default `poll` raises the error
    title: str = ""  # a job with a title shows in the status bar
    lane: Hashable = None  # a lane runs one job at a time, and only its latest one waits
    interrupts: bool = False  # whether it cancels the running job of its lane
    waits_for_lanes: bool = False  # it starts only once the jobs of all lanes have delivered
    must_finish: bool = False  # it goes on when the window closes, as writing a file must
    share_done: float = field(default=0.0, init=False)
    is_cancelled: bool = field(default=False, init=False)
    has_succeeded: bool = field(default=False, init=False)

    def cancel(self) -> None:
        self.is_cancelled = True

    def check(self) -> None:
        make_way()
        if self.is_cancelled:
            raise Cancelled

    def report(self, share_done: float) -> None:
        self.share_done = share_done
        self.check()


class _Worker(threading.Thread):
    def __init__(self, job: Job) -> None:
        super().__init__(name="fullnt job", daemon=not job.must_finish)
        self.job, self._began = job, time.monotonic()
        self.result: Any = None
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self.result = self.job.work(self.job)
        except Exception as error:
            self.error = error

    @property
    def is_overdue(self) -> bool:
        return time.monotonic() - self._began > _GRACE_PERIOD

    def deliver(self) -> None:
        if self.job.is_cancelled:
            return
        if self.error is None:
            self.job.has_succeeded = True
            self.job.done(self.result)
        elif isinstance(self.error, InputError) and self.job.refused is not None:
            self.job.refused(self.error)
        else:
            raise self.error


class Jobs:
    def __init__(self) -> None:
        self._workers: list[_Worker] = []
        self._waiting: dict[Hashable, Job] = {}

    def start(self, job: Job) -> Job:
        lanes = {worker.job.lane for worker in self._workers} - {None}
        if job.lane in lanes or (job.waits_for_lanes and lanes):
            self._waiting[job.lane] = job
        else:
            self._waiting.pop(job.lane, None)
            self._workers.append(_Worker(job))
            self._workers[-1].start()
        return job

    @property
    def in_lanes(self) -> set[Job]:
        """The jobs that run or wait in a lane."""
        running = (worker.job for worker in self._workers if worker.job.lane is not None)
        return {*running, *self._waiting.values()}

    def wait_for(self, jobs: set[Job], seconds: float) -> bool:
        """Wait at most so long, and return whether `poll` will deliver all of these jobs."""
        deadline, lanes = time.monotonic() + seconds, {job.lane for job in jobs}
        workers = [worker for worker in self._workers if worker.job.lane in lanes]
        for worker in workers:
            worker.join(max(0.0, deadline - time.monotonic()))
        if behind := {job.lane for job in jobs & set(self._waiting.values())}:
            self._collect([worker for worker in workers if worker.job.lane in behind])
            return False
        return not any(worker.is_alive() for worker in workers)

    def poll(self) -> None:
        self._collect(list(self._workers))

    def _collect(self, workers: list[_Worker]) -> None:
        """Deliver what has finished, and start the jobs that have waited for it."""
        for worker in workers:
            lane = worker.job.lane
            if not worker.is_alive() and worker in self._workers:
                self._workers.remove(worker)
                if lane in self._waiting and not self._waiting[lane].waits_for_lanes:
                    self.start(self._waiting.pop(lane))
                worker.deliver()
            elif lane in self._waiting and self._waiting[lane].interrupts and worker.is_overdue:
                worker.job.cancel()
        for job in [job for job in self._waiting.values() if job.waits_for_lanes]:
            self.start(job)

    @property
    def is_busy(self) -> bool:
        """Whether any job has yet to deliver its result."""
        return bool(self._workers)

    @property
    def is_working(self) -> bool:
        return any(worker.is_alive() for worker in self._workers)

    def is_pending(self, job: Job) -> bool:
        return not job.is_cancelled and any(worker.job is job for worker in self._workers)

    def visible(self) -> Job | None:
        jobs = (worker.job for worker in reversed(self._workers))
        return next((job for job in jobs if job.title and not job.is_cancelled), None)

    def close(self) -> list[threading.Thread]:
        """Cancel what may be cancelled, and return the threads to wait for."""
        self._waiting.clear()
        for worker in self._workers:
            if not worker.job.must_finish:
                worker.job.cancel()
        return list(self._workers)
