"""Where problems come from. Each loads in a job, and replaces the open one once it is whole."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QWidget

from fullnt_gui.dialogs.editor import EditorDialog
from fullnt_gui.dialogs.files import choose_to_open
from fullnt_gui.dialogs.gallery import GalleryDialog
from fullnt_gui.dialogs.generate import GenerateDialog
from fullnt_gui.dialogs.messages import ask, tell
from fullnt_gui.resources import Example
from fullnt_gui.state.changes import is_edit, open_edit, undo_settings
from fullnt_gui.state.jobs import Job
from fullnt_gui.state.opening import (
    OpenedRun,
    open_file,
    open_finished,
    open_generated,
    open_problem,
    open_reduced,
)
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.window.exports import Exports
from fullnt_gui.window.layout import Tabs
from fullnt_gui.window.preferences import Preferences
from solver_core.errors import InputError
from solver_core.formats import GraphChoiceNeeded
from solver_core.formats.writers import typed_text
from solver_core.problem import Problem
from solver_core.record import Run

_GRAPH_ANSWERS = {"Max-cut": "maxcut", "Lovász theta": "theta"}


class Sources:
    def __init__(
        self,
        window: QWidget,
        workbench: Workbench,
        preferences: Preferences,
        exports: Exports,
        tabs: Tabs,
    ) -> None:
        self._window, self._workbench, self._preferences = window, workbench, preferences
        self._exports, self._tabs = exports, tabs
        self._loading: Job | None = None
        self._typed_for: Problem | None = None  # the problem that the last typed text belongs to
        self._method = preferences.get("method", "")

    def prefer_method(self, method: str) -> None:
        """Remember a method for later problems. An empty name leaves the choice to their size."""
        self._method = method
        self._preferences.set("method", method)

    def choose_file(self) -> None:
        choose_to_open(self._window, self._preferences.folder("open"), self.open_file)

    def open_file(self, path: Path, graph: str | None = None) -> None:
        def refused(error: InputError) -> None:
            if isinstance(error, GraphChoiceNeeded):
                answers = {
                    text: partial(self.open_file, path, name)
                    for text, name in _GRAPH_ANSWERS.items()
                }
                question = f"{path.name} is a graph. Which problem should be built from it?"
                ask(self._window, question, answers)
            else:
                tell(self._window, str(error))

        def opened() -> None:
            self._preferences.remember_folder("open", path)
            self._preferences.add_recent(path)

        self._load(
            f"Reading {path.name}",
            lambda job: open_file(path, graph, job.report, self._method),
            opened,
            refused,
        )

    def open_copy(self, path: Path, then: Callable[[], object]) -> None:
        """Open the runs that an earlier window left behind. The file is not a recent one."""
        self._load("Reading the runs", lambda job: open_file(path, None, job.report), then)

    def choose_generator(self) -> None:
        def generate(family: str, seed: int, options: dict[str, int]) -> None:
            self._load(
                "Generating", lambda job: open_generated(family, seed, options, self._method)
            )

        GenerateDialog(self._window, generate).open()

    def choose_example(self) -> None:
        GalleryDialog(self._window, self.open_example).open()

    def open_example(self, example: Example) -> None:
        self._load(
            "Opening the example",
            lambda job: example.open(),
            lambda: self._tabs.show_view(example.view),
        )

    def type_problem(self) -> None:
        """Open the editor on the problem if it is small, or on what was last typed."""
        problem, earlier = self._workbench.problem, self._preferences.get("editor/text", "")
        text = earlier if problem is self._typed_for else typed_text(problem) or earlier

        def keep(typed_for: Problem) -> None:
            if dialog.text != text or text == earlier:
                self._preferences.set("editor/text", dialog.text)
                self._typed_for = typed_for

        def open_typed(typed: Problem) -> None:
            keep(typed)
            if is_edit(problem, dialog.text):
                open_edit(self._workbench, typed)
            else:
                self.open_problem(typed)

        dialog = EditorDialog(self._window, self._workbench.jobs, text, earlier, open_typed)
        dialog.rejected.connect(lambda: keep(problem))
        dialog.open()

    def open_problem(self, problem: Problem) -> None:
        """Open a problem. One from CVXPY opens on the Model tab, with CVXPY's method."""
        is_from_cvxpy = problem.origin.is_from_cvxpy
        method = "adaptive" if is_from_cvxpy else self._method
        self._load(
            "Opening the problem",
            lambda job: open_problem(problem, method=method),
            lambda: self._tabs.show_view("Model" if is_from_cvxpy else self._tabs.title),
        )

    def open_finished(self, run: Run) -> None:
        """Open the run of a CVXPY solve on the Model tab, with what is to blame marked."""

        def show_the_cause() -> None:
            self._workbench.selected.findings.marks_the_first = True
            self._tabs.show_view("Model")

        self._load("Opening the run", lambda job: open_finished(run), show_the_cause)

    def open_reduced(self) -> None:
        problem, settings = self._workbench.problem, self._workbench.run.settings
        self._workbench.derive(
            "Reducing the problem", lambda job: open_reduced(problem, job.check, settings)
        )

    def undo(self) -> None:
        """Take back the selected run's last change of settings, or else that of the problem."""
        workbench = self._workbench
        if workbench.selected.earlier_settings:
            self._exports.offer_to_save([workbench.selected], partial(undo_settings, workbench))
        else:
            self.go_back()

    def go_back(self) -> None:
        self._exports.offer_to_save(self._workbench.listed_runs, self._workbench.go_back)

    def _load(
        self,
        title: str,
        work: Callable[[Job], OpenedRun],
        then: Callable[[], object] = lambda: None,
        refused: Callable[[InputError], object] | None = None,
    ) -> None:
        def take(opened: OpenedRun) -> None:
            # The slice of a larger set is slow to draw, and says less than the convergence does.
            if self._tabs.title == "Geometry" and opened.run.problem.m not in (2, 3):
                with QSignalBlocker(self._tabs):  # the run that is replaced need not be drawn
                    self._tabs.show_view("Convergence")
            self._workbench.open(opened)
            then()

        def done(opened: OpenedRun) -> None:
            self._exports.offer_to_save(
                self._workbench.runs.discarded_by(opened), partial(take, opened)
            )

        if self._loading is not None:
            self._loading.cancel()
        self._loading = self._workbench.jobs.start(Job(work, done, refused, title))
