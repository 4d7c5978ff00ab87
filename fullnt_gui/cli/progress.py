"""Solve in a terminal: with a progress bar, and until Ctrl+C."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from solver_core.api import Result, findings_of
from solver_core.findings import Finding
from solver_core.progress import Progress, unobserved
from solver_core.record import Run

_SECONDS_BETWEEN_BARS = 0.1


def finish_in_terminal(run: Run) -> None:
    with _interruption() as interrupted, _progress_bar(run) as show_progress:

        def keep_going() -> bool:
            show_progress()
            return not interrupted.is_set()

        run.finish(keep_going)


def findings_in_terminal(result: Result) -> list[Finding]:
    """Ctrl+C ends the search with what it has."""
    with _interruption() as interrupted, _passing_note(result._facts.announcement):
        return findings_of(result, interrupted.is_set)


@contextmanager
def _passing_note(text: str) -> Iterator[None]:
    if not (text and sys.stderr.isatty()):
        yield
        return
    from tqdm import tqdm

    with tqdm(desc=text, bar_format="{desc}. Ctrl+C ends the search.", leave=False):
        yield


@contextmanager
def progress_in_terminal(title: str) -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield unobserved
        return
    from tqdm import tqdm

    look = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(desc=title, total=100, leave=False, dynamic_ncols=True, bar_format=look) as bar:
        yield lambda share: bar.update(int(100 * share) - bar.n)


@contextmanager
def _interruption() -> Iterator[threading.Event]:
    """The first Ctrl+C sets the event, so the step in hand is finished. A second one aborts."""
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


@contextmanager
def _progress_bar(run: Run) -> Iterator[Callable[[], None]]:
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from tqdm import tqdm

    with tqdm(
        desc=run.plan.method_name, leave=False, dynamic_ncols=True, mininterval=0, miniters=0
    ) as bar:
        due = 0.0

        def show() -> None:
            nonlocal due
            if time.monotonic() >= due and run.last_k >= 0:
                due, forecast = time.monotonic() + _SECONDS_BETWEEN_BARS, run.forecast()
                bar.total = forecast and forecast.last_k
                bar.set_postfix_str(
                    f"error {run.trace.row(-1).error(run.plan.stop):.1e}", refresh=False
                )
                bar.update(run.last_k - bar.n)

        yield show
