"""The files that `solve` and `export` write."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Collection
from pathlib import Path
from typing import NamedTuple

from fullnt_gui.cli.progress import progress_in_terminal
from fullnt_gui.plots.animation import ANIMATION_SUFFIXES, check_animation, write_animation
from fullnt_gui.plots.captions import caption
from fullnt_gui.plots.description import FIGURE_SUFFIXES
from fullnt_gui.plots.named_views import DEFAULT_VIEW, NAMED_VIEWS, check_view, view_plots
from fullnt_gui.plots.sequence import replayed
from solver_core import InputError
from solver_core.problem import Problem
from solver_core.record import RUN_SUFFIXES, Run, save_run
from solver_core.writers import (
    SOLUTION_WRITERS,
    TRACE_SUFFIXES,
    check_destination,
    checked_suffix,
    write_solution,
    write_trace,
)


class Request(NamedTuple):
    run: Run
    view: str
    k: int | None = None  # by default the result


class Output(NamedTuple):
    what: str
    suffixes: Collection[str]
    write: Callable[[Path, Request], object]


def _write_figure(path: Path, request: Request) -> None:
    from fullnt_gui.plots.figure import write_figure  # matplotlib is slow to import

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
        lambda path, asked: write_solution(path, asked.run.solution_at(asked.k)),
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
    """What was asked for. A plain mistake is reported now, and not after a long run."""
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
            print(f"fullnt: {error}", file=sys.stderr)
            is_complete = False
    return is_complete
