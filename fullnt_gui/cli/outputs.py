"""The files that `solve` and `export` write."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Collection
from pathlib import Path
from typing import NamedTuple

from fullnt_gui.plots.description import FIGURE_SUFFIXES
from solver_core import InputError
from solver_core.record import RUN_SUFFIXES, Run, save_run
from solver_core.writers import (
    SOLUTION_WRITERS,
    TRACE_SUFFIXES,
    check_destination,
    checked_suffix,
    write_solution,
    write_trace,
)


class Output(NamedTuple):
    what: str
    suffixes: Collection[str]
    write: Callable[[Path, Run, int | None], object]


def _write_figure(path: Path, run: Run, k: int | None) -> None:
    from fullnt_gui.plots.captions import caption
    from fullnt_gui.plots.convergence import convergence_plots
    from fullnt_gui.plots.figure import write_figure  # matplotlib is slow to import

    write_figure(path, convergence_plots(run, k), caption(run))


_OUTPUTS = {
    "save": Output("a saved run", RUN_SUFFIXES, lambda path, run, k: save_run(path, run)),
    "solution": Output(
        "a solution",
        SOLUTION_WRITERS,
        lambda path, run, k: write_solution(path, run.solution_at(k)),
    ),
    "trace": Output("a trace", TRACE_SUFFIXES, lambda path, run, k: write_trace(path, run.trace)),
    "figure": Output("a figure", FIGURE_SUFFIXES, _write_figure),
}


def checked_outputs(arguments: Namespace) -> dict[Path, Output]:
    """What was asked for. A plain mistake is reported now, and not after a long run."""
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


def write_outputs(outputs: dict[Path, Output], run: Run, k: int | None = None) -> bool:
    """Write all that can be written, and say whether that was all."""
    is_complete = True
    for path, output in outputs.items():
        try:
            output.write(path, run, k)
        except InputError as error:
            print(f"fullnt: {error}", file=sys.stderr)
            is_complete = False
    return is_complete
