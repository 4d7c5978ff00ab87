"""Copies of unsaved runs, which the next window offers if this one's process is killed."""

import time
import uuid
from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile
from PySide6.QtWidgets import QMainWindow

from fullnt_gui.dialogs.messages import ask
from fullnt_gui.state.jobs import Job
from fullnt_gui.state.run_list import grouped_by_problem, worth_saving
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.window.sources import Sources
from solver_core.errors import InputError
from solver_core.record import SavedRun, save_runs

SECONDS_BETWEEN_COPIES = 10.0
_SHARE_OF_THE_TIME = 0.03  # that copying may take, if the runs are large


class Recovery:
    """A window's copies are named after its lock, which is stale once its process has ended."""

    def __init__(self, window: QMainWindow, workbench: Workbench, folder: Path) -> None:
        self._window, self._workbench, self._folder = window, workbench, folder
        self._name = uuid.uuid4().hex
        self._lock = self._lock_of(self._name)
        self._copied: Hashable = ()
        self._due = time.monotonic() + SECONDS_BETWEEN_COPIES

    def _lock_of(self, name: str) -> QLockFile:
        lock = QLockFile(str(self._folder / f"{name}.lock"))
        lock.setStaleLockTime(0)  # its age does not make it stale
        return lock

    def _files_of(self, name: str) -> list[Path]:
        return sorted(self._folder.glob(f"{name}.*.fullnt"))

    def update(self) -> None:
        """Call this once a frame. It copies what quitting would ask about, if that has changed."""
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + SECONDS_BETWEEN_COPIES
        groups = [
            [SavedRun(each.run, each.number, each.is_compared) for each in group if each.seconds]
            for group in grouped_by_problem(self._workbench.runs.all_runs())
            if worth_saving(group)
        ]
        runs = [each.run for group in groups for each in group]
        state = tuple((run.token, run.last_k, run.name, run.verdict is None) for run in runs)
        if state != self._copied:
            self._due, began = float("inf"), time.monotonic()

            def done(error: Exception | None) -> None:
                pause = (time.monotonic() - began) / _SHARE_OF_THE_TIME
                self._due = time.monotonic() + max(SECONDS_BETWEEN_COPIES, pause)
                self._copied = state
                if error is not None:
                    message = f"No copy of the unsaved runs could be kept: {error}"
                    self._window.statusBar().showMessage(message, 8000)

            job = Job(lambda job: self._copy(job, [g for g in groups if g]), done, must_finish=True)
            self._workbench.jobs.start(job)

    def _copy(self, job: Job, groups: list[list[SavedRun]]) -> Exception | None:
        paths = [self._folder / f"{self._name}.{place}.fullnt" for place in range(len(groups))]
        try:
            self._hold_lock()
            for path, runs in zip(paths, groups, strict=True):
                save_runs(path, runs, job.report)
            for path in set(self._files_of(self._name)) - set(paths):
                path.unlink()
        except (InputError, OSError, MemoryError) as error:
            return error
        return None

    def _hold_lock(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)

    def close(self) -> None:
        """Delete the copies, since the user has been asked about their runs."""
        with suppress(OSError):
            for path in self._files_of(self._name):
                path.unlink()
        self._lock.unlock()

    def left_behind(self) -> list[Path]:
        """Return the copies of windows that did not close, the latest first."""
        found = []
        for name in {path.name.split(".")[0] for path in self._folder.glob("*.*.fullnt")}:
            if name != self._name and (lock := self._lock_of(name)).tryLock(0):
                found += self._files_of(name)
                lock.unlock()
        return sorted(found, key=lambda path: -path.stat().st_mtime)

    def offer(self, sources: Sources) -> None:
        """Ask about the latest copy that was left behind. Cancel keeps it for the next start."""
        try:
            path = next(iter(self.left_behind()), None)
            written = path and time.strftime("%d %B at %H:%M", time.localtime(path.stat().st_mtime))
        except OSError:
            return

        def discard(path: Path) -> None:
            with suppress(OSError):
                path.unlink()
            self.offer(sources)

        if path is not None:
            ask(
                self._window,
                f"FullNT ended with runs that were not saved. They were copied on {written}.",
                {
                    "&Open them": partial(sources.open_copy, path, partial(self._adopt, path)),
                    "&Discard": partial(discard, path),
                },
            )

    def _adopt(self, path: Path) -> None:
        """Make a copy that was opened this window's own, since its runs are still not saved."""
        for listed in self._workbench.listed_runs:
            listed.note_saved(-1, "")
        with suppress(OSError):
            self._hold_lock()
            path.replace(self._folder / f"{self._name}.0.fullnt")
        self._copied = None
