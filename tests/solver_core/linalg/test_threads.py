import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from solver_core.linalg import threads
from solver_core.linalg.threads import blas_threads


def counts():
    """A solver that CVXPY imports may bring a BLAS without threads."""
    pools = [pool for pool in threadpool_info() if pool.get("threading_layer") != "disabled"]
    return {pool["num_threads"] for pool in pools if pool["user_api"] == "blas"}


@pytest.fixture(autouse=True)
def two_threads():
    with threadpool_limits(2, "blas"):
        if counts() != {2}:
            pytest.skip("needs a BLAS with threads")
        yield


def overlap(look, first_is_parallel=False):
    """What two threads see: the second after the first has left, then each after both have."""
    limits = [blas_threads(first_is_parallel), blas_threads(parallel=False)]
    with ThreadPoolExecutor(1) as first, ThreadPoolExecutor(1) as second:
        first.submit(limits[0].__enter__).result()
        second.submit(limits[1].__enter__).result()
        first.submit(limits[0].__exit__, None, None, None).result()
        during = second.submit(look).result()
        second.submit(limits[1].__exit__, None, None, None).result()
        return during, first.submit(look).result(), second.submit(look).result()


def test_the_callers_thread_counts_are_given_back():
    with blas_threads(parallel=False):
        with blas_threads(parallel=False):
            pass
        assert counts() == {1}
    assert counts() == {2}


@pytest.mark.parametrize("first_is_parallel", [False, True])
def test_overlapping_threads_get_their_limit_and_restore_it(first_is_parallel):
    with blas_threads(parallel=False):  # the main thread has been there before
        pass
    assert overlap(counts, first_is_parallel) == ({1}, {2}, {2})


def test_other_threads_may_set_limits_afterwards():
    def limited():
        with threadpool_limits(1, "blas"):
            return counts()

    with blas_threads(parallel=False):
        pass
    with ThreadPoolExecutor(1) as worker:
        assert worker.submit(limited).result() == {1}


def test_a_limit_of_one_thread_only_is_restored_in_that_thread(monkeypatch):
    class OpenMP(threading.local):
        filepath, num_threads = "libopenblas.so", 4

        def set_num_threads(self, count):
            self.num_threads = count

    pool = threads.Pool(library := OpenMP())
    monkeypatch.setattr(threads, "_pools", lambda: [pool])
    assert overlap(lambda: library.num_threads) == (1, 4, 4)


@pytest.mark.parametrize("busy", [0.0, 0.3, 0.7, 5.0])
def test_only_the_idle_cores_get_a_thread(busy, monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(threads.time, "monotonic", lambda: clock[0])
    monkeypatch.setattr(threads._OtherPrograms, "_cores", staticmethod(lambda: [0, 1]))
    monkeypatch.setattr(threads._OtherPrograms, "_seconds_of_others", lambda _: busy * clock[0])
    monkeypatch.setattr(threads, "_others", threads._OtherPrograms())
    clock[0] = 1.0
    with blas_threads(parallel=True):
        assert max(counts()) == (2 if busy < 0.5 else 1)
    assert counts() == {2}
