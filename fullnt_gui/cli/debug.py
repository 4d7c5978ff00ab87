"""`fullnt debug`: run a script as it is, with FullNT in the place of its CVXPY solver.

All that we say goes to standard error, so the script's own output stays as it was.
"""

import inspect
import runpy
import sys
import threading
import traceback
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any, NamedTuple, TextIO

import cvxpy as cp

from fullnt_gui.cli.report import print_text
from fullnt_gui.launch import show_problem
from fullnt_gui.text.outcome import status_words
from solver_core import InputError, Result
from solver_core.cvxpy import FullNT, UnsupportedModel, latest_result, recording_source_lines
from solver_core.explain.findings import Severity
from solver_core.explain.verdict import counted, listed
from solver_core.expressions import printable

# All other options of `solve` are meant for the solver that FullNT replaces.
_CVXPYS_OWN = ("verbose", "warm_start", "gp", "enforce_dpp", "ignore_dpp", "canon_backend")
_NOT_OURS = {
    "requires_grad": "it asks for derivatives",
    "qcp": "it is solved by bisection",
    "nlp": "it is a nonlinear program",
}
_MOST_LINES = 20  # of the summary


class Solve(NamedTuple):
    place: str  # the line of the script that led to it
    outcome: str
    trouble: str = ""  # its first error or warning


class Debugger:
    def __init__(self, script: Path, uses_window: bool, log: TextIO) -> None:
        self._script, self._uses_window, self._log = script, uses_window, log
        self._own_solve: Callable[..., Any] = cp.Problem.solve
        self._inside = threading.local()  # CVXPY solves again within a solve, as in bisection
        self.solves: list[Solve] = []

    @contextmanager
    def replacing_the_solver(self) -> Iterator[None]:
        def solve(problem: Any, *arguments: Any, **options: Any) -> Any:
            if getattr(self._inside, "is_solving", False) or options.get("method") is not None:
                return self._own_solve(problem, *arguments, **options)
            self._inside.is_solving = True
            try:
                return self._solve(problem, arguments, options)
            finally:
                self._inside.is_solving = False

        cp.Problem.solve = solve
        try:
            with recording_source_lines():
                yield
        finally:
            cp.Problem.solve = self._own_solve

    def _solve(self, problem: Any, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
        names = list(inspect.signature(cp.Problem._solve).parameters)[1:]
        given, place = dict(zip(names, arguments, strict=False)) | options, self._place()
        refusal = next((reason for name, reason in _NOT_OURS.items() if given.get(name)), None)
        if refusal is None:
            if not isinstance(given.get("solver"), FullNT):
                given = {key: given[key] for key in _CVXPYS_OWN if key in given}
            before = latest_result(problem)
            try:
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "FullNT: ")  # the report says more
                    return self._own_solve(problem, **{"solver": FullNT()} | given)
            except UnsupportedModel as error:
                refusal = str(error).rstrip(".")
            finally:
                if (result := latest_result(problem)) not in (None, before):
                    self._review(problem, result, place)
        passed_on = Solve(place, "left to the script's own solver")
        if passed_on not in self.solves:
            self._say(f"The model at {place} goes to the script's own solver: {refusal}.")
        self.solves.append(passed_on)
        return self._own_solve(problem, *arguments, **options)

    def _place(self) -> str:
        """Return the script's own line that is being run, or else that of the caller of `solve`."""
        frames = [each for each in traceback.extract_stack() if each.filename != __file__]
        own = [each for each in frames if each.filename == str(self._script)] or frames
        return f"{Path(own[-1].filename).name}:{own[-1].lineno}"

    def _review(self, problem: Any, result: Any, place: str) -> None:
        trouble = _trouble(result)
        is_first = trouble and not any(each.trouble for each in self.solves)
        self.solves.append(Solve(place, status_words(result._run.verdict), trouble))
        if not is_first:
            return None
        self._say(f"Solve {len(self.solves):,}, at {place}, needs attention.")
        if self._uses_window and threading.current_thread() is threading.main_thread():
            self._say(f"{trouble}\nThe script goes on when you close the window.")
            try:
                return show_problem(problem)
            except InputError as error:
                self._say(f"The report follows, since no window can open: {error}")
        with redirect_stdout(self._log), redirect_stderr(self._log):
            print_text(result, result.findings, result._run.problem)
            print()
        return None

    def sum_up(self) -> None:
        if not self.solves:
            self._say("The script solved no CVXPY model.")
            return
        outcomes = Counter(each.outcome for each in self.solves)
        shares = listed(f"{count:,} {outcome}" for outcome, count in outcomes.items())
        troubled = Counter(each for each in self.solves if each.trouble)
        ending = f"{troubled.total():,} with" if troubled else "None has"
        self._say(
            f"{counted(len(self.solves), 'solve')}: {shares}. {ending} an error or a warning."
        )
        for each, count in list(troubled.items())[:_MOST_LINES]:
            times = f" ({count:,} times)" * (count > 1)
            print(printable(f"  {each.place}{times}: {each.trouble}"), file=self._log)
        if len(troubled) > _MOST_LINES:
            print(f"  and {len(troubled) - _MOST_LINES:,} more", file=self._log)

    def _say(self, text: str) -> None:
        sys.stdout.flush()
        print(printable(f"fullnt: {text}", keeps="\n"), file=self._log, flush=True)


def _trouble(result: Result) -> str:
    """Return the first error or warning of a solve, or "" if it has none."""
    for finding in result.findings:
        if finding.severity is not Severity.NOTE:
            return f"{finding.severity}: {finding.title}."
    if result.status != "optimal":
        return f"warning: the status is {result.status.replace('_', ' ')}."
    verdict = result._run.verdict
    return "warning: the value is unverified." * bool(verdict and verdict.is_unverified)


def debug(script: Path, arguments: list[str], uses_window: bool, log: TextIO) -> int:
    """Run the script as `python` would, and return the exit code that it would have."""
    debugger = Debugger(script, uses_window, log)
    argv, path = sys.argv, sys.path
    sys.argv, sys.path = [str(script), *arguments], [str(script.resolve().parent), *path]
    try:
        with debugger.replacing_the_solver():
            runpy.run_path(str(script), run_name="__main__")
    except SystemExit as end:
        if end.code is not None and not isinstance(end.code, int):
            print(end.code, file=log)
            return 1
        return end.code or 0
    except Exception as error:
        frames = error.__traceback__
        while frames and frames.tb_frame.f_code.co_filename != str(script):
            frames = frames.tb_next
        traceback.print_exception(type(error), error, frames, file=log)
        return 1
    finally:
        sys.argv, sys.path = argv, path
        debugger.sum_up()
    return 0
