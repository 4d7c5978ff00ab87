"""The files that `solve` and `export` write, and the views that `--view` names."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from typing import NamedTuple

from fullnt_gui.cli.progress import progress_in_terminal
from fullnt_gui.cli.report import say
from fullnt_gui.plots.animation.formats import ANIMATION_SUFFIXES, check_animation
from fullnt_gui.plots.animation.rendering import write_animation
from fullnt_gui.plots.convergence import convergence_plots
from fullnt_gui.plots.description import FIGURE_SUFFIXES, Plot
from fullnt_gui.plots.geometry.run_geometry import geometry_sequence, refuse_impossible
from fullnt_gui.plots.geometry.slice_geometry import GeometryChoices
from fullnt_gui.plots.matrices import matrices_sequence
from fullnt_gui.plots.sequence import SequenceMaker, history_sequence, refuse_empty, replayed
from fullnt_gui.plots.step.sequence import step_sequence
from fullnt_gui.text.captions import caption
from fullnt_gui.text.recomputed import recomputed_warning
from solver_core import InputError
from solver_core.formats.writers import (
    SOLUTION_WRITERS,
    TRACE_SUFFIXES,
    check_destination,
    checked_suffix,
    write_trace,
)
from solver_core.problem import Problem
from solver_core.record import RUN_SUFFIXES, Run, save_run

DEFAULT_VIEW = "convergence"
_GEOMETRIES = {"geometry": GeometryChoices(2), "geometry-3d": GeometryChoices(3)}
NAMED_VIEWS: dict[str, SequenceMaker] = {
    DEFAULT_VIEW: lambda run, check: history_sequence(convergence_plots(run)),
    "step": step_sequence,
    **{name: partial(geometry_sequence, choices=choices) for name, choices in _GEOMETRIES.items()},
    "matrices": matrices_sequence,
}


def check_view(name: str, problem: Problem) -> None:
    """Refuse, before a long run, a view that the problem's size rules out."""
    if name in _GEOMETRIES:
        refuse_impossible(problem.m, _GEOMETRIES[name])


def view_plots(name: str, run: Run, k: int | None) -> list[Plot]:
    """Return the plots at iteration k, by default the last. The convergence plots only mark k."""
    if name == DEFAULT_VIEW:
        return convergence_plots(run, k)
    sequence = replayed(NAMED_VIEWS[name], run)
    refuse_empty(plots := sequence.draw(sequence.iterations[-1] if k is None else k))
    return plots


class Request(NamedTuple):
    run: Run
    view: str
    k: int | None = None  # None stands for the result


class Output(NamedTuple):
    what: str
    suffixes: Collection[str]
    write: Callable[[Path, Request], object]


def _write_figure(path: Path, request: Request) -> None:
    from fullnt_gui.plots.figure.page import write_figure  # matplotlib is slow to import

    run, view, k = request
    write_figure(path, view_plots(view, run, k), caption(run))


def _write_animation(path: Path, request: Request) -> None:
    with progress_in_terminal(path.name) as progress:
        sequence = replayed(NAMED_VIEWS[request.view], request.run)
        write_animation(path, sequence, caption(request.run), progress)


_OUTPUTS = {
    "save": Output("a saved run", RUN_SUFFIXES, lambda path, asked: save_run(path, asked.run)),
    "solution": Output(
        "a solution",
        SOLUTION_WRITERS,
        lambda path, asked: asked.run.write_solution(path, asked.k),
    ),
    "trace": Output(
        "a trace", TRACE_SUFFIXES, lambda path, asked: write_trace(path, asked.run.trace)
    ),
    "figure": Output("a figure", FIGURE_SUFFIXES, _write_figure),
    "animation": Output("an animation", ANIMATION_SUFFIXES, _write_animation),
}


def checked_view(arguments: Namespace, problem: Problem) -> str:
    check_view(view := arguments.view or DEFAULT_VIEW, problem)
    return view


def checked_outputs(arguments: Namespace) -> dict[Path, Output]:
    """Return the outputs that were asked for, so that a mistake shows before a long run."""
    if arguments.view and not (arguments.figure or arguments.animation):
        raise InputError("--view says what --figure or --animation draws, and neither is given")
    if arguments.animation:
        check_animation(arguments.animation)
    outputs: dict[Path, Output] = {}
    taken = {os.path.realpath(arguments.file): "the input"}
    for flag, output in _OUTPUTS.items():
        if (path := getattr(arguments, flag)) is not None:
            checked_suffix(path, output.suffixes, output.what)
            check_destination(path)
            if (target := os.path.realpath(path)) in taken:
                raise InputError(f"--{flag} {path} would overwrite {taken[target]}")
            outputs[path], taken[target] = output, f"--{flag}"
    return outputs


def write_outputs(outputs: dict[Path, Output], request: Request) -> bool:
    """Write all that can be written, and say whether that was all."""
    is_complete = True
    for path, output in outputs.items():
        try:
            output.write(path, request)
        except InputError as error:
            say(f"fullnt: {error}", file=sys.stderr)
            is_complete = False
    if warning := recomputed_warning(request.run.deviations, request.k):
        say(f"warning: {warning}", file=sys.stderr)
    return is_complete
