"""Solve in a terminal: with a progress bar, and until Ctrl+C."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from solver_core.api import Result, findings_of
from solver_core.explain.findings import Finding
from solver_core.progress import Progress, unobserved
from solver_core.record import Run

_SECONDS_BETWEEN_BARS = 0.1


def finish_in_terminal(run: Run) -> None:
    options = {"dynamic_ncols": True, "mininterval": 0, "miniters": 0}
    with interruption() as interrupted, _terminal_bar(run.plan.method_name, **options) as bar:
        due = 0.0

        def keep_going() -> bool:
            nonlocal due
            if bar is not None and time.monotonic() >= due and run.last_k >= 0:
                due, forecast = time.monotonic() + _SECONDS_BETWEEN_BARS, run.forecast()
                bar.total = forecast and forecast.last_k
                error = run.trace.row(-1).error(run.plan.stop)
                bar.set_postfix_str(f"error {error:.1e}", refresh=False)
                bar.update(run.last_k - bar.n)
            return not interrupted.is_set()

        run.finish(keep_going)


def findings_in_terminal(result: Result) -> list[Finding]:
    """Search for the findings. Ctrl+C ends the search with those found so far."""
    note = _terminal_bar(result._facts.announcement, bar_format="{desc}. Ctrl+C ends the search.")
    with interruption() as interrupted, note:
        return findings_of(result, interrupted.is_set)


@contextmanager
def progress_in_terminal(title: str) -> Iterator[Progress]:
    layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
    with _terminal_bar(title, total=100, dynamic_ncols=True, bar_format=layout) as bar:
        yield unobserved if bar is None else lambda share: bar.update(int(100 * share) - bar.n)


def _terminal_bar(title: str, **options: object) -> AbstractContextManager[Any]:
    """Open a tqdm bar. It is None if there is no title, or standard error is no terminal."""
    if not (title and sys.stderr.isatty()):
        return nullcontext()
    from tqdm import tqdm

    return tqdm(desc=title, leave=False, **options)


@contextmanager
def interruption() -> Iterator[threading.Event]:
    """The first Ctrl+C sets the event, so that the current step finishes. A second one aborts."""
    interrupted = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield interrupted
        return

    def on_interrupt(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, before)
