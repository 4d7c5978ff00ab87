"""The first run of a newly opened problem: which method, and how fast it plays."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fullnt_gui.state.player import SPEEDS
from fullnt_gui.text.notation import number
from solver_core.formats import read_file
from solver_core.formats.generators import FAMILIES, generate
from solver_core.ipm.methods import METHODS
from solver_core.ipm.newton import numerics
from solver_core.ipm.planning import Settings
from solver_core.problem import Problem
from solver_core.problem.model import Model
from solver_core.progress import Check, Progress, unobserved
from solver_core.record import Run, SavedRun, is_saved_run, load_runs
from solver_core.solving import estimate_run, typical_steps
from solver_core.solving.reduction import named_reduction

_LONGEST_PRESELECTED_SECONDS = 30
_SECONDS_TO_WATCH = 10


class OpenedRun(NamedTuple):
    run: Run
    note: str = ""  # for the user to read beside the problem
    saved: Sequence[SavedRun] = ()  # all the runs of its file, if it was saved
    is_relaxed: bool = False  # the problem is another one without some of its constraints


def open_file(
    path: Path, graph: str | None = None, progress: Progress = unobserved, method: str = ""
) -> OpenedRun:
    if is_saved_run(path):
        saved = load_runs(path, progress)
        return OpenedRun(next(each.run for each in saved if each.is_selected), saved=saved)
    return open_problem(read_file(path, graph, progress), method=method)


def open_generated(family: str, seed: int, options: dict[str, int], method: str = "") -> OpenedRun:
    problem, optimum = generate(family, seed, **options)
    known = "" if optimum is None else f" At the optimum, C•X = {number(optimum, 9)}."
    return open_problem(problem, FAMILIES[family].summary + known, method)


def open_finished(run: Run) -> OpenedRun:
    _ = run.main  # built here, since that takes as long as a step
    return OpenedRun(run)


def open_reduced(problem: Problem, check: Check, settings: Settings) -> OpenedRun:
    with numerics(problem):
        reduced = named_reduction(problem, check)
    note = (
        f"This is what is left of n = {problem.n:,}, m = {problem.m:,} without the part that is "
        "forced to zero."
    )
    return OpenedRun(Run(reduced, settings), note)


def open_relaxed(
    model: Model, constraint: int, amount: float | None, settings: Settings, is_relaxed: bool
) -> OpenedRun:
    """Relax a constraint by an amount, or else leave it out.

    `is_relaxed` says that the problem's name already lists the constraints that are left out.
    """
    names = model.constraints.names
    if amount is None:
        relaxed = model.keeping(np.arange(len(names)) != constraint)
        change = f"{',' if is_relaxed else ' without'} {names[constraint]}"
    else:
        relaxed = model.loosened(constraint, amount)
        change = f" with {names[constraint]} relaxed by {amount:g}"
    relaxed.name = model.problem.name + change
    _ = relaxed.units
    return OpenedRun(Run(relaxed, settings), is_relaxed=amount is None)


def open_problem(problem: Problem, note: str = "", method: str = "") -> OpenedRun:
    """Make a run of the user's method, or else of the paper's unless that is slow. Use a job."""
    _ = problem.units  # worked out here, so that no later change of settings has to wait for it
    is_chosen = method in METHODS
    run = Run(problem, Settings(method if is_chosen else "certified"))
    iterations, seconds = estimate_run(problem, run.plan)
    if seconds <= _LONGEST_PRESELECTED_SECONDS or not run.plan.method.has_fixed_theta:
        return OpenedRun(run, note)
    effort = f"would take about {float(f'{iterations:.2g}'):,.0f} iterations here"
    if is_chosen:
        remark = f"Your choice, {method}, {effort}. adaptive usually takes a few dozen at most."
    else:
        run = Run(problem, Settings("adaptive"))
        remark = (
            f"The paper's method {effort}, so adaptive, FullNT's own extension, is preselected."
        )
    return OpenedRun(run, f"{note} {remark}".strip())


def watchable_speed(run: Run) -> float:
    """Return the speed at which the run plays in about ten seconds."""
    steps = run.last_k if run.verdict else typical_steps(run.problem, run.plan)
    wanted = max(1, steps) / _SECONDS_TO_WATCH
    if wanted > 1.5 * SPEEDS[-2]:
        return math.inf
    return min(SPEEDS, key=lambda speed: abs(math.log(speed / wanted)))
