"""`fullnt study`: run every method of a file on every problem, and write the table and a figure."""

import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from fullnt_gui.cli.progress import interruption, progress_in_terminal
from fullnt_gui.plots.description import FIGURE_SUFFIXES
from fullnt_gui.study.definition import Study, read_study
from fullnt_gui.study.figures import STUDY_VIEWS, study_caption
from fullnt_gui.study.running import ERROR, Outcome, StudyRunner, estimate
from fullnt_gui.study.tables import table_of_outcomes
from fullnt_gui.text.table_formats import TABLE_SUFFIXES, aligned, write_table
from solver_core import InputError
from solver_core.expressions import printable
from solver_core.formats.writers import check_destination, checked_suffix


def run_study(arguments: Namespace) -> bool:
    """Return whether every run could be made. Outputs are written even after Ctrl+C."""
    study = read_study(arguments.file)
    outputs = _checked_outputs(arguments, study)
    expected = estimate(study)
    _warn(expected.faults)
    print(expected.in_words(), flush=True)
    runner = StudyRunner(study, expected)
    with interruption() as interrupted, progress_in_terminal(arguments.file.name) as progress:

        def keep_going() -> bool:
            progress(runner.share_done)
            return not interrupted.is_set()

        runner.finish(keep_going)
    outcomes, failures = runner.outcomes, []
    faults = [each.fault for each in outcomes if each.status == ERROR]
    _warn([fault for fault in dict.fromkeys(faults) if fault not in expected.faults])
    print(f"\n{aligned(table_of_outcomes(outcomes, is_for_programs=False))}\n{runner.in_words()}")
    for path in outputs:
        try:
            _write(path, outcomes, arguments.view)
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError("; ".join(failures))
    return runner.is_complete and not faults


def _warn(faults: list[str]) -> None:
    for fault in faults:
        print(f"warning: {printable(fault)}", file=sys.stderr)


def _checked_outputs(arguments: Namespace, study: Study) -> list[Path]:
    """A plain mistake is reported now, and not after a long study."""
    if arguments.view and not arguments.figure:
        raise InputError("--view says what --figure draws, and that is not given")
    wanted = [(path, TABLE_SUFFIXES, "a table") for path in arguments.table]
    if arguments.figure:
        wanted.append((arguments.figure, FIGURE_SUFFIXES, "a figure"))
    files = [arguments.file, *(each for each in study.problems if isinstance(each, Path))]
    for path, suffixes, what in wanted:
        checked_suffix(path, suffixes, what)
        check_destination(path)
        if os.path.realpath(path) in map(os.path.realpath, files):
            raise InputError(f"{path} would overwrite one of the study's own files")
    return [path for path, _, _ in wanted]


def _write(path: Path, outcomes: Sequence[Outcome], view: str | None) -> None:
    if (suffix := path.suffix.lower()) in TABLE_SUFFIXES:
        write_table(path, table_of_outcomes(outcomes, is_for_programs=suffix == ".csv"))
        return
    from fullnt_gui.plots.figure.page import write_figure  # matplotlib is slow to import

    write_figure(path, STUDY_VIEWS[view or "growth"](outcomes), study_caption(outcomes))
