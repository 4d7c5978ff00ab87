"""Saved runs (.fullnt): a NumPy archive with one problem and any number of its runs."""

import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from solver_core.errors import InputError
from solver_core.formats import npz
from solver_core.formats.writers import atomic_write, checked_suffix
from solver_core.linalg import memory
from solver_core.problem import Problem
from solver_core.progress import Progress, unobserved
from solver_core.record.migration import migrated
from solver_core.record.run import Run
from solver_core.record.run_arrays import Arrays, run_from_arrays, run_to_arrays

VERSION = 4
RUN_SUFFIXES = (".fullnt",)
_SAVED_CHECKPOINT_BYTES = 128 * 2**20  # shared by the runs of a file


class SavedRun(NamedTuple):
    """A run, with its number and its ticks in the window's list."""

    run: Run
    number: int = 1
    is_compared: bool = True
    is_selected: bool = True


def is_saved_run(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with zipfile.ZipFile(path) as archive:
            return "run.npy" in archive.namelist()
    except Exception:  # whichever reader comes next reports the fault
        return path.suffix.lower() in RUN_SUFFIXES


def save_runs(path: Path, runs: Sequence[SavedRun], progress: Progress = unobserved) -> list[int]:
    """Save runs of one problem, and return the last iteration that was saved of each."""
    checked_suffix(path, RUN_SUFFIXES, "a saved run")
    selected = next((saved for saved in runs if saved.is_selected), runs[0])
    problem, described, last_ks = selected.run.problem, [], []
    if len({saved.number for saved in runs}) < len(runs) or not all(
        saved.run.problem is problem or saved.run.problem.has_data_of(problem) for saved in runs
    ):
        raise InputError("a file holds runs of one problem, each with a number of its own")
    arrays = npz.problem_to_arrays(problem)
    arrays["point_entries"] = np.array(problem.layout.upper_entries(), np.int32)
    for place, saved in enumerate(runs):
        progress(place / len(runs))
        about, own = run_to_arrays(saved.run, _SAVED_CHECKPOINT_BYTES // len(runs))
        described.append({"number": saved.number, "is_compared": saved.is_compared} | about)
        arrays |= {_prefix(saved.number) + name: array for name, array in own.items()}
        last_ks.append(len(own["trace"]) - 1)
    arrays["run"] = npz.encode_json(
        {"version": VERSION, "name": problem.name, "selected": selected.number, "runs": described}
    )
    with atomic_write(path) as stream:
        np.savez(stream, **arrays)
    return last_ks


def save_run(path: Path, run: Run) -> int:
    return save_runs(path, [SavedRun(run)])[0]


def load_runs(path: Path, progress: Progress = unobserved) -> list[SavedRun]:
    with _opened(path) as file:
        runs: list[SavedRun] = []
        for number, about in file.described.items():
            progress(len(runs) / len(file.described))
            is_compared, is_selected = bool(about["is_compared"]), number == file.selected
            runs.append(SavedRun(file.run(number), number, is_compared, is_selected))
        return runs


def load_run(path: Path, number: int | None = None) -> Run:
    """Read one run only, which by default is the one that was selected."""
    with _opened(path) as file:
        if number is not None and number not in file.described:
            raise InputError(f"there is no run {number}. It holds {file.contents()}")
        return file.run(file.selected if number is None else number)


def _prefix(number: int) -> str:
    return f"run{number}_"


def _title(about: dict[str, Any]) -> str:
    """Return a run's name, or else the settings that were given."""
    given = (
        value if name == "method" else f"{name} {value}"
        for name, value in about["settings"].items()
        if value is not None
    )
    return about["name"] or ", ".join(given)


class _RunFile:
    def __init__(self, archive: Any) -> None:
        self._archive = archive
        about = npz.decode_json(archive["run"], VERSION)
        self._version = about["version"]
        if self._version == 1:  # one run, described beside the problem
            only = about | {"number": 1, "name": "", "is_compared": True}
            about = about | {"selected": 1, "runs": [only]}
        self.described = {int(run["number"]): run for run in about["runs"]}
        self.selected: int = about["selected"]
        if self.selected not in self.described or len(self.described) < len(about["runs"]):
            raise ValueError("its list of runs contradicts itself")
        self.problem: Problem = npz.problem_from_arrays(archive, str(about["name"]))

    def contents(self) -> str:
        return ", ".join(f"{number} ({_title(about)})" for number, about in self.described.items())

    def run(self, number: int) -> Run:
        about, prefix = self.described[number], "" if self._version == 1 else _prefix(number)
        names = (name for name in self._archive if name.startswith(prefix))
        arrays: Arrays = {name.removeprefix(prefix): self._archive[name] for name in names}
        entries = self._archive["point_entries"].astype(np.intp)
        try:
            about, trace = migrated(self._version, about, arrays["trace"], self.problem.origin)
            return run_from_arrays(self.problem, about, {**arrays, "trace": trace}, entries)
        except KeyError as error:
            raise ValueError(f"run {number} lacks {error}") from error


@contextmanager
def _opened(path: Path) -> Iterator[_RunFile]:
    """Any fault within becomes an `InputError` that names the file."""
    try:
        with path.open("rb") as stream, npz.opened(stream) as archive:
            if "run" not in archive:
                raise InputError("this archive is not a saved run")
            memory.check_memory(3 * npz.unpacked_size(archive), "opening the file")
            yield _RunFile(archive)
    except OSError as error:
        raise InputError(f"{path.name}: cannot be read: {error.strerror or error}") from error
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error
