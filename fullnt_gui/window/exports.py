"""Export files, each in a job. A file holds what was on the screen when it was asked for."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QMainWindow, QWidget

from fullnt_gui.dialogs.figure import FigureChoices, FigureDialog, FigureRequest
from fullnt_gui.dialogs.files import choose_to_write
from fullnt_gui.dialogs.messages import ask, tell
from fullnt_gui.plots.animation.formats import ANIMATION_SUFFIXES
from fullnt_gui.plots.animation.rendering import write_animation
from fullnt_gui.plots.description import FIGURE_SUFFIXES, Plot
from fullnt_gui.plots.sequence import replayed
from fullnt_gui.state.jobs import Job
from fullnt_gui.state.run_list import ListedRun, grouped_by_problem, worth_saving
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.text.notation import duration
from fullnt_gui.text.recomputed import recomputed_warning
from fullnt_gui.text.table_formats import TABLE_SUFFIXES, TextTable, write_table
from fullnt_gui.text.tables import table_of_runs, table_row
from fullnt_gui.views.view import View
from fullnt_gui.window.preferences import Preferences
from solver_core.formats.writers import (
    PROBLEM_WRITERS,
    SOLUTION_WRITERS,
    TRACE_SUFFIXES,
    check_destination,
    write_problem,
    write_trace,
)
from solver_core.record import RUN_SUFFIXES, Run, SavedRun, save_runs

_MESSAGE_MILLISECONDS = 8000


class Exports:
    def __init__(self, window: QWidget, workbench: Workbench, preferences: Preferences) -> None:
        self._window, self._workbench, self._preferences = window, workbench, preferences
        self._writing: dict[Job, str] = {}  # the names of the files, until they are written
        self._when_written: Callable[[], object] | None = None

    def save(
        self, listed_runs: Sequence[ListedRun], then: Callable[[], object] = lambda: None
    ) -> None:
        """Save these runs in one file."""
        listed_runs, selected = list(listed_runs), self._workbench.selected
        runs = [
            SavedRun(listed.run, listed.number, listed.is_compared, listed is selected)
            for listed in listed_runs
        ]
        names = [listed.run.name for listed in listed_runs]

        def write(path: Path) -> tuple[Path, list[int]]:
            return path, save_runs(path, runs)

        def saved(written: tuple[Path, list[int]]) -> None:
            path, last_ks = written
            for listed, k, name in zip(listed_runs, last_ks, names, strict=True):
                listed.note_saved(k, name)
            self._preferences.add_recent(path)
            then()

        title, what = f"Save {len(runs)} runs", "runs"
        if len(runs) == 1:
            title, what = f"Save run #{runs[0].number}", names[0] or f"run{runs[0].number}"
        self._export(title, what, RUN_SUFFIXES, write, saved)

    def offer_to_save(
        self, listed_runs: Sequence[ListedRun], proceed: Callable[[], object]
    ) -> None:
        """Before runs are discarded, offer to save them, with one question for each problem."""
        for group in grouped_by_problem(listed_runs):
            proceed = partial(self._offer_to_save_one, group, proceed)
        proceed()

    def _offer_to_save_one(
        self, listed_runs: Sequence[ListedRun], proceed: Callable[[], object]
    ) -> None:
        if not (missed := worth_saving(listed_runs)):
            proceed()
            return
        self._workbench.pause()
        first = missed[0]
        which = f"“{first.run.name}”" if first.run.name else f"Run #{first.number}"
        which, verb = (which, "is") if len(missed) == 1 else (f"{len(missed)} runs", "are")
        seconds = duration(sum(listed.seconds for listed in missed))
        ask(
            self._window,
            f"{which} of {first.run.problem.name} took {seconds} and {verb} not saved.",
            {"&Save…": lambda: self.save(listed_runs, proceed), "&Discard": proceed},
        )

    def result(self) -> None:
        run = self._workbench.run
        if run.verdict is not None:
            what = "certificate" if run.verdict.solution.is_ray else "solution"
            self._export("Export the result", what, SOLUTION_WRITERS, run.write_solution)

    def iterate(self) -> None:
        run, k = self._workbench.run, self._workbench.cursor
        title = f"Export X, y, S of iteration {k:,}"

        def written(_: object) -> None:
            if k in run.deviations:
                self._warn(run, k)

        self._export(title, f"k{k}", SOLUTION_WRITERS, partial(run.write_solution, k=k), written)

    def _warn(self, run: Run, k: int | None = None) -> None:
        """Tell of recomputed iterates, since the exported file does not say that it holds any."""
        if warning := recomputed_warning(run.deviations, k):
            tell(self._window, warning)

    def trace(self) -> None:
        write = partial(write_trace, trace=self._workbench.run.trace)
        self._export("Export the trace", "trace", TRACE_SUFFIXES, write)

    def summary(self) -> None:
        compared = self._workbench.runs.compared()
        rows = [table_row(each.number, each.run, each.status) for each in compared]
        self.table_of("table of runs", table_of_runs(rows))

    def table(self, view: View) -> None:
        if (shown := view.table_to_export()) is None:
            tell(self._window, "This tab shows no table now.")
        else:
            self.table_of(*shown)

    def table_of(self, what: str, table: TextTable) -> None:
        write = partial(write_table, table=table)
        self._export(f"Export the {what}", what.split()[-1], TABLE_SUFFIXES, write)

    def problem(self) -> None:
        write = partial(write_problem, problem=self._workbench.problem)
        self._export("Export the problem", "problem", PROBLEM_WRITERS, write)

    def figure(self, view: View, chosen: int | None = None) -> None:
        self._workbench.pause()
        warn = partial(self._warn, self._workbench.run, self._workbench.cursor)
        self.figure_of(view.figure_plots(), view.caption(), chosen, warn)

    def figure_of(
        self,
        plots: list[Plot],
        caption: str,
        chosen: int | None = None,
        then: Callable[[], object] = lambda: None,
    ) -> None:
        def export(request: FigureRequest, choices: FigureChoices) -> None:
            def write(path: Path) -> None:
                from fullnt_gui.plots.figure.page import write_figure  # matplotlib is slow

                write_figure(path, *request)

            for name, value in choices._asdict().items():
                self._preferences.set(f"figure/{name}", int(value))
            self._export("Export a figure", "figure", FIGURE_SUFFIXES, write, lambda _: then())

        defaults = FigureChoices()._asdict().items()
        earlier = (self._preferences.get(f"figure/{name}", int(value)) for name, value in defaults)
        choices, jobs = FigureChoices(*map(bool, earlier)), self._workbench.jobs
        FigureDialog(self._window, jobs, (plots, caption), chosen, choices, export).open()

    def animation(self, view: View) -> None:
        """Export an animation of the iterations so far. If it is cancelled, it leaves no file."""
        self._workbench.pause()
        run, make, caption = self._workbench.run, view.animation(), view.caption()
        hidden = frozenset[str]().union(*(plot.hidden for plot in view.plots))
        if run.last_k < 1 and run.verdict is None:
            tell(self._window, "An animation shows the iterations so far. Press End to solve.")
            return

        def start(path: Path) -> None:
            def write(job: Job) -> int:
                check_destination(path)
                sequence = replayed(make, run, job.check, hidden)
                return write_animation(path, sequence, caption, job.report)

            def done(frames: int) -> None:
                self._say(f"Wrote {path}, with {frames} frame{'s' * (frames > 1)}")
                self._warn(run)

            self._start(Job(write, done, title=f"Drawing {path.name}"), path)

        self._choose_file("Export an animation", "animation", ANIMATION_SUFFIXES, start)

    def _export(
        self,
        title: str,
        what: str,
        suffixes: Iterable[str],
        write: Callable[[Path], object],
        then: Callable[[Any], object] = lambda _: None,
    ) -> None:
        def start(path: Path) -> None:
            def done(result: object) -> None:
                self._say(f"Wrote {path}")
                then(result)

            self._start(
                Job(lambda job: write(path), done, title=f"Writing {path.name}", must_finish=True),
                path,
            )

        self._choose_file(title, what, suffixes, start)

    def _start(self, job: Job, path: Path) -> None:
        done = job.done

        def written(result: object) -> None:
            then, self._when_written = self._when_written, None
            done(result)
            if then is not None:
                then()

        job.done, self._when_written = written, None
        self._writing = dict(self._unfinished()) | {job: path.name}
        self._workbench.jobs.start(job)

    def _unfinished(self) -> list[tuple[Job, str]]:
        return [item for item in self._writing.items() if self._workbench.jobs.is_pending(item[0])]

    def offer_to_finish(self, proceed: Callable[[], object]) -> None:
        """Before the window closes, ask about an export that would be dropped."""
        if not (names := [name for job, name in self._unfinished() if not job.must_finish]):
            proceed()
            return

        def wait() -> None:
            """An export that fails keeps the window open, so that its error can be read."""
            self._when_written = wait if self._unfinished() else None
            if self._when_written is None and all(job.has_succeeded for job in self._writing):
                proceed()

        ask(
            self._window,
            f"{' and '.join(names)} {'is' if len(names) == 1 else 'are'} not written yet.",
            {"&Finish, then quit": wait, "&Quit now": proceed},
        )

    def _say(self, message: str) -> None:
        assert isinstance(self._window, QMainWindow)
        self._window.statusBar().showMessage(message, _MESSAGE_MILLISECONDS)

    def _stem(self) -> str:
        return re.sub(r"(\.[\w-]{1,6})+$", "", self._workbench.problem.name)

    def _choose_file(
        self, title: str, what: str, suffixes: Iterable[str], start: Callable[[Path], object]
    ) -> None:
        """The format that was chosen last among the same ones is offered first."""
        key = f"formats/{''.join(suffixes)}"

        def chosen(path: Path) -> None:
            self._preferences.remember_folder("export", path)
            self._preferences.set(key, path.suffix.lower())
            start(path)

        self._workbench.pause()
        folder, last = self._preferences.folder("export"), self._preferences.get(key, "")
        offered = sorted(suffixes, key=lambda suffix: suffix != last)
        choose_to_write(self._window, title, folder, f"{self._stem()}_{what}", offered, chosen)
