"""Limits on the BLAS thread pools, so that only one is busy at a time.

The NumPy and SciPy wheels each bring an OpenBLAS, and the idle threads of one spin against the
other. Our large products run on SciPy's, so NumPy's is held to one thread while we compute.
"""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

_lock = threading.Lock()


class Pool:
    """A library's threads. The first to hold them notes their count, and the last restores it."""

    def __init__(self, library: Any) -> None:
        self._library = library
        self.is_numpys = any(part in library.filepath for part in ("numpy.libs", "numpy/.dylibs"))
        self._is_per_thread = self._has_limit_per_thread()
        self._held: dict[int | None, tuple[int, int]] = {}  # holders, and the count before them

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
    def held_to_one(self) -> Iterator[None]:
        scope = threading.get_ident() if self._is_per_thread else None
        with _lock:
            holders, before = self._held.get(scope) or (0, self._library.num_threads)
            self._held[scope] = holders + 1, before
            if holders == 0:
                self._set(1)
        try:
            yield
        finally:
            with _lock:
                holders, before = self._held.pop(scope)
                if holders > 1:
                    self._held[scope] = holders - 1, before
                else:
                    self._set(before)


@cache
def _pools() -> list[Pool]:
    return list(map(Pool, ThreadpoolController().select(user_api="blas").lib_controllers))


@contextmanager
def blas_threads(parallel: bool) -> Iterator[None]:
    """Limit the pools. Where work overlaps, a pool has one thread while any of it asks for that."""
    with _lock:
        pools = _pools()
    with ExitStack() as held:
        for pool in pools:
            if not parallel or pool.is_numpys:
                held.enter_context(pool.held_to_one())
        yield
