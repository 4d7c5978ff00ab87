"""Changes that can be undone: by a slider, by the objective's arrow, and in the editor."""

import time
from collections.abc import Callable
from difflib import SequenceMatcher

from fullnt_gui.state.jobs import Job
from fullnt_gui.state.player import Player
from fullnt_gui.state.workbench import Workbench
from solver_core.formats import objective_edit, parse_problem
from solver_core.formats.writers import typed_text
from solver_core.ipm.newton import numerics
from solver_core.ipm.planning import step_cost
from solver_core.linalg import Array
from solver_core.problem import Problem
from solver_core.record import Run

_LONGEST_WAIT = 1.0  # seconds, after which a run is shown as it is being solved
_MOST_STEP_COST = 1.1e6  # which a dense problem reaches at about n = 35


def is_small(problem: Problem) -> bool:
    """Whether the problem's steps are quick enough for its runs to follow the pointer."""
    return step_cost(problem, 1) <= _MOST_STEP_COST


def _edited_name(problem: Problem) -> str:
    return f"{problem.name.removesuffix(', edited')}, edited"


def is_edit(problem: Problem, text: str) -> bool:
    """Whether a text has at least half of its words in common with that of the problem."""
    words = (typed_text(problem) or "").split(), text.split()
    return SequenceMatcher(None, *words).quick_ratio() >= 0.5


def open_edit(workbench: Workbench, edited: Problem) -> None:
    """Open an edited problem with the same settings. The runs so far are set aside."""
    edited.name = _edited_name(workbench.problem)
    workbench.select(workbench.add_changed(Run(edited, workbench.run.settings)))


def run_with_objective(run: Run, b: Array) -> Run:
    """Make a run with the same settings and another b, of a problem that can be typed."""
    text = typed_text(run.problem) or ""
    (start, stop), objective = objective_edit(text, b)
    problem = parse_problem(text[:start] + objective + text[stop:], _edited_name(run.problem))
    return Run(problem, run.settings)


def try_out(workbench: Workbench, make: Callable[[], Run]) -> None:
    """Solve a changed run, and show it in place of the last one since the control was grasped.

    Only whole runs are shown, since their beginnings have other axes and would flicker. So a move
    waits until the run before it has been drawn, and only the latest move counts.
    """
    trial = workbench.trial
    if trial.listed is not workbench.selected:
        trial.listed, trial.made_by = workbench.selected, None
    grasp = trial.grasp = trial.grasp or object()

    def solve(job: Job) -> Run:
        deadline, run = time.monotonic() + _LONGEST_WAIT, make()
        with numerics(run.problem):
            while run.verdict is None and (run.last_k < 0 or time.monotonic() < deadline):
                job.check()
                run.advance()
        return run

    def show(run: Run) -> None:
        if trial.listed is workbench.selected:
            trial.listed = workbench.add_changed(run, replaces=trial.made_by is grasp)
            trial.made_by = grasp
            workbench.select(trial.listed)
            if run.verdict is None:
                workbench.steer(Player.to_end)

    workbench.player.pause()
    workbench.jobs.start(Job(solve, show, lane=try_out, waits_for_lanes=True))


def let_go(workbench: Workbench) -> None:
    workbench.trial.grasp = None


def can_undo(workbench: Workbench) -> bool:
    return bool(workbench.selected.earlier_settings) or workbench.has_earlier_problem()


def undo_settings(workbench: Workbench) -> None:
    """Delete the selected run, and return to the settings that it was made from."""
    undone = workbench.selected
    *earlier, settings = undone.earlier_settings
    others = (listed for listed in workbench.listed_runs[::-1] if listed is not undone)
    if (kept := next((each for each in others if each.run.settings == settings), None)) is None:
        kept = workbench.add_changed(Run(workbench.problem, settings), replaces=True)
        kept.earlier_settings = tuple(earlier)
    workbench.select(kept)
    workbench.remove([undone])
