"""Limits on the BLAS thread pools, so that only one is busy at a time.

The NumPy and SciPy wheels each bring an OpenBLAS, and the idle threads of one spin against the
other. Our large products run on SciPy's, so NumPy's is held to one thread while we compute.
SciPy's gets only the cores that other programs leave idle. Its threads wait for each other, so one
that has no core slows them all, up to tenfold.
"""

import math
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

import psutil
from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_SECONDS_PER_SAMPLE = 0.2  # the system counts its time in hundredths of a second


class Pool:
    """A library's threads. The first to hold them notes their count, and the last restores it."""

    def __init__(self, library: Any) -> None:
        self._library = library
        self.is_numpys = any(part in library.filepath for part in ("numpy.libs", "numpy/.dylibs"))
        self._is_per_thread = self._has_limit_per_thread()
        self._held: dict[int | None, list[int]] = {}  # the count before, then each holder's limit

    def _set(self, count: int) -> None:
        # From threadpoolctl 3.8, the thread that sets OpenBLAS's limit owns it, and other threads
        # are ignored. We set and restore it from any thread, and leave it free for the caller's.
        disown = getattr(self._library, "clear_controlling_thread", lambda force: None)
        disown(force=True)
        self._library.set_num_threads(count)
        disown(force=False)

    def _has_limit_per_thread(self) -> bool:
        """Try whether each thread has its own limit, as with OpenMP. That depends on the build."""
        if (before := self._library.num_threads) in (1, None):
            return False
        self._set(1)
        try:
            with ThreadPoolExecutor(1) as other:
                return other.submit(lambda: self._library.num_threads).result() != 1
        except RuntimeError:  # no thread can be started, so none can overlap with this one
            return False
        finally:
            self._set(before)

    @contextmanager
    def held_to(self, limit: int) -> Iterator[None]:
        scope = threading.get_ident() if self._is_per_thread else None
        with _lock:
            limits = self._held[scope] = self._held.get(scope) or [self._library.num_threads or 1]
            if limit < min(limits):
                self._set(limit)
            limits.append(limit)
        try:
            yield
        finally:
            with _lock:
                del limits[limits.index(limit, 1)]
                if limit < min(limits):
                    self._set(min(limits))
                if len(limits) == 1:
                    del self._held[scope]


class _OtherPrograms:
    """The cores that other programs have kept busy, from the system's times less our own."""

    def __init__(self) -> None:
        self._began, self._busy = time.monotonic(), 0.0
        self._seconds = self._seconds_of_others()

    @staticmethod
    def _cores() -> list[int]:
        affinity = getattr(psutil.Process(), "cpu_affinity", None)  # macOS has none
        return list(affinity() if affinity else range(psutil.cpu_count() or 1))

    def _seconds_of_others(self) -> float:
        cores, times = set(self._cores()), enumerate(psutil.cpu_times(percpu=True))
        busy = sum(each.user + each.system for core, each in times if core in cores)
        return float(busy) - time.process_time()

    def idle_cores(self) -> int:
        if (elapsed := time.monotonic() - self._began) > _SECONDS_PER_SAMPLE:
            before, self._seconds = self._seconds, self._seconds_of_others()
            self._began, self._busy = self._began + elapsed, (self._seconds - before) / elapsed
        return max(1, math.floor(len(self._cores()) - self._busy + 0.6))


_others = _OtherPrograms()


@cache
def _pools() -> list[Pool]:
    return list(map(Pool, ThreadpoolController().select(user_api="blas").lib_controllers))


@contextmanager
def blas_threads(parallel: bool) -> Iterator[None]:
    """Limit the pools. Where work overlaps, a pool keeps to the least limit that is asked for."""
    with _lock:
        pools, limit = _pools(), _others.idle_cores() if parallel else 1
    with ExitStack() as held:
        for pool in pools:
            held.enter_context(pool.held_to(1 if pool.is_numpys else limit))
        yield
